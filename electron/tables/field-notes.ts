import type { FieldChoice } from '../../shared/imports';
import type { Field, KeyPath, TableRef } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import { identifyColumns, isAsNoted, type SeenColumn } from './field-identity';
import { regclassSql } from './fragments';

/** How the user wants a field's values in later files to be read, since changing its type. */
export type FieldReading = Pick<FieldChoice, 'type' | 'conversion'>;

/** What Postgres's catalogue does not know about a field. */
export interface FieldNotes {
  name: string;
  sources?: KeyPath[];
  isTagField?: boolean;
  isAdded?: boolean;
}

/** The stored notes of a field that has a column. */
export interface StoredNotes extends SeenColumn {
  id: number;
  sources: string | null;
  isTagField: boolean | null;
  isAdded: boolean;
}

/** Selects the `StoredNotes` of a table as one list. */
export function storedNotesSql(tx: Transaction, tableId: number | null): Sql {
  if (!tx.hasBookkeeping || tableId === null) return sql`'[]'::json`;
  return sql`(select coalesce(json_agg(f), '[]') from (
    select id, name, column_number as number, column_type as "sqlType", sources, is_tag_field as "isTagField", is_added as "isAdded"
    from tagwell.fields where table_id = ${tableId} and column_number is not null) f)`;
}

/** A renamed field is exported under its new name, and still takes the keys that it took before, the file's own last. */
export function sourcesAfterRename(sources: readonly KeyPath[], name: string): KeyPath[] {
  return [[name], ...sources];
}

/** The keys of a field whose column is now called `name`, or null if none were noted. */
export function sourcesOf(notes: StoredNotes | undefined, name: string): KeyPath[] | null {
  if (!notes?.sources) return null;
  const sources: KeyPath[] = JSON.parse(notes.sources);
  return notes.name === name ? sources : sourcesAfterRename(sources, name);
}

function columnsSql(table: TableRef, tableId: number): Sql {
  return sql`
    select attname::text as name, attnum as number, format_type(atttypid, atttypmod) as "sqlType" from pg_attribute
    where attrelid = ${regclassSql(table)} and attnum > 0 and not attisdropped
      and not (attname = '_row' and (select own from tagwell.tables where id = ${tableId}))`;
}

/** Brings the notes up to date with the columns: a new one gets an id, and those of the others follow them. */
export async function syncFields(tx: Transaction, table: TableRef, tableId: number, isAtHome: boolean): Promise<void> {
  const { notes, columns } = await tx.one<{ notes: StoredNotes[]; columns: SeenColumn[] }>(sql`
    select ${storedNotesSql(tx, tableId)} as notes,
      (select coalesce(json_agg(a order by number), '[]') from (${columnsSql(table, tableId)}) a) as columns`);
  const found = identifyColumns(notes, columns, isAtHome);
  const stale = columns.filter((column) => !isAsNoted(column, found.get(column)));
  if (found.size < notes.length) {
    await tx.run(sql`
      update tagwell.fields set column_number = null
      where table_id = ${tableId} and column_number is not null and id <> all (${[...found.values()].map(({ id }) => id)})`);
  }
  if (stale.length === 0) return;
  const sources = stale.map((column) => sourcesOf(found.get(column), column.name));
  await tx.run(sql`
    insert into tagwell.fields (table_id, id, name, column_number, column_type, sources)
    select ${tableId}, coalesce(id, ${lastIdSql(tableId)} + count(*) filter (where id is null) over (order by number)),
      name, number, type, sources
    from unnest(${stale.map((column) => found.get(column)?.id ?? null)}::integer[], ${stale.map(({ name }) => name)}::text[],
      ${stale.map(({ number }) => number)}::smallint[], ${stale.map(({ sqlType }) => sqlType)}::text[],
      ${sources.map((paths) => paths && JSON.stringify(paths))}::text[]) as seen (id, name, number, type, sources)
    on conflict (table_id, id) do update set name = excluded.name, column_number = excluded.column_number,
      column_type = excluded.column_type, sources = excluded.sources`);
}

function lastIdSql(tableId: number): Sql {
  return sql`(select coalesce(max(id), 0) from tagwell.fields where table_id = ${tableId})`;
}

/** Stores notes on fields that have their id. What is absent stays as it was. */
export async function noteFields(tx: Transaction, tableId: number, fields: readonly FieldNotes[]): Promise<void> {
  await tx.run(sql`
    update tagwell.fields f set sources = coalesce(given.sources, f.sources),
      is_tag_field = coalesce(given.is_tag_field, f.is_tag_field), is_added = coalesce(given.is_added, f.is_added)
    from unnest(${fields.map((field) => field.name)}::text[],
      ${fields.map((field) => (field.sources ? JSON.stringify(field.sources) : null))}::text[],
      ${fields.map((field) => field.isTagField ?? null)}::boolean[],
      ${fields.map((field) => field.isAdded ?? null)}::boolean[]) as given (name, sources, is_tag_field, is_added)
    where f.table_id = ${tableId} and f.name = given.name and f.column_number is not null`);
}

/** Gives ids to fields that have no column yet, and returns the first. The others follow it. */
export async function newFieldIds(tx: Transaction, tableId: number, names: readonly string[]): Promise<number> {
  const { first } = await tx.one<{ first: number }>(sql`
    with added as (
      insert into tagwell.fields (table_id, id, name)
      select ${tableId}, ${lastIdSql(tableId)} + position, name from unnest(${names}::text[]) with ordinality as given (name, position)
      returning id)
    select min(id) as first from added`);
  return first;
}

/** Says that the columns of these names are those of these fields, after Tagwell has added, renamed or retyped them. */
export async function attachFields(
  tx: Transaction,
  table: TableRef & { id: number },
  fields: readonly Pick<Field, 'id' | 'name'>[],
): Promise<void> {
  await tx.run(sql`
    insert into tagwell.fields (table_id, id, name, column_number, column_type)
    select ${table.id}, id, name, number, "sqlType" from (${columnsSql(table, table.id)}) a
      full join unnest(${fields.map(({ id }) => id)}::integer[], ${fields.map(({ name }) => name)}::text[]) as given (id, name) using (name)
    where num_nulls(id, number) = 0
    on conflict (table_id, id) do update set name = excluded.name, column_number = excluded.column_number,
      column_type = excluded.column_type, is_deleted = false`);
}

/** Says that the field has no column any more. Later files' values for one that the user deleted are left out. */
export async function detachField(tx: Transaction, tableId: number, id: number, isDeleted: boolean): Promise<void> {
  await tx.run(sql`
    update tagwell.fields set column_number = null, is_deleted = ${isDeleted} where table_id = ${tableId} and id = ${id}`);
}

/** Stores how a field is to be read, and returns how it was before. */
export async function swapReading(
  tx: Transaction,
  tableId: number,
  id: number,
  reading: FieldReading | null,
): Promise<FieldReading | null> {
  const ofField = sql`table_id = ${tableId} and id = ${id}`;
  const { before } = await tx.one<{ before: string | null }>(sql`
    update tagwell.fields set reading = ${reading && JSON.stringify(reading)} where ${ofField}
    returning (select reading from tagwell.fields where ${ofField}) as before`);
  return JSON.parse(before ?? 'null');
}

/** What users did to a field that later files must respect. */
export interface FieldWishes {
  id: number;
  name: string;
  sources: KeyPath[];
  isDeleted: boolean;
  reading: FieldReading | null;
}

/** The fields that a user deleted or gave another type, the oldest first. */
export async function readFieldWishes(tx: Transaction, tableId: number | null): Promise<FieldWishes[]> {
  if (tableId === null) return [];
  type Stored = { id: number; name: string; sources: string | null; isDeleted: boolean; reading: string | null };
  const stored = await tx.rows<Stored>(sql`
    select id, name, sources, is_deleted as "isDeleted", reading from tagwell.fields
    where table_id = ${tableId} and (is_deleted and not is_added or reading is not null and column_number is not null) order by id`);
  return stored.map(({ id, name, sources, isDeleted, reading }) => ({
    id,
    name,
    isDeleted,
    sources: sources === null ? [[name]] : JSON.parse(sources),
    reading: JSON.parse(reading ?? 'null'),
  }));
}

/** The ids of the fields that the history of format 4 calls by these names. One that has no column gets an id too. */
export async function releasedFieldIds(
  tx: Transaction,
  tableId: number,
  names: string[],
): Promise<Map<string, number>> {
  await tx.run(sql`
    insert into tagwell.fields (table_id, id, name, released_name)
    select ${tableId}, ${lastIdSql(tableId)} + row_number() over (), name, name
    from (select unnest(${names}::text[]) except select released_name from tagwell.fields where table_id = ${tableId}) unknown (name)`);
  const fields = await tx.rows<{ name: string; id: number }>(
    sql`select released_name as name, id from tagwell.fields where table_id = ${tableId} and released_name is not null`,
  );
  return new Map(fields.map(({ name, id }) => [name, id]));
}

/** The notes that a copy of a table in another database needs, as a query here and as a target of COPY there. */
export function fieldNotesTransfer(here: Sql, there: Sql): { rows: Sql; into: Sql } {
  const facts = sql`id, name, sources, is_tag_field, is_added, is_deleted, reading`;
  return {
    rows: sql`select ${there}, ${facts} from tagwell.fields where table_id = ${here}`,
    into: sql`tagwell.fields (table_id, ${facts})`,
  };
}

/** Gives the fields of a table that was just made as a copy the ids and notes of the original's, which `transfer` stores. */
export async function copyFieldNotes(
  tx: Transaction,
  table: TableRef & { id: number },
  fields: readonly Field[],
  transfer: () => Promise<void>,
): Promise<void> {
  await tx.run(sql`delete from tagwell.fields where table_id = ${table.id}`);
  await transfer();
  await attachFields(tx, table, fields);
  await syncFields(tx, table, table.id, true);
  await noteFields(
    tx,
    table.id,
    fields.map(({ name, sources }) => ({ name, sources })),
  );
}
