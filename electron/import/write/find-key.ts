import type { FieldType } from '../../../shared/tables';
import { join, type Sql, sql } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import type { Loading } from './loading';
import { reshapeTable } from './reshape';
import { STAGE, type StagedColumn, stageRecords } from './stage';

type Key = readonly StagedColumn[];

const KEY_TYPES: readonly FieldType[] = ['text', 'bigint', 'numeric', 'date', 'timestamp', 'timestamptz', 'other'];
const RECORDS_SAMPLED = 5000;
const MOST_FIELDS = 40;
/** Keys of several fields are made of these many, those with the most different values. */
const MOST_COMBINED = 7;
const MOST_TRIED = 8;
/** A few records that repeat a key, or have none, become problems and do not rule out one that is named as such. */
const LEAST_USABLE = 0.98;
const NO_STANDING = 3;

/** How much a field's name says that it is meant as a key, from 0 for `id` to 3 for not at all. */
function standing(key: Key): number {
  const ranks = [/^(_?id|key|uuid)$/i, /(^|_)(id|key|code|isbn|sku|slug|number|no)($|_)/i, /name|title/i];
  const rankOf = (name: string): number => [...ranks, /(?:)/].findIndex((pattern) => pattern.test(name));
  return Math.max(...key.map(({ field }) => rankOf(field.name)));
}

function combinations(columns: Key, size: number): Key[] {
  if (size === 0) return [[]];
  return columns.flatMap((first, index) =>
    combinations(columns.slice(index + 1), size - 1).map((rest) => [first, ...rest]),
  );
}

function distinctSql(key: Key): Sql {
  const values = join(key.map(({ value }) => sql`${value}::text`));
  return sql`count(distinct row(${values})) filter (where row(${values}) is not null)`;
}

/** For each key, the share of the first records that it tells apart. */
async function sampleShares({ tx }: Loading, keys: readonly Key[]): Promise<number[]> {
  const { records, counts } = await tx.one<{ records: number; counts: number[] }>(sql`
    select count(*) as records, to_json(array[${join(keys.map(distinctSql))}]::bigint[]) as counts
    from ${STAGE} where s.n <= ${RECORDS_SAMPLED}`);
  return counts.map((count) => count / Math.max(records, 1));
}

/** How many records have a key of their own, and how many of those find just one row. */
function tryKey({ tx, change }: Loading, key: Key): Promise<{ usable: number; matched: number }> {
  const once = (values: Sql[], rows: Sql): Sql =>
    sql`select array[${join(values.map((value) => sql`${value}::text`))}] as key from ${rows}
      where row(${join(values)}) is not null group by 1 having count(*) = 1`;
  return tx.one(sql`
    select count(*) as usable, count(held.key) as matched
    from (${once(
      key.map(({ value }) => value),
      STAGE,
    )}) given
      left join (${once(
        key.map(({ field }) => columnSql(field)),
        aliasedSql(change.table),
      )}) held using (key)`);
}

/**
 * Suggests the key by which to match the records to the table's rows: of as few fields as will do, and among those the
 * one that finds the most rows. A name such as `id` counts for more than a few rows. Null if none finds any.
 */
export async function findKey(loading: Loading): Promise<string | null> {
  const { change, plan } = loading;
  const known = new Set(change.table.fields.map(({ name }) => name));
  if (change.table.own) await reshapeTable(loading);
  const columns = (await stageRecords(loading))
    .filter(({ field }) => known.has(field.name) && KEY_TYPES.includes(field.type) && !field.name.includes(','))
    // A decimal is a measurement, which tells records apart by chance and changes from file to file.
    .filter((column) => column.field.type !== 'numeric' || standing([column]) < NO_STANDING)
    .sort((a, b) => standing([a]) - standing([b]))
    .slice(0, MOST_FIELDS);
  const variety = await sampleShares(loading, combinations(columns, 1));
  const varied = columns.toSorted((a, b) => Number(variety[columns.indexOf(b)]) - Number(variety[columns.indexOf(a)]));
  const parts = varied.slice(0, MOST_COMBINED);
  for (const size of [1, 2, 3]) {
    const keys = combinations(size === 1 ? columns : columns.filter((column) => parts.includes(column)), size);
    const shares = size === 1 ? variety : await sampleShares(loading, keys);
    const likely = keys
      .filter((_, index) => Number(shares[index]) >= LEAST_USABLE)
      .sort((a, b) => standing(a) - standing(b));
    let best: { key: Key; score: number } | undefined;
    for (const key of likely.slice(0, MOST_TRIED)) {
      const { usable, matched } = await tryKey(loading, key);
      const score = matched * (1 - standing(key) / 10) * (usable < plan.scan.census.records ? 0.5 : 1);
      if (
        usable >= plan.scan.census.records * (standing(key) < NO_STANDING ? LEAST_USABLE : 1) &&
        score > (best?.score ?? 0)
      )
        best = { key, score };
      if (best && standing(best.key) === 0) break;
    }
    if (best) return best.key.map(({ field }) => field.name).join(',');
  }
  return null;
}
