import type { Sort } from '../../../shared/rows';
import { ROW_COLUMN } from '../../../shared/tables';
import { keeper } from '../../postgres/kept';
import { join, type Sql, sql } from '../../postgres/sql';
import { findField } from '../../tables/find';
import { aliasedSql, columnSql, rowKeySql } from '../../tables/fragments';
import { firstRows } from '../../tag-index/memory/answers';
import { fieldTagsOf } from '../conditions/tag-conditions';
import type { Filter } from '../query/filter';
import { selectInMemory } from '../query/in-memory';
import { countRows } from './count';
import { type Ordering, orderBySql, orderingsOf } from './order';
import { readStretch, type Stretch } from './stretch';

export interface PageRequest {
  sort: Sort | null;
  offset: number;
  limit: number;
}

/** Fetching a row through a tag index costs about as much as testing this many in a row. */
const ROWS_PER_FETCH = 8;
/** Postgres tests this many rows before the index in memory has marked those of a common tag. */
const SHORT_WALK = 2000;
/** A page this near to either end is found without putting all rows in order. */
const NEAR_AN_END = 10_000;
/** Other pages come from a kept order, this many keys at a time. It is unpacked chunk by chunk. */
const KEPT_KEYS = 2_000_000;
const CHUNK = 5000;

const MOST_STRETCHES = 12;
const AROUND_A_PAGE = 1000;

const keptOrders = keeper<string[]>(2);
const keptStretches = keeper<Stretch[]>(2);

const row = columnSql({ name: ROW_COLUMN });

async function keysOf({ tx, table }: Filter, where: Sql, order: Sql, offset: number, limit: number): Promise<string[]> {
  const rows = await tx.rows<{ key: string }>(sql`
    select ${rowKeySql(table)} as key from (
      select ${join(table.key.map(columnSql))} from ${aliasedSql(table)} where ${where} ${order}
      offset ${offset} limit ${limit}) t`);
  return rows.map(({ key }) => key);
}

/** In the order of their rank, or else in their own. Null where SQL has to answer. */
async function keysFromMemory(filter: Filter, { offset, limit }: PageRequest): Promise<string[] | null> {
  const selection = offset < NEAR_AN_END ? await selectInMemory(filter) : null;
  return (
    selection &&
    firstRows(selection, filter.rankedBy.map(fieldTagsOf), offset + limit)
      .slice(offset)
      .map(String)
  );
}

/**
 * A common tag's page is found soonest by a walk from the first row, and a rare one's through the index. The planner
 * knows only the commonest tags, so the dictionary decides. The walk is bounded, in case the rows all lie at the end.
 */
async function keysByTag(filter: Filter, matches: number, page: PageRequest): Promise<string[]> {
  const { offset, limit } = page;
  const { condition, table } = filter;
  const expectedWalk = Math.ceil(((offset + limit) * (await filter.state()).size) / Math.max(matches, 1));
  const inMemory = expectedWalk > SHORT_WALK && (await keysFromMemory(filter, page));
  if (inMemory) return inMemory;
  if (expectedWalk < matches * ROWS_PER_FETCH) {
    const bound = sql`(select min(${row}) from ${aliasedSql(table)}) + ${expectedWalk * 3}::numeric`;
    const near = sql`${row} <= least(${bound}, 9223372036854775807)::bigint and (${condition.rowwise}) is true`;
    const keys = await keysOf(filter, near, sql`order by ${row}`, offset, limit);
    if (keys.length === limit) return keys;
  }
  // The sum keeps the planner from walking.
  return keysOf(filter, condition.indexed, sql`order by ${row} + 0`, offset, limit);
}

async function keysByHits({ tx }: Filter, hits: Sql, { offset, limit }: PageRequest): Promise<string[]> {
  const rows = await tx.rows<{ key: string }>(sql`
    select ${row}::text as key from (
      select ${row}, count(*) as rank from (${hits}) t group by 1 order by 2 desc, 1 offset ${offset} limit ${limit}) t
    order by rank desc, ${row}`);
  return rows.map(({ key }) => key);
}

/** Sorting a million texts takes seconds, so it is done once for as long as no row changes, not once a page. */
async function keysFromKeptOrder(filter: Filter, order: Sql, version: string, page: PageRequest): Promise<string[]> {
  const { tx, table, condition } = filter;
  const start = page.offset - (page.offset % KEPT_KEYS);
  const query = sql`
    select json_agg(key order by place)::text as keys from (
      select ${rowKeySql(table)} as key, row_number() over () - 1 as place from (
        select ${join(table.key.map(columnSql))} from ${aliasedSql(table)} where ${condition.indexed} ${order}
        offset ${start} limit ${KEPT_KEYS + NEAR_AN_END}) t) placed
    group by place / ${CHUNK} order by min(place)`;
  const load = async (): Promise<string[]> => (await tx.rows<{ keys: string }>(query)).map(({ keys }) => keys);
  const chunks = await keptOrders(tx.database, JSON.stringify(query.toQuery()), version, load);
  const from = page.offset - start;
  const wanted = chunks.slice(Math.floor(from / CHUNK), Math.ceil((from + page.limit) / CHUNK));
  return wanted.flatMap((keys): string[] => JSON.parse(keys)).slice(from % CHUNK, (from % CHUNK) + page.limit);
}

/** A jump into the middle of a sort by text. The stretch is kept, so that scrolling on from there is quick. */
async function keysFromStretch(
  filter: Filter,
  orderings: Ordering[],
  total: number,
  { offset, limit }: PageRequest,
): Promise<string[] | null> {
  const { tx, table, condition } = filter;
  const search = JSON.stringify(sql`${aliasedSql(table)} ${condition.indexed} ${orderBySql(orderings)}`.toQuery());
  const stretches = await keptStretches(tx.database, search, (await filter.state()).rowsVersion, async () => []);
  const holdsPage = ({ start, keys }: Stretch): boolean => start <= offset && offset + limit <= start + keys.length;
  // Whoever jumps about this often is better served by putting all rows in order once.
  if (!stretches.some(holdsPage) && stretches.length < MOST_STRETCHES) {
    const wanted = { first: offset - AROUND_A_PAGE, last: offset + limit + AROUND_A_PAGE, total };
    stretches.push((await readStretch(filter, orderings, wanted)) ?? { start: 0, keys: [] });
  }
  const stretch = stretches.find(holdsPage);
  return stretch?.keys.slice(offset - stretch.start, offset - stretch.start + limit) ?? null;
}

/** The keys of a page's rows, in order. Only keys are sorted and skipped, however wide the rows are. */
export async function pageKeys(filter: Filter, page: PageRequest): Promise<string[]> {
  const { sort, offset, limit } = page;
  const { indexed, atMost, together } = filter.condition;
  const isSorted = sort !== null || filter.rank !== null || together !== undefined;
  const ranked = sort === null && filter.rank !== null && (await keysFromMemory(filter, page));
  if (ranked) return ranked;
  if (!isSorted && filter.table.own && atMost !== null) return keysByTag(filter, atMost, page);
  if (sort === null && filter.hits && offset < NEAR_AN_END) return keysByHits(filter, filter.hits, page);
  const orderings = await orderingsOf(filter, sort);
  const order = orderBySql(orderings);
  if (offset < NEAR_AN_END) return keysOf(filter, indexed, order, offset, limit);
  const total = await countRows(filter);
  const left = total - offset;
  if (left <= 0) return [];
  if (left < NEAR_AN_END) {
    const length = Math.min(limit, left);
    return (await keysOf(filter, indexed, orderBySql(orderings, true), left - length, length)).reverse();
  }
  const { rowsVersion } = await filter.state();
  const isByText = sort !== null && filter.table.own && findField(filter.table, sort.field).type === 'text';
  const near = isByText && limit <= NEAR_AN_END && (await keysFromStretch(filter, orderings, total, page));
  if (near) return near;
  if (isSorted && rowsVersion !== null && limit <= NEAR_AN_END)
    return keysFromKeptOrder(filter, order, rowsVersion, page);
  return keysOf(filter, indexed, order, offset, limit);
}
