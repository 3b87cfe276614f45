import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { type Failure, toFailure } from '../../shared/errors';
import { isSameTable, type Table, type TableRef, type TableSummary } from '../../shared/tables';
import { call } from '../api';
import { isEqual } from '../ui/equal';
import { setPreferences, usePreferences } from './preferences';

interface TablesState {
  /** It follows `current` a moment later, because counting the rows of a large table takes a while. */
  tables: TableSummary[];
  /** Keeps its identity for as long as the table's shape stays the same. */
  current: Table | null;
  /** Goes up whenever stored data may have changed. Whatever shows data loads again when it does. */
  revision: number;
  /** The database has answered at least once. */
  ready: boolean;
  /** Why the latest attempt to load failed. What was loaded before stays. */
  failure: Failure | null;
}

export const useTables: UseBoundStore<StoreApi<TablesState>> = create<TablesState>(() => ({
  tables: [],
  current: null,
  revision: 0,
  ready: false,
  failure: null,
}));

let latest = { controller: new AbortController(), done: Promise.resolve() };

/** A table's name alone, which is all that a call needs. */
export function refOf({ schema, name }: TableRef): TableRef {
  return { schema, name };
}

export function openTable(table: TableRef): Promise<void> {
  remember(table);
  return refreshTables();
}

/**
 * Loads the list and the current table again, and raises the revision. To be called after every write. It resolves
 * once `current` is at least as new as this request, and never rejects.
 */
export async function refreshTables(): Promise<void> {
  latest.controller.abort();
  const controller = new AbortController();
  latest = { controller, done: load(controller.signal).catch((error) => fail(error, controller.signal)) };
  for (let awaited: Promise<void> | undefined; awaited !== latest.done; ) {
    awaited = latest.done;
    await awaited;
  }
}

/** Forgets everything and loads anew, after a switch to another database. */
export function resetTables(): Promise<void> {
  useTables.setState({ tables: [], current: null, ready: false, failure: null });
  return refreshTables();
}

async function load(signal: AbortSignal): Promise<void> {
  const wanted = await describe(usePreferences.getState().lastTable, signal);
  signal.throwIfAborted();
  if (wanted) {
    show(wanted);
    loadList(signal).catch((error) => fail(error, signal));
    return;
  }
  const tables = await loadList(signal);
  const first = await describe(tables.find((table) => table.own) ?? tables[0], signal);
  signal.throwIfAborted();
  show(first);
}

async function loadList(signal: AbortSignal): Promise<TableSummary[]> {
  const tables = await call('tables.list', {}, { signal });
  signal.throwIfAborted();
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
  useTables.setState(({ current, revision }) => ({
    current: isEqual(current, table) ? current : table,
    revision: revision + 1,
    ready: true,
    failure: null,
  }));
}

function fail(error: unknown, signal: AbortSignal): void {
  if (!signal.aborted) useTables.setState({ failure: toFailure(error) });
}

function remember(table: TableRef): void {
  if (!isSameTable(table, usePreferences.getState().lastTable)) setPreferences({ lastTable: refOf(table) });
}
