import type { Sort } from '../../shared/rows';
import { ROW_COLUMN } from '../../shared/tables';
import { join, type Sql, sql } from '../postgres/sql';
import { aliasedSql, columnSql, rowKeySql } from '../tables/fragments';
import { countRows } from './count';
import type { Filter } from './filter';
import { orderBySql, orderingsOf } from './order';

export interface PageRequest {
  sort: Sort | null;
  offset: number;
  limit: number;
}

/** Fetching a row through a tag index costs about as much as testing this many in a row. */
const ROWS_PER_FETCH = 8;
/** From here on it pays to count the rows, and to start from the end if that is nearer. */
const FAR_OFFSET = 50_000;

const row = columnSql({ name: ROW_COLUMN });

async function keysOf({ tx, table }: Filter, where: Sql, order: Sql, offset: number, limit: number): Promise<string[]> {
  const rows = await tx.rows<{ key: string }>(sql`
    select ${rowKeySql(table)} as key from (
      select ${join(table.key.map(columnSql))} from ${aliasedSql(table)} where ${where} ${order}
      offset ${offset} limit ${limit}) t`);
  return rows.map(({ key }) => key);
}

/**
 * A common tag's page is found soonest by a walk from the first row, and a rare one's through the index. The planner
 * knows only the commonest tags, so the dictionary decides. The walk is bounded, in case the rows all lie at the end.
 */
async function keysByTag(filter: Filter, matches: number, { offset, limit }: PageRequest): Promise<string[]> {
  const { condition, table } = filter;
  const expectedWalk = Math.ceil(((offset + limit) * (await filter.state()).size) / Math.max(matches, 1));
  if (expectedWalk < matches * ROWS_PER_FETCH) {
    const bound = sql`(select min(${row}) from ${aliasedSql(table)}) + ${expectedWalk * 3}::numeric`;
    const near = sql`${row} <= least(${bound}, 9223372036854775807)::bigint and (${condition.rowwise}) is true`;
    const keys = await keysOf(filter, near, sql`order by ${row}`, offset, limit);
    if (keys.length === limit) return keys;
  }
  // The sum keeps the planner from walking.
  return keysOf(filter, condition.indexed, sql`order by ${row} + 0`, offset, limit);
}

/** The keys of a page's rows, in order. Only keys are sorted and skipped, however wide the rows are. */
export async function pageKeys(filter: Filter, page: PageRequest): Promise<string[]> {
  const { sort, offset, limit } = page;
  const { indexed, atMost } = filter.condition;
  if (!sort && !filter.rank && filter.table.own && atMost !== null) return keysByTag(filter, atMost, page);
  const orderings = await orderingsOf(filter, sort);
  const total = offset < FAR_OFFSET ? Number.POSITIVE_INFINITY : await countRows(filter);
  if (offset >= total) return [];
  if (offset < total / 2) return keysOf(filter, indexed, orderBySql(orderings), offset, limit);
  const length = Math.min(limit, total - offset);
  return (await keysOf(filter, indexed, orderBySql(orderings, true), total - offset - length, length)).reverse();
}
