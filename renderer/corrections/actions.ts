import type { CellEdit, HistoryEntry, Replayed } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import { type Cell, type Field, isSameTable, type Table, type TableRef } from '../../shared/tables';
import { call } from '../api';
import { openTable, refreshTables, useTables } from '../tables/store';
import { type BulkFixKind, type Standoff, useCorrections } from './store';

type Direction = 'undo' | 'redo';

function currentTable(): Table {
  const { current } = useTables.getState();
  if (!current) throw new TagwellError('usage', 'No table is open.', 'Choose one from the list of tables.');
  return current;
}

function refOf({ schema, name }: TableRef): TableRef {
  return { schema, name };
}

function currentRef(): TableRef {
  return refOf(currentTable());
}

async function announce(text: string, reverse: Direction = 'undo', setAside: number | null = null): Promise<void> {
  await refreshTables();
  useCorrections.setState({ last: { text, reverse, setAside, shownWith: useTables.getState().current } });
}

/** Waits for a write, shows its outcome and loads the data again. */
export async function recorded(write: Promise<Pick<HistoryEntry, 'description'> | null>): Promise<void> {
  const entry = await write;
  await (entry ? announce(entry.description) : refreshTables());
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

/** If a cell changed since it was shown, this shows both values and resolves once the user has chosen one. */
export async function setCells(edits: CellEdit[], table: TableRef = currentRef()): Promise<void> {
  if (edits.length === 0) return;
  try {
    await recorded(call('cells.set', { table, edits }));
  } catch (error) {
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
}

/** Sets a problem's cell and, unless `same` is false, every other cell of the field with the same original. */
export function fixSameOriginal(problem: number, value: Cell, same = true): Promise<void> {
  return recorded(call('problems.fix', { table: currentRef(), problem, value, same }));
}

/** How many other cells of the field have the same original. */
export function countSameOriginal(problem: number): Promise<number> {
  return call('problems.countSame', { table: currentRef(), problem });
}

/** Leaves the cell unknown, and with `same` every other cell of the field with the same original. */
export function dismissProblem(problem: number, same = false): Promise<void> {
  return recorded(call('problems.dismiss', { table: currentRef(), problem, same }));
}

export function requiredFields(table: Table): Field[] {
  return table.fields.filter((field) => !field.nullable && !field.generated && field.defaultSql === null);
}

export async function addRowWith(values: { field: string; value: Cell }[]): Promise<string> {
  const key = await call('rows.add', { table: currentRef(), values });
  await announce('Added a row');
  return key;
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
  const renamed = await call('tables.rename', { table: refOf(table), name });
  if (isSameTable(renamed, table)) return;
  await openTable(renamed);
  await announce(`Renamed ${table.name} to ${renamed.name}`);
}

/** It needs no confirmation: Undo and the list of deleted tables bring the table back. */
export async function deleteTable(table: TableRef): Promise<void> {
  await announce(`Deleted ${table.name}`, 'undo', await call('tables.delete', { table: refOf(table) }));
}

async function showReplayed({ entries, table, tableId }: Replayed): Promise<void> {
  if (table && !isSameTable(table, useTables.getState().current)) await openTable(table);
  const undone = entries.some((entry) => entry.undone);
  const what = entries.length === 1 ? entries[0]?.description : `${entries.length} changes`;
  await announce(`${undone ? 'Undone' : 'Redone'}: ${what}`, undone ? 'redo' : 'undo', table ? null : tableId);
}

export async function restoreTable(id: number): Promise<void> {
  await showReplayed(await call('deleted.restore', { id }));
}

/** Takes one entry, or all up to `through`. With `next`, nothing happens if another entry has come first meanwhile. */
export async function replay(direction: Direction, range: { next?: number; through?: number } = {}): Promise<void> {
  const input = { table: currentRef(), ...range };
  try {
    await showReplayed(await call(`history.${direction}`, input));
  } catch (error) {
    await refreshTables();
    if (!(await askToOverwrite({ action: direction, ...conflictsOf(error) }))) return;
    await showReplayed(await call(`history.${direction}`, { ...input, overwrite: true }));
  }
}

async function step(direction: Direction): Promise<void> {
  const { last, standoff } = useCorrections.getState();
  const { current } = useTables.getState();
  if (standoff) return;
  // Another table came on show when this one went, and one more key press must not reach into that.
  if (last && last.setAside !== null && isSameTable(last.shownWith, current)) {
    return last.reverse === direction ? restoreTable(last.setAside) : undefined;
  }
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

/** Whether a kind of fix can work on a field, for the menus that offer it. */
export function suitsFix(kind: BulkFixKind, table: Table, field: Field): boolean {
  if (table.readOnlyReason !== null || field.isKey || field.generated) return false;
  if (kind === 'retype') return table.own;
  if (kind === 'stand-in' || kind === 'fill' || kind === 'fill-from') return field.nullable;
  return kind === 'set' || field.type === 'text' || field.type === 'text[]';
}
