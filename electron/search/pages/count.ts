import type { Completeness } from '../../../shared/rows';
import type { Field } from '../../../shared/tables';
import { join, sql } from '../../postgres/sql';
import { isStillUnknownSql, mayHaveProblems } from '../../problems/cells';
import { aliasedSql, columnSql, hasRowKeySql } from '../../tables/fragments';
import type { Filter } from '../query/filter';

export async function countRows({ tx, table, condition }: Filter): Promise<number> {
  if (condition.count !== undefined) return condition.count;
  const query = sql`select count(*) from ${aliasedSql(table)} where ${condition.indexed}`;
  return (await tx.one<{ count: number }>(query)).count;
}

async function countProblems({ tx, table, condition }: Filter, fields: readonly Field[]): Promise<Map<string, number>> {
  if (fields.length === 0 || !mayHaveProblems(tx, table)) return new Map();
  const rows = await tx.rows<{ field: string; count: number }>(sql`
    select p.field, count(distinct p.row_key) from tagwell.problems p
      join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`p.row_key`)}
    where p.table_id = ${table.id} and p.is_open and ${isStillUnknownSql(fields)} and (${condition.rowwise}) is true
    group by 1`);
  return new Map(rows.map(({ field, count }) => [field, count]));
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
  const problemCounts = await countProblems(filter, withGaps);
  const parts = fields.map(({ name }, position): [string, Completeness] => {
    const filled = known[position] ?? 0;
    const problems = problemCounts.get(name) ?? 0;
    return [name, { known: filled, unknown: rows - filled - problems, problems }];
  });
  return Object.fromEntries(parts);
}
