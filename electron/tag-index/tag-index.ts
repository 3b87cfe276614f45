import { randomBytes } from 'node:crypto';
import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { sqlState } from '../postgres/explain';
import { identifier, join, type Sql, sql, trusted } from '../postgres/sql';
import { aliasedSql, columnSql, regclassSql, tableSql } from '../tables/fragments';
import { catalogueVersionsSql, readTagState, tagIndexPrefix } from './tag-state';

/** A GIN entry holds about 2,700 bytes. */
export const LONGEST_INDEXED_TAG = 2600;
export const ENTRY_TOO_LARGE = '54000';

const TRIGGERS = {
  insert: 'referencing new table as new_rows',
  update: 'referencing old table as old_rows new table as new_rows',
  delete: 'referencing old table as old_rows',
  truncate: '',
};

/** Selects each `tag` of a list field with the number of `rows` that hold it. */
export function countTagsSql(table: Table, field: string): Sql {
  return sql`
    select tag, count(*) as rows
    from ${aliasedSql(table)}, lateral (select distinct unnest(${columnSql({ name: field })}::text[]) as tag) tags
    where tag is not null group by tag`;
}

/** The name ends in a random part, so it is free in whichever schema the table goes to. */
export async function createTagIndex(tx: Transaction, table: Table, indexed: Sql): Promise<void> {
  const name = identifier(tagIndexPrefix(table) + randomBytes(4).toString('hex'));
  await tx.run(sql`set local maintenance_work_mem = '256MB'`);
  await tx.run(sql`create index ${name} on ${tableSql(table)} using gin (${indexed})`);
}

export async function dropIndexes(tx: Transaction, table: Table, unwanted: (field: string) => boolean): Promise<void> {
  const { indexes } = await readTagState(tx, table);
  for (const { name } of indexes.filter(({ field }) => unwanted(field))) {
    await tx.run(sql`drop index ${identifier(table.schema, name)}`);
  }
}

async function setTriggers(tx: Transaction, table: Table, wanted: boolean): Promise<void> {
  const statements = Object.entries(TRIGGERS).map(([event, transition]) => {
    const name = identifier(`tagwell_${table.id}_${event}`);
    if (!wanted) return sql`drop trigger if exists ${name} on ${tableSql(table)}`;
    // "Always" includes the bulk loads that switch ordinary triggers off.
    return sql`create or replace trigger ${name} after ${trusted(event)} on ${tableSql(table)} ${trusted(transition)}
        for each statement execute function tagwell.count_tags();
      alter table ${tableSql(table)} enable always trigger ${name}`;
  });
  await tx.run(join(statements, '; '));
}

/** Leaves the dictionary with the counts of exactly `fields`. Those of `kept` are right already. */
async function recount(tx: Transaction, table: Table, fields: string[], kept: string[]): Promise<void> {
  await tx.run(sql`delete from tagwell.tag_counts where table_id = ${table.id} and field <> all(${kept})`);
  await setTriggers(tx, table, fields.length > 0);
  for (const field of fields.filter((name) => !kept.includes(name))) {
    await tx.run(sql`
      insert into tagwell.tag_counts select ${table.id}, ${field}, * from (${countTagsSql(table, field)}) counts`);
  }
  await tx.run(sql`delete from tagwell.counted_fields where table_id = ${table.id}`);
  await tx.run(sql`
    insert into tagwell.counted_fields select ${table.id}, a.attname, a.attnum, ${catalogueVersionsSql}
    from pg_attribute a where a.attrelid = ${regclassSql(table)} and a.attname = any(${fields})`);
  await tx.run(sql`insert into tagwell.tag_stamps (table_id) values (${table.id})`);
}

/**
 * Makes an own table's indexes, triggers and dictionary agree with its present tag fields. With `counted`, the caller
 * has itself written the counts of a new table. Someone else's table is left alone.
 */
export async function indexTags(tx: Transaction, table: Table, { counted = false } = {}): Promise<void> {
  if (!table.own) return;
  const fields = table.fields.filter((field) => field.isTagField && field.sqlType === 'text[]').map(({ name }) => name);
  const state = await readTagState(tx, table);
  const kept = counted ? fields : fields.filter((name) => state.counted.includes(name));
  const { known } = await tx.one<{ known: number }>(
    sql`select count(*) as known from tagwell.counted_fields where table_id = ${table.id}`,
  );
  const isOutOfStep = kept.length !== fields.length || known !== fields.length;
  if (isOutOfStep && !table.isDistributed) await recount(tx, table, fields, kept);
  await dropIndexes(tx, table, (field) => !fields.includes(field));
  const tooLong = await tx.rows<{ field: string }>(sql`
    select field from tagwell.tag_counts where table_id = ${table.id} and octet_length(tag) > ${LONGEST_INDEXED_TAG}
    group by field, tag having sum(delta) > 0`);
  const settled = [...state.indexes, ...tooLong].map(({ field }) => field);
  for (const field of fields.filter((name) => !settled.includes(name))) {
    // A long tag that was just removed still counts, since old versions of rows are indexed too.
    await tx
      .attempt(() => createTagIndex(tx, table, identifier(field)))
      .catch((error: unknown) => {
        if (sqlState(error) !== ENTRY_TOO_LARGE) throw error;
      });
  }
}

/** Adds to the counts of a new table that is being loaded. `indexTags` with `counted` must follow. */
export async function addTagCounts(
  tx: Transaction,
  tableId: number,
  { field, tags, rows }: { field: string; tags: readonly string[]; rows: readonly number[] },
): Promise<void> {
  await tx.run(sql`
    insert into tagwell.tag_counts (table_id, field, tag, delta)
    select ${tableId}, ${field}, * from unnest(${tags}::text[], ${rows}::bigint[])`);
}

/** Removes the dictionary of a table that is gone, or that is no longer the one whose tags were counted. */
export async function forgetTagCounts(tx: Transaction, tableId: number): Promise<void> {
  await tx.run(sql`delete from tagwell.tag_counts where table_id = ${tableId}`);
  await tx.run(sql`delete from tagwell.tag_stamps where table_id = ${tableId}`);
  await tx.run(sql`delete from tagwell.row_changes where table_id = ${tableId}`);
  await tx.run(sql`delete from tagwell.counted_fields where table_id = ${tableId}`);
}

/** To be called before a column is retyped or dropped, and `indexTags` after. */
export async function unindexField(tx: Transaction, table: Table, name: string): Promise<void> {
  await dropIndexes(tx, table, (field) => field === name);
  await tx.run(sql`delete from tagwell.counted_fields where table_id = ${table.id} and field = ${name}`);
  await tx.run(sql`delete from tagwell.tag_counts where table_id = ${table.id} and field = ${name}`);
}

/** To be called before a write: an index that would refuse a long tag gives way, and searches read the rows instead. */
export async function makeRoomForTags(
  tx: Transaction,
  table: Table,
  field: string,
  longestTagBytes: number,
): Promise<void> {
  if (!table.own || longestTagBytes <= LONGEST_INDEXED_TAG) return;
  await dropIndexes(tx, table, (indexed) => indexed === field);
}
