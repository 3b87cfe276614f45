import type { TableRef } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { identifier, join, sql } from '../postgres/sql';
import { tableSql } from './fragments';

const ROWS_SAMPLED = 200;
const LONGEST_AVERAGE_TAG = 50;

/** Those of someone else's list fields that, by the first rows, hold sentences and so do not count as tags by default. */
export async function paragraphFields(tx: Transaction, table: TableRef, lists: readonly string[]): Promise<string[]> {
  if (lists.length === 0) return [];
  const averages = lists.map(
    (name) =>
      sql`(select avg(length(item)) from (select unnest(${identifier(name)}::text[]) as item from sample) items)`,
  );
  const query = sql`
    with sample as (select ${join(lists.map((name) => identifier(name)))} from ${tableSql(table)} limit ${ROWS_SAMPLED})
    select to_json(array[${join(averages)}]) as lengths`;
  // A view that fails when it is read can still be described.
  const { lengths } = await tx
    .attempt(() => tx.one<{ lengths: (number | null)[] }>(query))
    .catch(() => ({ lengths: [] }));
  return lists.filter((_, position) => (lengths[position] ?? 0) > LONGEST_AVERAGE_TAG);
}
