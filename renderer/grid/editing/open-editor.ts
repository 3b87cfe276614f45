import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Row } from '../../../shared/rows';
import { type Field, isSameTable, type Table } from '../../../shared/tables';
import type { CellPosition } from '../../session/grid';
import { readRows, rowAt, useResults } from '../../session/results';
import { useTables } from '../../session/tables';
import { dropHeldKeys, holdKeys } from '../../ui';
import { columnFields, focusCell } from '../cursor/handle';

/** Which cells "Save and next" passes through. Without a field, those of all fields. */
export interface Walk {
  part: 'problems' | 'unknown';
  field?: string;
}

/** The cell of an open editor. It holds the row as the user saw it, so no refresh can hide that the cell has changed. */
export interface EditedCell {
  id: number;
  table: Table;
  row: Row;
  field: Field;
  position: CellPosition;
  /** The character that opened the editor, and takes the place of the value. */
  typed?: string;
  walk?: Walk;
}

export const useEditing: UseBoundStore<StoreApi<{ edit: EditedCell | null }>> = create<{ edit: EditedCell | null }>(
  () => ({ edit: null }),
);

let opened = 0;

/** If the typist has run ahead of the rows, the following keys wait for this one to be loaded. */
export async function openEditor(position: CellPosition, how: Pick<EditedCell, 'typed' | 'walk'> = {}): Promise<void> {
  function open(row: Row | undefined): void {
    const table = useResults.getState().shown?.table;
    const field = columnFields()[position.column];
    if (!row) dropHeldKeys();
    else if (table && field) useEditing.setState({ edit: { id: ++opened, table, row, field, position, ...how } });
  }
  const loaded = rowAt(position.index);
  if (loaded) open(loaded);
  else await holdKeys(async () => open((await readRows(position.index, position.index))[0]));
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
