import { TagwellError } from '../../shared/errors';
import type { Field, Table, TableRef } from '../../shared/tables';
import { listed, quoted } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import { labelSql, userRelationsSql } from '../postgres/relations';
import { sql } from '../postgres/sql';
import { describeTable } from './describe';

/** The table that a user means by `heroes` or `sales.leads`. The exact spelling goes before one in another case. */
export async function lookUpTable(tx: Transaction, label: string): Promise<TableRef | null> {
  const [ref] = await tx.rows<TableRef>(sql`
    select n.nspname as schema, c.relname as name from ${userRelationsSql}
    where lower(${label}::text collate "C") in (lower(${labelSql}), lower(n.nspname || '.' || c.relname))
    order by ${labelSql} = ${label} desc, n.nspname || '.' || c.relname = ${label} desc
    limit 1`);
  return ref ?? null;
}

export async function findTable(tx: Transaction, label: string): Promise<Table> {
  const ref = await lookUpTable(tx, label);
  if (ref) return describeTable(tx, ref);
  const others = await tx.rows<{ label: string }>(sql`select ${labelSql} as label from ${userRelationsSql} order by 1`);
  const remedy =
    others.length > 0 ? `There is ${listed(others.map((other) => other.label))}.` : 'Import a file to make one.';
  throw new TagwellError('not-found', `There is no table ${quoted(label)}.`, remedy);
}

/** The field that a user means: by its name, by its key in the file, or by either in another case. */
export function lookUpField(table: Pick<Table, 'fields'>, name: string): Field | undefined {
  const spellings = (field: Field): string[] => [field.name, ...field.sources.map((path) => path.join('.'))];
  return (
    table.fields.find((field) => field.name === name) ??
    table.fields.find((field) => spellings(field).includes(name)) ??
    table.fields.find((field) => spellings(field).some((spelling) => spelling.toLowerCase() === name.toLowerCase()))
  );
}

export function findField(table: Table, name: string): Field {
  const field = lookUpField(table, name);
  if (field) return field;
  const names = table.fields.map((other) => other.name);
  throw new TagwellError('not-found', `${table.label} has no field ${quoted(name)}.`, `It has ${listed(names, 12)}.`);
}
