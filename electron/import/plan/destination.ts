import { TagwellError } from '../../../shared/errors';
import { type FieldChoice, fileNameOf, type ImportMode, type ImportRequest } from '../../../shared/imports';
import type { Field, Table, TableRef } from '../../../shared/tables';
import { quoted } from '../../../shared/wording';
import { readImports, readLatestImports } from '../../history/imports';
import type { Transaction } from '../../postgres/database';
import { keeper } from '../../postgres/kept';
import { join, type Sql, sql } from '../../postgres/sql';
import { describeTable } from '../../tables/describe';
import { readFieldWishes } from '../../tables/field-notes';
import { lookUpTable } from '../../tables/find';
import { aliasedSql, columnSql, tableSql } from '../../tables/fragments';
import { whyIllegalName } from '../../tables/names';
import { readTagState } from '../../tag-index/tag-state';
import { tableNameFor } from '../infer/names';
import { choicesAfterWishes, fieldsForKeys } from './remembered';

/** What an import leaves for the next one into its table. This is a stored format. */
export interface Choices {
  mode?: ImportMode;
  key?: string;
  /** The ids of the key's fields, by which it follows a rename. */
  keyIds?: (number | null)[];
  records?: string;
  encoding?: string;
  separator?: string;
  header?: number;
  carry?: string[];
  sourceField?: string;
  /** How the cells were read, if the last file was a sheet. A record that was set aside is read so again. */
  cells?: 'text' | 'typed';
  /** That of the last sheet whose numbers left no doubt. */
  decimalMark?: '.' | ',';
  /** By key id. */
  fields?: Record<string, FieldChoice>;
}

/** Where an import goes, and what is there already. */
export interface Destination {
  label: string;
  ref: TableRef;
  table: Table | null;
  /** Its fields, each with just the keys that go to it, and those that the user deleted. */
  fieldsForKeys: Field[];
  /** How many values each field of an own table holds. */
  stored: Map<string, number>;
  remembered: Choices;
  /** The day on which each earlier file came in, by its fingerprint. */
  imported: Map<string, string>;
  /** Why no table of this name can be made. */
  obstacle: TagwellError | null;
}

export async function findDestination(tx: Transaction, request: ImportRequest): Promise<Destination> {
  const label = request.table?.trim() ?? (await usualTable(tx, fileNameOf(request.files[0] ?? '')));
  const ref = label.includes('\0') ? null : await lookUpTable(tx, label);
  const blank = {
    label,
    table: null,
    fieldsForKeys: [],
    stored: new Map(),
    remembered: {},
    imported: new Map(),
    obstacle: null,
  };
  if (!ref) return { ...blank, ...(await placeForNewTable(tx, label)) };
  const table = await describeTable(tx, ref);
  return {
    ...blank,
    label: table.label,
    ref,
    table,
    stored: await countStored(tx, table),
    ...(await recall(tx, table)),
  };
}

/** The table of the file's own name, unless files named like it, but for their dates, have been going elsewhere. */
async function usualTable(tx: Transaction, fileName: string): Promise<string> {
  const own = tableNameFor(fileName);
  if (!tx.hasBookkeeping || (await lookUpTable(tx, own))) return own;
  const earlier = await readLatestImports(tx, 500);
  const series = (name: string): string => tableNameFor(name).replace(/[\d_]+/g, '');
  const usual = earlier.find(({ label, files: [file = ''], choices }) => {
    const directed = label !== tableNameFor(file) || (JSON.parse(choices) as Choices).mode !== 'create';
    return directed && series(file) === series(fileName);
  });
  return usual?.label ?? own;
}

async function placeForNewTable(tx: Transaction, label: string): Promise<Pick<Destination, 'ref' | 'obstacle'>> {
  const [, qualifier, name = label] = /^([^.]+)\.(.+)$/s.exec(label) ?? [];
  const refuse = (message: string, remedy: string): Pick<Destination, 'ref' | 'obstacle'> => ({
    ref: { schema: 'public', name: 'records' },
    obstacle: new TagwellError('refused', message, remedy),
  });
  const illegal = whyIllegalName(name) ?? (qualifier && whyIllegalName(qualifier));
  if (illegal) return refuse(`The table's name ${illegal}.`, 'Choose another name.');
  const [schema] = await tx.rows<{ name: string; allowed: boolean }>(sql`
    select nspname as name, has_schema_privilege(oid, 'create') and nspname <> 'tagwell' and nspname !~ '^pg_' as allowed
    from pg_namespace where nspname = coalesce(${qualifier ?? null}, current_schema())`);
  if (!schema) {
    const message = qualifier ? `There is no schema ${quoted(qualifier)}.` : 'This database has no default schema.';
    return refuse(message, 'Write the name as schema.table for a schema that exists, or with no dot.');
  }
  if (!schema.allowed) {
    const remedy = "Write the name as schema.table for a schema of yours, or ask the database's administrator.";
    return refuse(`You may not create tables in the schema ${quoted(schema.name)}.`, remedy);
  }
  const ref = { schema: schema.name, name };
  const { taken } = await tx.one<{ taken: boolean }>(
    sql`select to_regclass(${tableSql(ref).toQuery().text}) is not null or exists (select from pg_type
      where typname = ${name} and typcategory <> 'A' and typnamespace::regnamespace::text = quote_ident(${schema.name})) as taken`,
  );
  return taken
    ? refuse(`Something else in the database is called ${quoted(name)}.`, 'Choose another name.')
    : { ref, obstacle: null };
}

/** A preview asks again after each changed choice, and the rows are then counted only if any may have changed. */
const keptCounts = keeper<Map<string, number>>(8);

async function countStored(tx: Transaction, table: Table): Promise<Map<string, number>> {
  if (!table.own || table.fields.length === 0) return new Map();
  return keptCounts(tx.database, String(table.id), (await readTagState(tx, table)).rowsVersion, async () => {
    // An empty list says nothing about what a field's lists hold.
    const valueSql = (field: Field): Sql =>
      field.type === 'text[]' ? sql`nullif(cardinality(${columnSql(field)}), 0)` : columnSql(field);
    const each = join(table.fields.map((field) => sql`count(${valueSql(field)})`));
    const { counts } = await tx.one<{ counts: number[] }>(
      sql`select to_json(array[${each}]) as counts from ${aliasedSql(table)}`,
    );
    return new Map(table.fields.map((field, index) => [field.name, counts[index] ?? 0]));
  });
}

async function recall(
  tx: Transaction,
  table: Table,
): Promise<Pick<Destination, 'fieldsForKeys' | 'remembered' | 'imported'>> {
  const imports = await readImports(tx, table.id);
  const imported = new Map<string, string>();
  for (const { choices, fingerprints, at } of imports) {
    if ((JSON.parse(choices) as Choices).mode === 'replace') imported.clear();
    for (const fingerprint of fingerprints) imported.set(fingerprint, at.slice(0, 10));
  }
  const last: Choices = JSON.parse(imports.at(-1)?.choices ?? '{}');
  const wishes = await readFieldWishes(tx, table.id);
  const fields = fieldsForKeys(table, wishes);
  const keyNames = last.keyIds?.map((id) => table.fields.find((field) => id !== null && field.id === id)?.name);
  const key = keyNames?.every(Boolean) ? keyNames.join(',') : last.key;
  return {
    fieldsForKeys: fields,
    remembered: { ...last, key, fields: choicesAfterWishes(last.fields ?? {}, fields, wishes) },
    imported,
  };
}
