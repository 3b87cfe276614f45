import type { DeletedTable, Replayed } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import { findTable, lookUpTable } from '../tables/find';
import { isoTimeSql } from '../tables/fragments';
import { describeById } from '../tables/register';
import { type RegisteredTable, registrySql } from '../tables/registry';
import { readHistory } from './entries';
import { replayHistory } from './replay';
import { isSetAside } from './table-steps';

/** The tables that were deleted or whose import was undone, the latest first. */
export async function listDeletedTables(tx: Transaction): Promise<DeletedTable[]> {
  if (!tx.hasBookkeeping) return [];
  return tx.rows<DeletedTable>(sql`
    select d.table_id as id, d.schema_name as schema, d.name, ${isoTimeSql(sql`d.at`)} as at,
      pg_total_relation_size(c.oid) as bytes
    from tagwell.deleted_tables d join ${registrySql(tx)} r on r.id = d.table_id join pg_class c on c.oid = r.relation
    where has_any_column_privilege(c.oid, 'select') order by d.at desc`);
}

/** Selects the name that the registered table `r` had before it was set aside, if it was. */
export function nameBeforeDeletionSql(tx: Transaction): Sql {
  return tx.hasBookkeeping ? sql`(select name from tagwell.deleted_tables where table_id = r.id)` : sql`null`;
}

/** The table that a user means by this label, or else the last one that had it before it was set aside, in this schema first. */
export async function findTableWithHistory(tx: Transaction, label: string): Promise<Table> {
  if (await lookUpTable(tx, label)) return findTable(tx, label);
  const named = (await listDeletedTables(tx)).filter(({ schema, name }) =>
    [name, `${schema}.${name}`].some((spelling) => spelling.toLowerCase() === label.toLowerCase()),
  );
  const { home } = await tx.one<{ home: string | null }>(sql`select current_schema() as home`);
  const deleted = named.find(({ schema }) => schema === home) ?? named[0];
  return deleted ? { ...(await describeById(tx, deleted.id)), label: deleted.name } : findTable(tx, label);
}

export async function lockDeletedTable(tx: Transaction, id: number): Promise<RegisteredTable> {
  const table = await describeById(tx, id);
  if (isSetAside(table)) return table;
  throw new TagwellError('changed', `${table.label} has been brought back.`, 'It is in the list of tables.');
}

/** Undoes the deletion, or redoes the import that was undone. */
export async function restoreTable(tx: Transaction, id: number): Promise<Replayed> {
  const table = await lockDeletedTable(tx, id);
  const { toUndo } = await readHistory(tx, table, 0);
  return replayHistory(tx, table, toUndo ? 'undo' : 'redo');
}
