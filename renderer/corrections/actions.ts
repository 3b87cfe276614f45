import type { CellEdit, Replayed } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Cell, Field, Table, TableRef } from '../../shared/tables';
import { call } from '../api';
import { openTable, refOf, refreshTables, useTables } from '../tables/store';
import { showNotice } from '../ui';
import type { BulkFixKind } from './fix-kinds';
import { type Standoff, useCorrections } from './store';

export { suitsFix } from './fix-kinds';

type Direction = 'undo' | 'redo';

function currentTable(): Table {
  const { current } = useTables.getState();
  if (!current) throw new TagwellError('usage', 'No table is open.', 'Choose one from the list of tables.');
  return current;
}

function currentRef(): TableRef {
  return refOf(currentTable());
}

/** Waits for a write, and then loads the data again. */
export async function recorded<Result>(write: Promise<Result>): Promise<Result> {
  const result = await write;
  await refreshTables();
  return result;
}

function conflictsOf(error: unknown): Pick<Standoff, 'message' | 'conflicts'> {
  if (!(error instanceof TagwellError) || !error.detail.conflicts) throw error;
  return { message: error.message, conflicts: error.detail.conflicts };
}

async function askToOverwrite(standoff: Omit<Standoff, 'decide'>): Promise<boolean> {
  const overwrite = await new Promise<boolean>((decide) => {
    useCorrections.setState({ standoff: { ...standoff, decide } });
  });
  useCorrections.setState({ standoff: null });
  return overwrite;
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

/** How many other cells of the field have the same original. */
export function countSameOriginal(problem: number): Promise<number> {
  return call('problems.countSame', { table: currentRef(), problem });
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

export async function renameTable(table: TableRef, name: string): Promise<void> {
  await openTable(await call('tables.rename', { table: refOf(table), name }));
}

async function showGone(id: number, text: string, reverse: Direction): Promise<void> {
  await refreshTables();
  useCorrections.setState({ gone: { id, text, reverse } });
  showNotice(text, { label: 'Bring it back', onAction: () => restoreTable(id) });
}

/** It needs no confirmation: Undo and the list of deleted tables bring the table back. */
export async function deleteTable(table: TableRef): Promise<void> {
  await showGone(await call('tables.delete', { table: refOf(table) }), `Deleted ${table.name}`, 'undo');
}

async function showReplayed({ entries, table, tableId }: Replayed): Promise<void> {
  const last = entries.at(-1);
  useCorrections.setState({ undoneEntry: last?.undone ? last.id : null });
  if (table) return openTable(table);
  const text = `${last?.undone ? 'Undone: ' : ''}${last?.description}`;
  await showGone(tableId, text, last?.undone ? 'redo' : 'undo');
}

export async function restoreTable(id: number): Promise<void> {
  await showReplayed(await call('deleted.restore', { id }));
}

/** Takes one entry, or all up to `through`. With `next`, nothing happens if another entry has come first meanwhile. */
export async function replay(direction: Direction, range: { next?: number; through?: number } = {}): Promise<void> {
  const input = { table: currentRef(), ...range };
  async function take(overwrite: boolean): Promise<void> {
    useCorrections.setState({ replaying: direction });
    try {
      await showReplayed(await call(`history.${direction}`, { ...input, overwrite }));
    } finally {
      useCorrections.setState({ replaying: null });
    }
  }
  try {
    await take(false);
  } catch (error) {
    await refreshTables();
    if (await askToOverwrite({ action: direction, ...conflictsOf(error) })) await take(true);
  }
}

async function step(direction: Direction): Promise<void> {
  const { gone, standoff } = useCorrections.getState();
  const { current } = useTables.getState();
  if (standoff) return;
  if (gone) return gone.reverse === direction ? restoreTable(gone.id) : undefined;
  if (!current) return;
  const history = await call('history.list', { table: refOf(current), limit: 0 });
  const next = direction === 'undo' ? history.toUndo : history.toRedo;
  if (next) await replay(direction, { next: next.id });
}

/** Quick presses of the keys are taken in turn, each on the table as the one before left it. */
let turn: Promise<unknown> = Promise.resolve();

function inTurn(direction: Direction): Promise<void> {
  const taken = turn.then(() => step(direction));
  turn = taken.catch(() => {});
  return taken;
}

export function undo(): Promise<void> {
  return inTurn('undo');
}

export function redo(): Promise<void> {
  return inTurn('redo');
}

/** Without a field, the dialog starts with the first that suits the fix. */
export function openBulkFix(kind: BulkFixKind, field: string | null = null): void {
  useCorrections.setState({ dialog: { name: 'fix', kind, field } });
}

export function openTagCleaner(field: string | null = null): void {
  useCorrections.setState({ dialog: { name: 'tags', field } });
}

export function openProblems(): void {
  useCorrections.setState({ dialog: { name: 'problems' } });
}
