import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { identifier, join, literal, type Sql, sql, trusted } from '../postgres/sql';
import { aliasedSql, columnSql, hasKeyInSql, tableSql } from './fragments';

/** Whether the server runs Citus. It is asked whenever a table is described, so it reads no catalogue. */
export const hasCitusSql: Sql = sql`(current_setting('citus.version', true) <> '') is true`;

/**
 * A condition that always holds, for a query of a distributed table. Citus rewrites one that has no subquery, and then
 * fails on text that is cast to a time, and on a `varchar` with a collation.
 */
export function asWrittenSql({ key, fields }: Table): Sql {
  const column = key[0] ?? fields[0];
  // It names a column, since Citus refuses an outer join under a condition that names none.
  return column ? sql`(${columnSql(column)} is not null or (select true))` : sql`true`;
}

/** Citus drops a schema or makes a function only in a transaction that has had one connection to each worker. */
export const ONE_CONNECTION_A_WORKER: Sql = sql`
  select set_config('citus.multi_shard_modify_mode', 'sequential', true) where ${hasCitusSql}`;

/** The settings of a transaction that decide how a value is spelled, and how long a statement may run or wait. */
const SETTINGS_FOR_WORKERS = [
  'timezone',
  'datestyle',
  'intervalstyle',
  'extra_float_digits',
  'statement_timeout',
  'idle_in_transaction_session_timeout',
  'lock_timeout',
  'jit',
];

/**
 * Gives Citus's workers this transaction's settings, without which each would write times in its own zone and style.
 * Citus sends on the whole text in which a setting came, so each goes alone, and later ones stay here.
 */
async function passSettingsToWorkers(tx: Transaction): Promise<void> {
  const settings = await tx.rows<{ name: string; value: string }>(
    sql`select name, current_setting(name) as value from unnest(${SETTINGS_FOR_WORKERS}::text[]) as name`,
  );
  await tx.run(sql`set local citus.propagate_set_commands = 'local'`);
  for (const { name, value } of settings) await tx.run(sql`set local ${trusted(name)} = ${literal(value)}`);
  await tx.run(sql`set local citus.propagate_set_commands = 'none'`);
}

/** Readies a transaction for a relation on a server that runs Citus. Returns whether it is a distributed table. */
export async function prepareForCitus(
  tx: Transaction,
  { oid, kind }: { oid: number; kind: Table['kind'] },
): Promise<boolean> {
  const marks = await tx.rows(
    sql`select from pg_trigger where tgrelid = ${oid} and tgfoid::regproc::text like '%citus_truncate_trigger'`,
  );
  // A view may show the rows of a distributed table.
  if (marks.length > 0 || kind === 'view') await passSettingsToWorkers(tx);
  return marks.length > 0;
}

/**
 * Lets `work` use what `rows` selects from a table in any statement. Citus takes few that mix a distributed table with
 * others, so its rows first come into the temporary table `name`. For any other table this adds nothing.
 */
export async function withGathered<Result>(
  { tx, table }: { tx: Transaction; table: Table },
  name: string,
  rows: Sql,
  work: (rows: Sql) => Promise<Result>,
): Promise<Result> {
  if (!table.isDistributed) return work(rows);
  const gathered = identifier('pg_temp', `tagwell_${name}`);
  await tx.run(sql`create table ${gathered} as ${rows}`);
  await tx.run(sql`analyze ${gathered}`);
  const result = await work(sql`select * from ${gathered}`);
  await tx.run(sql`drop table ${gathered}`);
  return result;
}

/** Gives `work` rows `t` that any statement can read. Among them are all whose `row_key` is selected by `keys`. */
export function withRowsNear<Result>(
  place: { tx: Transaction; table: Table },
  keys: Sql,
  work: (rows: Sql) => Promise<Result>,
): Promise<Result> {
  const { table } = place;
  if (!table.isDistributed) return work(aliasedSql(table));
  const rows = sql`select * from ${aliasedSql(table)} where ${hasKeyInSql(table, keys)}`;
  return withGathered(place, 'near', rows, (found) => work(sql`(${found}) t`));
}

async function keepWritersOut(tx: Transaction, table: Table): Promise<void> {
  await tx.run(sql`lock table ${tableSql(table)} in share row exclusive mode`);
}

/** Gives the `clause` that ends a query and locks its rows. Citus locks no rows across servers, so there the table is locked. */
export async function rowLockSql(tx: Transaction, table: Table, clause: Sql): Promise<Sql> {
  if (!table.isDistributed) return clause;
  await keepWritersOut(tx, table);
  return sql``;
}

/**
 * Citus lets no statement that changes rows turn them into text or back, so they cannot be checked as they are written.
 * This keeps other writers out instead, selects `columns` for the rows `t` of `rows`, and gives them to `work` as `found`.
 * `isFound` joins those with the table again.
 */
export async function withLockedRows<Result>(
  place: { tx: Transaction; table: Table },
  { columns, rows }: { columns: readonly Sql[]; rows: Sql },
  work: (found: Sql, isFound: Sql) => Promise<Result>,
): Promise<Result> {
  const { tx, table } = place;
  const keys = table.key.map((column, index) => ({ column: columnSql(column), copy: identifier(`key_${index}`) }));
  const selected = join([...keys.map(({ column, copy }) => sql`${column} as ${copy}`), ...columns]);
  const isFound = join(
    keys.map(({ column, copy }) => sql`${column} = found.${copy}`),
    ' and ',
  );
  await keepWritersOut(tx, table);
  return withGathered(place, 'locked', sql`select ${selected} from ${rows}`, (found) =>
    work(sql`(${found}) found`, isFound),
  );
}
