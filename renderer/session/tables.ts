import { CancelledError } from '@tanstack/react-query';
import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { type Failure, toFailure } from '../../shared/errors';
import { isSameTable, type Table, type TableRef, type TableSummary } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { call } from '../api';
import { isEqual } from '../ui/equal';
import { setPreferences, usePreferences } from './preferences';
import { askAgain, keyOfTable, queryClient } from './queries';

interface TablesState {
  /** It follows `current` a moment later, because counting the rows of a large table takes a while. */
  tables: TableSummary[];
  /** Keeps its identity for as long as the table's shape stays the same. */
  current: Table | null;
  /** The database has answered at least once. */
  ready: boolean;
  /** Why the latest attempt to load failed. What was loaded before stays. */
  failure: Failure | null;
}

export const useTables: UseBoundStore<StoreApi<TablesState>> = create<TablesState>(() => ({
  tables: [],
  current: null,
  ready: false,
  failure: null,
}));

/** The key of the two answers that this store passes on, so that code outside React can read them at once. */
const CATALOGUE = ['catalogue'];

let latest = Promise.resolve();

/** A table's name alone, which is all that a call needs. */
export function refOf({ schema, name }: TableRef): TableRef {
  return { schema, name };
}

export function openTable(table: TableRef): Promise<void> {
  remember(table);
  return refreshTables();
}

/**
 * Loads the list and the current table again, and then every answer about that table or the database as a whole. To be
 * called after every write. It resolves once `current` is at least as new as this request, and never rejects.
 */
export async function refreshTables(): Promise<void> {
  latest = load().catch(fail);
  for (let awaited: Promise<void> | undefined; awaited !== latest; ) {
    awaited = latest;
    await awaited;
  }
}

/** Forgets everything and loads anew, after a switch to another database. */
export function resetTables(): Promise<void> {
  useTables.setState({ tables: [], current: null, ready: false, failure: null });
  return refreshTables();
}

async function load(): Promise<void> {
  await queryClient.cancelQueries({ queryKey: CATALOGUE }, { revert: false });
  const table = await queryClient.fetchQuery({
    queryKey: [...CATALOGUE, 'current'],
    queryFn: ({ signal }) => findCurrent(signal),
  });
  const isSame = isSameTable(table, useTables.getState().current);
  show(table);
  loadList().catch(fail);
  await Promise.all([table && isSame && askAgain(keyOfTable(table)), askAgain(keyOfTable(null))]);
}

/** The table that was open last or, if that is gone, the first one. */
async function findCurrent(signal: AbortSignal): Promise<Table | null> {
  const wanted = await describe(usePreferences.getState().lastTable, signal);
  if (wanted) return wanted;
  const tables = await loadList();
  return describe(tables.find((table) => table.own) ?? tables[0], signal);
}

async function loadList(): Promise<TableSummary[]> {
  const tables = await queryClient.fetchQuery({
    queryKey: [...CATALOGUE, 'list'],
    queryFn: ({ signal }) => call('tables.list', {}, { signal }),
  });
  useTables.setState({ tables });
  return tables;
}

async function describe(table: TableRef | null | undefined, signal: AbortSignal): Promise<Table | null> {
  try {
    return table ? await call('tables.describe', { table: refOf(table) }, { signal }) : null;
  } catch (error) {
    if (toFailure(error).kind === 'not-found') return null;
    throw error;
  }
}

function show(table: Table | null): void {
  if (table) remember(table);
  useTables.setState(({ current }) => ({
    current: isEqual(current, table) ? current : table,
    ready: true,
    failure: null,
  }));
}

function fail(error: unknown): void {
  if (!(error instanceof CancelledError)) useTables.setState({ failure: toFailure(error) });
}

function remember(table: TableRef): void {
  if (!isSameTable(table, usePreferences.getState().lastTable)) setPreferences({ lastTable: refOf(table) });
}

/** The size of the current table: `873 rows`, `about 1,200,000 rows`, or null where nobody has counted. */
export function useTotalRows(): string | null {
  const listed = useTables(({ tables, current }) => tables.find((table) => isSameTable(table, current)));
  if (typeof listed?.rowCount !== 'number') return null;
  return `${listed.rowCountIsEstimate ? 'about ' : ''}${plural(listed.rowCount, 'row')}`;
}
