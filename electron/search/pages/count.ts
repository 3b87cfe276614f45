import type { Completeness } from '../../../shared/rows';
import type { Field } from '../../../shared/tables';
import { join, sql } from '../../postgres/sql';
import { countProblemCells } from '../../problems/cells';
import { aliasedSql, columnSql } from '../../tables/fragments';
import type { Filter } from '../query/filter';
import { selectInMemory } from '../query/in-memory';

export async function countRows(filter: Filter): Promise<number> {
  const { tx, table, condition } = filter;
  if (condition.count !== undefined) return condition.count;
  const selection = await selectInMemory(filter);
  if (selection) return selection.count;
  const query = sql`select count(*) from ${aliasedSql(table)} where ${condition.indexed}`;
  return (await tx.one<{ count: number }>(query)).count;
}

/** How the cells of each field divide among the rows of a search, by field name. */
export async function readCompleteness(
  filter: Filter,
  fields: readonly Field[] = filter.table.fields,
): Promise<Record<string, Completeness>> {
  const { rows, known } = await filter.tx.one<{ rows: number; known: number[] }>(sql`
    select count(*) as rows, to_json(array[${join(fields.map((field) => sql`count(${columnSql(field)})`))}]::bigint[]) as known
    from ${aliasedSql(filter.table)} where ${filter.condition.indexed}`);
  const withGaps = fields.filter((_, position) => known[position] !== rows);
  const problemCounts = await countProblemCells(filter.tx, filter.table, withGaps, filter.condition.rowwise);
  const parts = fields.map(({ name }, position): [string, Completeness] => {
    const filled = known[position] ?? 0;
    const problems = problemCounts.get(name) ?? 0;
    return [name, { known: filled, unknown: rows - filled - problems, problems }];
  });
  return Object.fromEntries(parts);
}
