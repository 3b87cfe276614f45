import { parse } from 'lossless-json';
import type { PathSuggestion } from '../../../shared/operations';
import type { Field, KeyPath, Table } from '../../../shared/tables';
import { listed, shorten } from '../../../shared/wording';
import type { Transaction } from '../../postgres/database';
import { sql } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';

const ROWS_SAMPLED = 300;
const MOST_PATHS = 200;
const MOST_EXAMPLES = 3;

/** The paths that lead to plain values in the first rows of a JSON field, through any lists, in the order found. */
export async function suggestPaths(tx: Transaction, table: Table, field: Field): Promise<PathSuggestion[]> {
  const column = columnSql(field);
  const rows = await tx.rows<{ json: string }>(sql`
    select ${column}::text as json from ${aliasedSql(table)}
    where ${column}::text not in ('[]', '{}', 'null') limit ${field.type === 'jsonb' ? ROWS_SAMPLED : 0}`);
  const paths = new Map<string, PathSuggestion>();
  function visit(value: unknown, path: KeyPath): void {
    if (value === null) return;
    if (typeof value === 'object') {
      for (const [key, inner] of Object.entries(value)) visit(inner, Array.isArray(value) ? path : [...path, key]);
      return;
    }
    const id = JSON.stringify(path);
    if (!paths.has(id) && paths.size < MOST_PATHS) paths.set(id, { path, examples: [] });
    const examples = paths.get(id)?.examples;
    const example = shorten(String(value), 30);
    if (examples && examples.length < MOST_EXAMPLES && !examples.includes(example)) examples.push(example);
  }
  for (const { json } of rows)
    visit(
      parse(json, null, (digits) => digits),
      [],
    );
  return [...paths.values()];
}

/** The remedy for a path that leads nowhere. */
export async function describePaths(tx: Transaction, table: Table, field: Field): Promise<string> {
  const paths = (await suggestPaths(tx, table, field)).map(({ path }) => [field.name, ...path].join('.'));
  return paths.length > 0 ? `There is ${listed(paths, 12)}. Case counts.` : `${field.name} holds no values yet.`;
}
