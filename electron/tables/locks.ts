import type { TableRef } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { join, type Sql, sql } from '../postgres/sql';
import { tableSql } from './fragments';

/** The first half of the key of every table's turn: "tagw" in ASCII. */
const TURNS = 1_952_540_535;

/**
 * Makes Tagwell's writers of a table take turns, until the transaction ends. A writer waits here while it holds no
 * lock on the table, so two cannot deadlock. The turn goes by name, so it also covers a table that is yet to be made.
 */
export async function takeTurns(tx: Transaction, tables: readonly TableRef[]): Promise<void> {
  const names = tables.map(({ schema, name }) => `${schema}.${name}`);
  await tx.run(sql`
    select pg_advisory_xact_lock(${TURNS}, turn)
    from (select distinct hashtext(unnest(${names}::text[])) as turn order by 1) turns`);
}

/** Keeps anyone from altering, rewriting or dropping the tables. Unlike LOCK, it needs the right to one column only. */
export async function holdShape(tx: Transaction, tables: readonly TableRef[]): Promise<void> {
  if (tables.length === 0) return;
  await tx.run(
    join(
      tables.map((table) => sql`select from ${tableSql(table)} limit 0`),
      '; ',
    ),
  );
}

/** Selects the oids of all that this transaction has locked, such as the tables behind a view. */
export const lockedRelationsSql: Sql = sql`select relation from pg_locks where pid = pg_backend_pid()`;

/**
 * Whether any of the relations that `oids` selects is no longer as the snapshot has it. A table that was rewritten
 * would look empty, and a renamed column would be read under another's name. The functions used here see the present,
 * while the catalogue's rows are those of the snapshot.
 */
export function hasMovedOnSql(oids: Sql): Sql {
  return sql`exists (
    select from pg_class held where held.oid = any (array(${oids})) and held.relkind in ('r', 'm', 'p', 'v') and (
      nullif(held.relfilenode, 0) <> pg_relation_filenode(held.oid)
      or exists (select from pg_attribute a where a.attrelid = held.oid and a.attnum > 0 and not a.attisdropped and a.xmax <> '0'
        and (pg_identify_object_as_address('pg_class'::regclass, held.oid, a.attnum)).object_names[3] is distinct from a.attname::text)))`;
}
