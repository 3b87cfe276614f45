import type { Table, TableRef } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import { regclassSql } from './fragments';

/** A table that has its entry in the bookkeeping. */
export type RegisteredTable = Table & { id: number };

/**
 * Whether the entry `r` still means the relation that it points to. A dump writes a table that exists by its name, but
 * one that was dropped by its number, which another table may get in the restored database. So there, an entry that
 * has its old number needs a second witness: the key that Tagwell gave its own table, or the name of someone else's.
 */
const isGenuineSql = sql`exists (select from pg_class known where known.oid = r.relation and (
  r.seen_home = (select tagwell.home()) or r.seen_oid is distinct from known.oid
  or case when r.own
    then exists (select from pg_constraint where conrelid = known.oid and conname = 'tagwell_' || r.id || '_key')
    else known.relname = r.seen_name end))`;

/**
 * The tables that Tagwell has notes on, with `id`, `relation`, `own` and `seen_name`. `is_at_home` says that the numbers of their
 * columns are those that it noted. Empty without bookkeeping.
 */
export function registrySql(tx: Transaction): Sql {
  if (!tx.hasBookkeeping) {
    return sql`(select null::integer as id, null::regclass as relation, null::boolean as own, null::text as seen_name, false as is_at_home)`;
  }
  return sql`(select id, relation, own, seen_name, r.seen_home = (select tagwell.home()) and r.seen_oid = r.relation as is_at_home
    from tagwell.tables r where ${isGenuineSql})`;
}

/** Like `registrySql`, but also for bookkeeping of an older format that could not be upgraded, which must exist. */
export function storedRegistrySql(tx: Transaction): Sql {
  return tx.hasBookkeeping ? registrySql(tx) : sql`tagwell.tables`;
}

/** Gives a table its entry, if it has none, and notes where it stands. The table itself is not touched. */
export async function enterTable(tx: Transaction, table: TableRef, own: boolean): Promise<number> {
  const relation = regclassSql(table);
  await tx.run(sql`
    update tagwell.tables set relation = null where id in (
      select id from tagwell.tables r where relation is not null and not ${isGenuineSql} for no key update skip locked)`);
  await tx.run(sql`
    insert into tagwell.tables (relation, own)
    select ${relation}, ${own} where not exists (select from tagwell.tables where relation = ${relation})`);
  const { id } = await tx.one<{ id: number }>(sql`select id from tagwell.tables where relation = ${relation}`);
  await moveEntry(tx, id, table);
  return id;
}

/** Points an entry at the table, which may have been built anew. */
export async function moveEntry(tx: Transaction, id: number, table: TableRef): Promise<void> {
  const now = sql`(${regclassSql(table)}, tagwell.home(), ${regclassSql(table)}::oid, ${table.name}::text)`;
  await tx.run(sql`
    update tagwell.tables set (relation, seen_home, seen_oid, seen_name) = ${now}
    where id = ${id} and (relation, seen_home, seen_oid, seen_name) is distinct from ${now}`);
}

/** Where a registered table stands now, or null if it is gone. */
export async function locateTable(tx: Transaction, id: number): Promise<TableRef | null> {
  const [ref] = await tx.rows<TableRef>(sql`
    select n.nspname as schema, c.relname as name
    from ${registrySql(tx)} r join pg_class c on c.oid = r.relation join pg_namespace n on n.oid = c.relnamespace
    where r.id = ${id}`);
  return ref ?? null;
}

/** The ids of the tables that no longer exist, whoever dropped them. */
export async function findDroppedTables(tx: Transaction): Promise<number[]> {
  const dropped = await tx.rows<{ id: number }>(sql`select id from tagwell.tables r where not ${isGenuineSql}`);
  return dropped.map(({ id }) => id);
}

export async function forgetTable(tx: Transaction, id: number): Promise<void> {
  await tx.run(sql`delete from tagwell.tables where id = ${id}`);
}

/** Whether another program has emptied the table since this entry of its history was made. */
export async function wasEmptiedSince(tx: Transaction, id: number, entry: number): Promise<boolean> {
  return (await tx.rows(sql`select from tagwell.tables where id = ${id} and emptied_after >= ${entry}`)).length > 0;
}

/** Stops every other writer of Tagwell's, in all tables, until the transaction ends. */
export async function stopAllWriters(tx: Transaction): Promise<void> {
  await tx.run(sql`lock table tagwell.tables in exclusive mode`);
}
