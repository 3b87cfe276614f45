import type { CellProblem, Row } from '../../../shared/rows';
import type { Cell, Table } from '../../../shared/tables';
import { correctionsOfRows } from '../../corrections/read';
import { join, type Sql, sql, trusted } from '../../postgres/sql';
import { problemsOfRows } from '../../problems/cells';
import { aliasedSql, cellSql, hasRowKeySql } from '../../tables/fragments';
import type { Filter } from '../query/filter';
import { orderBySql, orderingsOf } from './order';
import { type PageRequest, pageKeys } from './page-keys';

/** Selects every field of the row `t` as a `Cell`. The names are made up, since a field's may be anything. */
function cellsSql(table: Table): Sql {
  return join(table.fields.map((field, position) => sql`${cellSql(field)} as ${trusted(`c${position}`)}`));
}

function toRow(filter: Filter, key: string | null, cells: Cell[], open?: Map<string, CellProblem>): Row {
  const problems: [string, CellProblem][] = [];
  const matchedTags = new Set<string>();
  for (const [position, { name }] of filter.table.fields.entries()) {
    const cell = cells[position];
    const problem = cell === null ? open?.get(name) : undefined;
    if (problem) problems.push([name, problem]);
    for (const tag of Array.isArray(cell) ? cell : []) {
      if (typeof tag === 'string' && filter.asksFor(name, tag)) matchedTags.add(tag);
    }
  }
  return { key, cells, problems: Object.fromEntries(problems), corrections: {}, matchedTags: [...matchedTags] };
}

/** The rows with these keys, which must exist, in the same order. */
export async function readRows(filter: Filter, keys: string[]): Promise<Row[]> {
  if (keys.length === 0) return [];
  const { tx, table } = filter;
  const rows = await tx.rows<Record<string, Cell>>(sql`
    select ${cellsSql(table)} from unnest(${keys}::text[]) with ordinality as wanted (key, position)
      join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`wanted.key`)}
    order by wanted.position`);
  const problems = await problemsOfRows(tx, table, keys);
  const corrections = await correctionsOfRows(tx, table, keys);
  return keys.map((key, position) => ({
    ...toRow(filter, key, Object.values(rows[position] ?? {}), problems.get(key)),
    corrections: Object.fromEntries(corrections.get(key) ?? []),
  }));
}

/** Rows without a key have only the order in which Postgres reads them, which is made the same for every page. */
async function readKeylessPage(filter: Filter, { sort, offset, limit }: PageRequest): Promise<Row[]> {
  const { tx, table, condition } = filter;
  const orderings = await orderingsOf(filter, sort);
  const found = sql`select ${cellsSql(table)} from ${aliasedSql(table)} where ${condition.indexed} ${orderBySql(orderings)}`;
  await tx.run(sql`set local synchronize_seqscans = off; set local max_parallel_workers_per_gather = 0`);
  const all = orderings.length > 0 ? found : sql`with found as materialized (${found}) select * from found`;
  const rows = await tx.rows<Record<string, Cell>>(sql`${all} offset ${offset} limit ${limit}`);
  return rows.map((cells) => toRow(filter, null, Object.values(cells)));
}

export async function readPage(filter: Filter, page: PageRequest): Promise<Row[]> {
  return filter.table.key.length > 0 ? readRows(filter, await pageKeys(filter, page)) : readKeylessPage(filter, page);
}
