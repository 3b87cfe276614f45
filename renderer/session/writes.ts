import type { CellEdit } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Cell, Table, TableRef } from '../../shared/tables';
import { call } from '../api';
import { isEqual } from '../ui/equal';
import { askToOverwrite, changedCellsOf } from './changed-cells';
import { resultsArrived } from './results';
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
  const { message, cells } = changedCellsOf(error);
  const at = (cell: { row: string; field: string }) => (other: { row: string; field: string }) =>
    other.row === cell.row && other.field === cell.field;
  const withMine = cells.map((cell) => ({ ...cell, mine: edits.find(at(cell))?.value }));
  if (!(await askToOverwrite({ action: 'edit', message, cells: withMine }))) return refreshTables();
  const seen = edits.map((edit) => {
    const changed = cells.find(at(edit));
    return changed ? { ...edit, expected: changed.found } : edit;
  });
  await setCells(seen, table);
}

/** If a cell changed since it was shown, this shows both values and resolves once the user has chosen one. */
async function setCells(edits: CellEdit[], table: TableRef): Promise<void> {
  if (edits.length === 0) return;
  await recorded(call('cells.set', { table, edits })).catch((error) => settle(error, table, edits));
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

/** Sets a problem's cell and, unless `same` is false, every other cell of the field with the same original. */
export async function fixSameOriginal(problem: number, value: Cell, same = true): Promise<void> {
  const table = currentRef();
  try {
    await recorded(call('problems.fix', { table, problem, value, same }));
  } catch (error) {
    const { cells } = changedCellsOf(error);
    await settle(
      error,
      table,
      cells.map(({ row, field, expected }) => ({ row, field, expected, value })),
    );
  }
}

/** Leaves the cell unknown, and with `same` every other cell of the field with the same original. */
export async function dismissProblem(problem: number, same = false): Promise<void> {
  await recorded(call('problems.dismiss', { table: currentRef(), problem, same }));
}

export async function deleteRows(keys: readonly string[]): Promise<void> {
  if (keys.length > 0) await recorded(call('rows.delete', { table: currentRef(), keys: [...keys] }));
}
