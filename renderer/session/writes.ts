import type { CellEdit } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Cell, Field, Table, TableRef } from '../../shared/tables';
import { call } from '../api';
import { askToOverwrite, conflictsOf } from './changed-cells';
import { useCorrections } from './dialogs';
import { refOf, refreshTables, useTables } from './tables';

function currentTable(): Table {
  const { current } = useTables.getState();
  if (!current) throw new TagwellError('usage', 'No table is open.', 'Choose one from the list of tables.');
  return current;
}

export function currentRef(): TableRef {
  return refOf(currentTable());
}

/** Waits for a write, and then loads the data again. */
export async function recorded<Result>(write: Promise<Result>): Promise<Result> {
  const result = await write;
  await refreshTables();
  return result;
}

/** Shows both values of each cell at which the edits stopped, and writes them after all if the user says so. */
async function settle(error: unknown, table: TableRef, edits: CellEdit[]): Promise<void> {
  const { message, conflicts } = conflictsOf(error);
  const at = (cell: { row: string; field: string }) => (other: { row: string; field: string }) =>
    other.row === cell.row && other.field === cell.field;
  const withMine = conflicts.map((conflict) => ({ ...conflict, mine: edits.find(at(conflict))?.value }));
  if (!(await askToOverwrite({ action: 'edit', message, conflicts: withMine }))) return refreshTables();
  const seen = edits.map((edit) => {
    const conflict = conflicts.find(at(edit));
    return conflict ? { ...edit, expected: conflict.found } : edit;
  });
  await setCells(seen, table);
}

/** If a cell changed since it was shown, this shows both values and resolves once the user has chosen one. */
export async function setCells(edits: CellEdit[], table: TableRef = currentRef()): Promise<void> {
  if (edits.length === 0) return;
  await recorded(call('cells.set', { table, edits })).catch((error) => settle(error, table, edits));
}

/** Sets a problem's cell and, unless `same` is false, every other cell of the field with the same original. */
export async function fixSameOriginal(problem: number, value: Cell, same = true): Promise<void> {
  const table = currentRef();
  try {
    await recorded(call('problems.fix', { table, problem, value, same }));
  } catch (error) {
    const { conflicts } = conflictsOf(error);
    await settle(
      error,
      table,
      conflicts.map(({ row, field, expected }) => ({ row, field, expected, value })),
    );
  }
}

/** Leaves the cell unknown, and with `same` every other cell of the field with the same original. */
export async function dismissProblem(problem: number, same = false): Promise<void> {
  await recorded(call('problems.dismiss', { table: currentRef(), problem, same }));
}

export function requiredFields(table: Table): Field[] {
  return table.fields.filter((field) => !field.nullable && !field.generated && field.defaultSql === null);
}

export function addRowWith(values: { field: string; value: Cell }[]): Promise<string> {
  return recorded(call('rows.add', { table: currentRef(), values }));
}

/** Gives the new row's key. A table that needs values asks for them first, and null means that the user backed out. */
export function addRow(): Promise<string | null> {
  if (requiredFields(currentTable()).length === 0) return addRowWith([]);
  return new Promise((done) => useCorrections.setState({ dialog: { name: 'new-row', done } }));
}

export async function deleteRows(keys: readonly string[]): Promise<void> {
  if (keys.length > 0) await recorded(call('rows.delete', { table: currentRef(), keys: [...keys] }));
}
