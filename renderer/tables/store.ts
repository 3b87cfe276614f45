import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { type Failure, toFailure } from '../../shared/errors';
import { isSameTable, type Table, type TableRef, type TableSummary } from '../../shared/tables';
import { call } from '../api';
import { isEqual } from '../ui/equal';

interface TablesState {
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

/** The table that the user asked for last. `current` follows once it is described. */
let wanted: TableRef | null = null;
let latestLoad: Promise<void> = Promise.resolve();
let loads = 0;

/** A table's name alone, which is all that a call needs. */
export function refOf({ schema, name }: TableRef): TableRef {
  return { schema, name };
}

export function openTable(table: TableRef): Promise<void> {
  wanted = refOf(table);
  const isListed = useTables.getState().tables.some((listed) => isSameTable(listed, table));
  return startLoad(isListed && !isSameTable(table, useTables.getState().current));
}

/** Loads the list and the current table again, and raises the revision. To be called after every write. */
export function refreshTables(): Promise<void> {
  return startLoad(false);
}

/** Forgets everything and loads anew, after a switch to another database. */
export function resetTables(): Promise<void> {
  useTables.setState({ tables: [], current: null, ready: false, failure: null });
  return startLoad(false);
}

/** Resolves once the state is at least as new as this request, and never rejects. */
async function startLoad(isSwitch: boolean): Promise<void> {
  const number = ++loads;
  const isLatest = (): boolean => number === loads;
  latestLoad = load(isSwitch, isLatest).catch((error) => {
    if (isLatest()) useTables.setState({ failure: toFailure(error) });
  });
  await latestLoad;
  while (!isLatest() && (await isOvertaken()));
}

async function isOvertaken(): Promise<boolean> {
  const awaited = latestLoad;
  await awaited;
  return awaited !== latestLoad;
}

/** The list counts rows, which takes a while in a large table, so the current table is shown without waiting for it. */
async function load(isSwitch: boolean, isLatest: () => boolean): Promise<void> {
  const described = wanted && (await describe(wanted));
  if (!isLatest()) return;
  if (described) show(described);
  if (described && isSwitch) void loadList(isLatest).catch(() => undefined);
  else await loadList(isLatest);
  if (described || !isLatest()) return;
  const { tables } = useTables.getState();
  const first = tables.find((table) => table.own) ?? tables[0];
  const fallback = first ? await describe(first) : null;
  if (isLatest()) show(fallback);
}

async function loadList(isLatest: () => boolean): Promise<void> {
  const tables = await call('tables.list', {});
  if (isLatest()) useTables.setState({ tables });
}

async function describe(table: TableRef): Promise<Table | null> {
  try {
    return await call('tables.describe', { table: refOf(table) });
  } catch (error) {
    if (toFailure(error).kind === 'not-found') return null;
    throw error;
  }
}

function show(table: Table | null): void {
  wanted = table && refOf(table);
  useTables.setState(({ current, revision }) => ({
    current: isEqual(current, table) ? current : table,
    revision: revision + 1,
    ready: true,
    failure: null,
  }));
}
