import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { CellEdit } from '../../shared/corrections';
import type { Row } from '../../shared/rows';
import { type Field, isSameTable, type Table } from '../../shared/tables';
import type { Place } from '../session/grid';
import { refOf, useTables } from '../session/tables';
import { setCells } from '../session/writes';
import { isEqual } from '../ui/equal';
import { focusCell } from './handle';
import type { Typing } from './keystrokes';
import { resultsArrived, rowAt, useResults } from './results';

/** Which cells "Save and next" passes through. Without a field, those of all fields. */
export interface Walk {
  part: 'problems' | 'unknown';
  field?: string;
}

/** An open editor. It holds the row as the user saw it, so no refresh can take the edit away or hide a conflict. */
export interface Edit extends Typing {
  id: number;
  table: Table;
  row: Row;
  field: Field;
  place: Place;
  walk?: Walk;
}

export const useEditing: UseBoundStore<StoreApi<{ edit: Edit | null }>> = create<{ edit: Edit | null }>(() => ({
  edit: null,
}));

let opened = 0;

export function openEditor(place: Place, how: Typing & Pick<Edit, 'walk'> = {}): void {
  const table = useResults.getState().shown?.table;
  const row = rowAt(place.index);
  const field = table?.fields[place.column];
  if (table && row && field) useEditing.setState({ edit: { id: ++opened, table, row, field, place, ...how } });
}

export function isOpen(edit: Edit): boolean {
  return useEditing.getState().edit === edit;
}

export function closeEditor({ refocus = true } = {}): void {
  const { edit } = useEditing.getState();
  useEditing.setState({ edit: null });
  if (edit && refocus) focusCell(edit.place);
}

/**
 * Writes cells as one step of the history, leaving out those that would not change. It resolves once the grid shows
 * the outcome, so that the next edit starts from it.
 */
export async function saveCells(table: Table, edits: CellEdit[]): Promise<void> {
  const changes = edits.filter(({ expected, value }) => !isEqual(expected, value));
  await setCells(changes, refOf(table));
  await resultsArrived();
}

useTables.subscribe(({ current }, before) => {
  if (!isSameTable(current, before.current)) closeEditor({ refocus: false });
});
