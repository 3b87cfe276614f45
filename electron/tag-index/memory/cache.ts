import type { Field, Table } from '../../../shared/tables';
import type { Logger } from '../../app/log';
import type { Database, Transaction } from '../../postgres/database';
import { snapshotKeeper } from '../../postgres/kept';
import { sql } from '../../postgres/sql';
import { regclassSql } from '../../tables/fragments';
import type { MemoryIndex } from './answers';
import { loadRows, loadTable } from './load';
import { arraysOf, type Segment } from './segment';

export interface MemorySettings {
  log: Logger;
  /** The built `worker.ts`. Without it, the index is built in this thread. */
  workerPath?: string;
  /** SQL is fast enough for a smaller table. */
  fewestRows?: number;
  /** For all tables together. */
  budgetBytes?: number;
}

const DEFAULTS = { fewestRows: 20_000, budgetBytes: 200_000_000 };
/** The rows that were written since the load are read again after each write. Beyond this many, all are loaded anew. */
const MOST_CHANGED_ROWS = 5000;
/** The tags themselves are copied to the main thread in one piece, which must not stall it. */
const MOST_TAGS = 200_000;
const BYTES_A_VALUE = 120;
const MOST_PLAIN_FIELDS = 2;

/** The state of a table, as far as it matters to its index. */
interface Version {
  /** The catalogue's versions of the table and its columns, and of the triggers as they were when its tags were counted. */
  shape: string;
  /** The sum of the marks in `row_changes`. */
  sum: string;
}

/** An index, and the version of the table that it is true of. */
interface Loaded extends Version {
  fields: Field[];
  index: MemoryIndex;
  base: Segment;
  /** The marks of the changes that it has taken in, and the rows that they touched. */
  seen: ReadonlySet<string>;
  changed: ReadonlySet<number>;
}

interface Entry {
  database: WeakRef<Database>;
  tableId: number | null;
  loaded?: Loaded;
  loading?: Promise<void>;
  bytes: number;
  /** The version that could not be loaded, and is not tried again. */
  refused?: string;
}

let settings: (MemorySettings & typeof DEFAULTS) | undefined;
/** The one that was used last comes last. */
let entries: Entry[] = [];

const keptVersions = snapshotKeeper<Version | null>();

/** From now on, searches of large tables are answered from memory where they can be. The command line does without. */
export function keepIndexesInMemory(chosen: MemorySettings): void {
  settings = { ...DEFAULTS, ...chosen };
  entries = [];
}

/** Resolves once no index is being loaded, with the bytes that all of them take. */
export async function indexesLoaded(): Promise<number> {
  await Promise.all(entries.map(({ loading }) => loading));
  return entries.reduce((sum, { bytes }) => sum + bytes, 0);
}

/** Null for a table that inherits or is inherited from: it can be written without its own triggers firing. */
async function readVersion(tx: Transaction, table: Table): Promise<Version | null> {
  const [version] = await tx.routine<Version>(sql`
    select concat_ws(' ', c.oid, c.xmin,
        (select string_agg(xmin::text, ' ' order by attnum) from pg_attribute where attrelid = c.oid and attnum > 0),
        (select string_agg(seal, ' ' order by field) from tagwell.counted_fields where table_id = ${table.id})) as shape,
      (select coalesce(sum(mark), 0)::text from tagwell.row_changes where table_id = ${table.id}) as sum
    from pg_class c
    where c.oid = ${regclassSql(table)} and not exists (select from pg_inherits where c.oid in (inhrelid, inhparent))`);
  return version ?? null;
}

/** Every change that lists its rows. Those of the changes that were `seen` are left out. */
function readChanges(
  tx: Transaction,
  table: Table,
  seen: Iterable<string> | null,
): Promise<{ mark: string; rows: number[] | null }[]> {
  const isNew = seen ? sql`mark <> all(${[...seen]}::numeric[])` : sql`false`;
  return tx.rows(sql`
    select mark::text, case when ${isNew} then to_json(row_numbers) end as rows
    from tagwell.row_changes where table_id = ${table.id} and row_numbers is not null`);
}

function positionOf(rowNumbers: Uint32Array, wanted: number): number | undefined {
  let [low, high] = [0, rowNumbers.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rowNumbers[middle] as number) < wanted) low = middle + 1;
    else high = middle;
  }
  return rowNumbers[low] === wanted ? low : undefined;
}

/** The index as it is for this transaction. Null unless the listed changes account for all that differs. */
async function caughtUp(tx: Transaction, table: Table, loaded: Loaded, version: Version): Promise<Loaded | null> {
  if (loaded.shape !== version.shape) return null;
  if (loaded.sum === version.sum) return loaded;
  const changes = await readChanges(tx, table, loaded.seen);
  const unseen = changes.filter(({ rows }) => rows !== null);
  const sum = unseen.reduce((total, { mark }) => total + BigInt(mark), BigInt(loaded.sum));
  const changed = new Set([...loaded.changed, ...unseen.flatMap(({ rows }) => rows ?? [])]);
  const numbers = [...changed];
  if (
    sum !== BigInt(version.sum) ||
    changed.size > MOST_CHANGED_ROWS ||
    numbers.some((number) => number >>> 0 !== number)
  )
    return null;
  const segments = [
    { segment: loaded.base, replaced: numbers.flatMap((number) => positionOf(loaded.base.rowNumbers, number) ?? []) },
    { segment: await loadRows(tx, table, loaded.fields, numbers), replaced: [] },
  ];
  const seen = new Set(changes.map(({ mark }) => mark));
  return { ...loaded, ...version, seen, changed, index: { ...loaded.index, segments } };
}

/** About what an index would take, or infinity if it has too many different tags. */
async function estimateBytes(tx: Transaction, table: Table, fields: readonly Field[], rows: number): Promise<number> {
  const { tags, uses } = await tx.one<{ tags: number; uses: number }>(sql`
    select count(*) as tags, coalesce(sum(uses), 0)::bigint as uses from (
      select sum(delta) as uses from tagwell.tag_counts where table_id = ${table.id}
      group by field, tag having sum(delta) > 0) counts`);
  return tags > MOST_TAGS ? Number.POSITIVE_INFINITY : rows * (4 + 6 * fields.length) + uses * 8 + tags * BYTES_A_VALUE;
}

/** Drops the indexes that were used longest ago, until `entry` has room. False if it cannot have. */
function makeRoom(entry: Entry, bytes: number, budgetBytes: number): boolean {
  const others = entries.filter((other) => other !== entry);
  const sumOf = (some: readonly Entry[]): number => some.reduce((sum, other) => sum + other.bytes, bytes);
  if (sumOf(others.filter(({ loading }) => loading)) > budgetBytes) return false;
  for (const other of others.filter(({ loading }) => !loading)) {
    if (sumOf(others) > budgetBytes) Object.assign(other, { loaded: undefined, bytes: 0 });
  }
  entry.bytes = bytes;
  return true;
}

/** False if the index does not fit the budget. */
async function load(entry: Entry, database: Database, table: Table, fields: Field[], rows: number): Promise<boolean> {
  const { budgetBytes = 0, workerPath } = settings ?? {};
  const start = await database.read(async (tx) => {
    const version = await readVersion(tx, table);
    // The search that asked may merely have begun before the index's latest change.
    const current = version && entry.loaded && (await caughtUp(tx, table, entry.loaded, version));
    if (!version || (current && fields.every(({ name }) => current.index.fields.includes(name)))) return null;
    if (!current) Object.assign(entry, { loaded: undefined, bytes: 0 });
    const seen = new Set((await readChanges(tx, table, null)).map(({ mark }) => mark));
    return { version, seen, bytes: await estimateBytes(tx, table, fields, rows) };
  });
  if (!start) return true;
  if (!makeRoom(entry, start.bytes, budgetBytes)) return false;
  const base = await loadTable(database, table, fields, workerPath);
  const values = base.columns.reduce((sum, column) => sum + (column?.values.length ?? 0), 0);
  const bytes = arraysOf(base).reduce((sum, { byteLength }) => sum + byteLength, values * BYTES_A_VALUE);
  if (!makeRoom(entry, bytes, budgetBytes)) return false;
  const index = { fields: fields.map(({ name }) => name), segments: [{ segment: base, replaced: [] }] };
  const loaded = { ...start.version, fields, base, index, seen: start.seen, changed: new Set<number>() };
  // The later batches may hold writes that the first version does not know, so it is never searched as it is.
  const current = await database.read(async (tx) => {
    const version = await readVersion(tx, table);
    return version && caughtUp(tx, table, loaded, version);
  });
  Object.assign(entry, current ? { loaded: current } : { loaded: undefined, bytes: 0 });
  return true;
}

function entryFor(database: Database, tableId: number | null): Entry {
  const found = entries.find((each) => each.database.deref() === database && each.tableId === tableId);
  const entry = found ?? { database: new WeakRef(database), tableId, bytes: 0 };
  entries = [...entries.filter((each) => each !== entry && each.database.deref()), entry];
  return entry;
}

/**
 * The index of a table's tag fields, exactly as this transaction sees them, or null where SQL has to answer. If there
 * is none yet, or it lacks one of the `plain` fields, one is loaded in the background for later searches.
 */
export async function memoryIndexOf(
  tx: Transaction,
  table: Table,
  state: { counted: readonly string[]; rowsVersion: string | null; size: number },
  plain: readonly Field[] = [],
): Promise<MemoryIndex | null> {
  const lists = table.fields.filter(({ isTagField }) => isTagField);
  const isFollowed = lists.length > 0 && lists.every(({ name }) => state.counted.includes(name));
  if (!settings || !isFollowed || state.rowsVersion === null || state.size < settings.fewestRows) return null;
  const { log } = settings;
  const version = await keptVersions(tx, table, () => readVersion(tx, table));
  if (!version) return null;
  const entry = entryFor(tx.database, table.id);
  const before = entry.loaded;
  const current = before ? await caughtUp(tx, table, before, version) : null;
  if (current && entry.loaded === before) entry.loaded = current;
  const holdsAll = (fields: readonly Field[]): boolean =>
    fields.every(({ name }) => current?.index.fields.includes(name));
  const attempt = JSON.stringify([version, plain.map(({ name }) => name)]);
  if (!holdsAll([...lists, ...plain]) && !entry.loading && entry.refused !== attempt) {
    const wasKept = ({ name, type }: Field): boolean =>
      type !== 'text[]' && before?.index.fields.includes(name) === true;
    const others = [...plain, ...table.fields.filter((field) => wasKept(field) && !plain.includes(field))];
    entry.loading = load(entry, tx.database, table, [...lists, ...others.slice(0, MOST_PLAIN_FIELDS)], state.size)
      .catch((error: unknown) => log.warn({ err: error }, 'could not load an index into memory'))
      .then((isLoaded) => {
        if (!isLoaded) Object.assign(entry, { refused: attempt, bytes: entry.loaded ? entry.bytes : 0 });
        entry.loading = undefined;
      });
  }
  return current && holdsAll(lists) ? current.index : null;
}
