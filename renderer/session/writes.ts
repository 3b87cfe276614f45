import type { CellEdit } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Cell, Table, TableRef } from '../../shared/tables';
import { call } from '../api';
import { askToOverwrite, changedCellsOf } from './changed-cells';
import { forgetRows, resultsArrived } from './results';
import { refOf, refreshTables, useTables } from './tables';

function currentTable(): Table {
  const { current } = useTables.getState();
  if (!current) throw new TagwellError('usage', 'No table is open.', 'Choose one from the list of tables.');
  return current;
}

export function currentRef(): TableRef {
  return refOf(currentTable());
}

/** Waits for a write, and then for the grid to show its outcome. */
export async function recorded<Result>(write: Promise<Result>): Promise<Result> {
  const result = await write;
  await refreshTables();
  // Until the rows of a table with other fields have arrived, the grid still has the old columns.
  await resultsArrived();
  return result;
}

/** Shows both values of each cell at which the edits stopped, and writes them after all if the user says so. */
async function settle(error: unknown, table: TableRef, edits: CellEdit[]): Promise<boolean> {
  const { message, cells } = changedCellsOf(error);
  const at = (cell: { row: string; field: string }) => (other: { row: string; field: string }) =>
    other.row === cell.row && other.field === cell.field;
  const withMine = cells.map((cell) => ({ ...cell, mine: edits.find(at(cell))?.value }));
  if (!(await askToOverwrite({ action: 'edit', message, cells: withMine }))) return false;
  const seen = edits.map((edit) => {
    const changed = cells.find(at(edit));
    return changed ? { ...edit, expected: changed.found } : edit;
  });
  return setCells(table, seen);
}

/** If a cell changed since it was shown, this shows both values. False if the user then keeps the present one. */
export function setCells(table: TableRef, edits: CellEdit[]): Promise<boolean> {
  return call('cells.set', { table, edits }).then(
    () => true,
    (error) => settle(error, table, edits),
  );
}

/** Sets a problem's cell and, unless `same` is false, every other cell of the field with the same original. */
export async function fixSameOriginal(problem: number, value: Cell, same = true): Promise<void> {
  const table = currentRef();
  try {
    await recorded(call('problems.fix', { table, problem, value, same }));
  } catch (error) {
    const { cells } = changedCellsOf(error);
    const edits = cells.map(({ row, field, expected }) => ({ row, field, expected, value }));
    await recorded(settle(error, table, edits));
  }
}

/** Leaves the cell unknown, and with `same` every other cell of the field with the same original. */
export async function dismissProblem(problem: number, same = false): Promise<void> {
  await recorded(call('problems.dismiss', { table: currentRef(), problem, same }));
}

export async function deleteRows(keys: readonly string[]): Promise<void> {
  if (keys.length === 0) return;
  await call('rows.delete', { table: currentRef(), keys: [...keys] });
  forgetRows(keys);
  await refreshTables();
}
