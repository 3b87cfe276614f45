import type { Scope, ValueCount } from '../../../shared/operations';
import type { Field, FieldType, Table } from '../../../shared/tables';
import { PLACEHOLDER_WORDS } from '../../../shared/types/placeholders';
import type { Transaction } from '../../postgres/database';
import { type Sql, sql } from '../../postgres/sql';
import { aliasedSql, cellSql, columnSql } from '../../tables/fragments';
import { scopeSql } from '../planning/scope';
import { holdsOneOfSql } from '../planning/values';

const NINES = ['99', '999', '9999', '99999', '999999', '9999999', '99999999', '999999999'];
const NUMBERS = ['0', '-1', '-9', '-2147483648', '2147483647', ...NINES, ...NINES.map((nines) => `-${nines}`)];
const DAYS = [
  '0001-01-01',
  '1753-01-01',
  '1899-12-30',
  '1899-12-31',
  '1900-01-01',
  '1970-01-01',
  '2099-12-31',
  '9999-12-31',
];
const WORDS = [...PLACEHOLDER_WORDS, ...NUMBERS];

function looksUnknownSql(field: Field): Sql {
  const column = columnSql(field);
  const isWord = (text: Sql): Sql => sql`lower(btrim(${text}) collate "C") = any (${WORDS}::text[])`;
  const isDay = sql`(${column}::date = any (${DAYS}::date[]) or not isfinite(${column}))`;
  const tests: Record<FieldType, Sql> = {
    bigint: holdsOneOfSql(field, NUMBERS),
    numeric: holdsOneOfSql(field, [...NUMBERS, '-99.9', '-99.99', '-999.9', '-999.99', '999.9', '9999.9', 'NaN']),
    boolean: sql`false`,
    date: isDay,
    timestamp: isDay,
    timestamptz: isDay,
    text: isWord(sql`${column}::text`),
    'text[]': sql`cardinality(${column}) <= 1 and ${isWord(sql`array_to_string(${column}, '')`)}`,
    jsonb: sql`(${column}::text in ('{}', '[]') or ${isWord(sql`btrim(${column}::text, '"')`)})`,
    other: sql`${column}::text ~ '^[0:.-]*$'`,
  };
  return tests[field.type];
}

/** The values in a field that people often write for "not known", with how many rows hold each. */
export async function suggestPlaceholders(
  tx: Transaction,
  table: Table,
  field: Field,
  scope: Scope,
): Promise<ValueCount[]> {
  const value = field.type === 'numeric' ? sql`trim_scale(${columnSql(field)}::text::numeric)::text` : cellSql(field);
  return tx.rows<ValueCount>(sql`
    select ${value} as value, count(*) from ${aliasedSql(table)}
    where ${await scopeSql(tx, table, scope)} and ${looksUnknownSql(field)}
    group by 1 order by count(*) desc, 1 limit 12`);
}
