import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Row } from '../../../shared/rows';
import { type Field, isSameTable, type Table } from '../../../shared/tables';
import type { CellPosition } from '../../session/grid';
import { rowAt, useResults } from '../../session/results';
import { useTables } from '../../session/tables';
import { focusCell } from '../cursor/handle';
import type { Typing } from './keystrokes';

/** Which cells "Save and next" passes through. Without a field, those of all fields. */
export interface Walk {
  part: 'problems' | 'unknown';
  field?: string;
}

/** An open editor. It holds the row as the user saw it, so no refresh can take the edit away or hide a conflict. */
export interface EditedCell extends Typing {
  id: number;
  table: Table;
  row: Row;
  field: Field;
  position: CellPosition;
  walk?: Walk;
}

export const useEditing: UseBoundStore<StoreApi<{ edit: EditedCell | null }>> = create<{ edit: EditedCell | null }>(
  () => ({
    edit: null,
  }),
);

let opened = 0;

export function openEditor(position: CellPosition, how: Typing & Pick<EditedCell, 'walk'> = {}): void {
  const table = useResults.getState().shown?.table;
  const row = rowAt(position.index);
  const field = table?.fields[position.column];
  if (table && row && field) useEditing.setState({ edit: { id: ++opened, table, row, field, position, ...how } });
}

export function isOpen(edit: EditedCell): boolean {
  return useEditing.getState().edit === edit;
}

export function closeEditor({ refocus = true } = {}): void {
  const { edit } = useEditing.getState();
  useEditing.setState({ edit: null });
  if (edit && refocus) focusCell(edit.position);
}

useTables.subscribe(({ current }, before) => {
  if (!isSameTable(current, before.current)) closeEditor({ refocus: false });
});
