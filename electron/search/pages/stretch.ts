import { ROW_COLUMN } from '../../../shared/tables';
import { sql, trusted } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import type { Filter } from '../query/filter';
import { type Ordering, orderBySql } from './order';

/** Some neighbouring rows of a sorted search: the position of the first, and the keys of all. */
export interface Stretch {
  start: number;
  keys: string[];
}

const SAMPLED_ROWS = 15_000;
/** How far the sample may mislead, in standard deviations. It misleads further about once in a thousand times. */
const MARGIN = 3.3;

const row = columnSql({ name: ROW_COLUMN });

/**
 * The rows from position `first` to `last` of an own table's `total`, and some around them. A sample tells between
 * which two texts they lie, so only the rows between those are sorted. Null if the sample cannot tell, as among rows
 * that tie or are unknown. The caller has to check that the stretch holds its page.
 */
export async function readStretch(
  filter: Filter,
  orderings: readonly Ordering[],
  { first, last, total }: { first: number; last: number; total: number },
): Promise<Stretch | null> {
  const { tx, table, condition } = filter;
  const [sorted] = orderings;
  if (!sorted) return null;
  const { value, descending } = sorted;
  const spread = (MARGIN * 0.5) / Math.sqrt(Math.min(SAMPLED_ROWS, total));
  const shares = [Math.max(0, first / total - spread), Math.min(1, last / total + spread)];
  const [bounds] = await tx.rows<{ low: string; high: string }>(sql`
    select texts[greatest(1, floor(${shares[0]}::numeric * n))] as low, texts[ceil(${shares[1]}::numeric * n)] as high
    from (
      select array_agg(${value} ${orderBySql([sorted])}) as texts, count(*) as n
      from ${aliasedSql(table)} tablesample bernoulli (${Math.min(100, (100 * SAMPLED_ROWS) / total)}::real) repeatable (1)
      where ${condition.indexed}) sample`);
  if (!bounds?.low || !bounds.high || bounds.low === bounds.high) return null;
  const [from, upTo] = descending ? [trusted('<='), trusted('>=')] : [trusted('>='), trusted('<=')];
  // One pass both counts the rows before the stretch, as the group without a number, and finds those in it.
  const { start, keys } = await tx.one<{ start: number; keys: string | null }>(sql`
    with near as materialized (
      select case when ${value} ${from} ${bounds.low}::text then ${row} end as number, count(*) as rows
      from ${aliasedSql(table)} where (${condition.indexed}) and ${value} ${upTo} ${bounds.high}::text group by 1)
    select coalesce((select rows from near where number is null), 0) as start, (
      select string_agg(${row}::text, ' ' ${orderBySql(orderings)}) from ${aliasedSql(table)}
      where ${row} = any(array(select number from near where number is not null))) as keys`);
  return { start, keys: keys?.split(' ') ?? [] };
}
