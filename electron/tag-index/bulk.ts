import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { identifier, sql } from '../postgres/sql';
import { regclassSql, tableSql } from '../tables/fragments';
import { indexTags } from './tag-index';
import { readTagState } from './tag-state';

/** Below this, the triggers and Postgres's own upkeep of the indexes cost less than setting them aside. */
const LEAST_BULK_ROWS = 5000;

/**
 * Appends many rows to an own table that the caller has locked against other writers. `load` is told the fields whose
 * tags it must count itself, with `addTagCounts`, which spares the trigger a second pass over the rows. The indexes'
 * pending entries are merged once at the end, where Postgres would do that every 4 MB.
 */
export async function appendInBulk(
  tx: Transaction,
  table: Table,
  rows: number,
  load: (fieldsToCount: string[]) => Promise<void>,
): Promise<void> {
  const fields = table.fields.filter((field) => field.isTagField && field.sqlType === 'text[]').map(({ name }) => name);
  if (rows < LEAST_BULK_ROWS || fields.length === 0) return load([]);
  const { counted } = await readTagState(tx, table);
  const owned = await tx.rows(
    sql`select from pg_class where oid = ${regclassSql(table)} and pg_has_role(relowner, 'usage')`,
  );
  if (owned.length === 0 || !fields.every((name) => counted.includes(name))) return load([]);

  // Postgres collects the new rows even for a trigger that is disabled, and to drop one would lock readers out.
  const trigger = identifier(`tagwell_${table.id}_insert`);
  await tx.run(sql`set local gin_pending_list_limit = '256MB';
    create or replace trigger ${trigger} after insert on ${tableSql(table)}
      for each statement when (false) execute function tagwell.count_tags()`);
  await load(fields);
  await tx.run(sql`
    select gin_clean_pending_list(i.oid) from pg_index join pg_class i on i.oid = indexrelid join pg_am on pg_am.oid = i.relam
    where indrelid = ${regclassSql(table)} and amname = 'gin'`);
  await tx.run(sql`set local gin_pending_list_limit to default`);
  // With no field listed as counted, the triggers are set up again and the counts are vouched for anew.
  await tx.run(sql`delete from tagwell.counted_fields where table_id = ${table.id}`);
  await indexTags(tx, table, { counted: true });
}
