import type { KeyPath, Table, TableRef } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { sql } from '../postgres/sql';
import { regclassSql } from './fragments';

/** A table that has its entry in the bookkeeping. */
export type RegisteredTable = Table & { id: number };

/** Gives a table its entry in the bookkeeping, if it has none, and returns its id. The table itself is not touched. */
export async function registerTable(tx: Transaction, table: TableRef, own = false): Promise<number> {
  const relation = regclassSql(table);
  await tx.run(sql`
    insert into tagwell.tables (relation, own)
    select ${relation}, ${own} where not exists (select from tagwell.tables where relation = ${relation})
    on conflict do nothing`);
  return (await tx.one<{ id: number }>(sql`select id from tagwell.tables where relation = ${relation}`)).id;
}

export interface FieldNotes {
  name: string;
  sources?: KeyPath[];
  isTagField?: boolean;
}

/** Stores what Postgres's catalogue does not know about fields. What is absent stays as it was. */
export async function noteFields(tx: Transaction, tableId: number, fields: readonly FieldNotes[]): Promise<void> {
  await tx.run(sql`
    insert into tagwell.fields as f (table_id, name, sources, is_tag_field)
    select ${tableId}, * from unnest(
      ${fields.map((field) => field.name)}::text[],
      ${fields.map((field) => (field.sources ? JSON.stringify(field.sources) : null))}::text[],
      ${fields.map((field) => field.isTagField ?? null)}::boolean[])
    on conflict (table_id, name) do update set
      sources = coalesce(excluded.sources, f.sources), is_tag_field = coalesce(excluded.is_tag_field, f.is_tag_field)`);
}
