import type { Problem, ProblemCount } from '../../shared/corrections';
import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import { aliasedSql, fieldNameSql, hasRowKeySql, isPresentSql } from '../tables/fragments';
import { isStillUnknownSql } from './cells';

/** Selects the table's problems, open or not, each under the name that its field has now. */
export function problemsSql(table: Table): Sql {
  return sql`
    select id, row_key, field_id, original, reason, file, line, is_open, opened_by, closed_by,
      case when field_id is null then field else coalesce(${fieldNameSql(table, sql`field_id`)}, field || ' (removed)') end as field
    from tagwell.problems where table_id = ${table.id}`;
}

/**
 * The table's open problems as `p`, each with its row `t`, up to a `where` clause that can be continued. A problem
 * does not count once another program has filled its cell or deleted its row.
 */
export function openProblemsSql(table: Table): Sql {
  const isUnknown = table.fields.length > 0 ? sql`(${isStillUnknownSql(table.fields)}) is not false` : sql`true`;
  // The subquery is planned alone, so the keys of other tables are never cast to this one's type.
  return sql`
    (${problemsSql(table)} and is_open offset 0) p
      left join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`p.row_key`)}
    where (p.row_key is null or (${isPresentSql(table)} and ${isUnknown}))`;
}

/** Narrows to one field's problems, or with null to those that have no row. */
export function ofFieldSql(field: string | null | undefined): Sql {
  if (field === undefined) return sql`true`;
  return field === null ? sql`p.row_key is null` : sql`p.row_key is not null and p.field = ${field}`;
}

export async function countProblems(tx: Transaction, table: Table): Promise<ProblemCount[]> {
  if (table.id === null) return [];
  return tx.rows<ProblemCount>(sql`
    select case when p.row_key is not null then p.field end as field, count(*) from ${openProblemsSql(table)}
    group by 1 order by count(*) desc, 1`);
}

/** Selects a `Problem` from `p`. */
export const problemSql: Sql = sql`p.id, p.row_key as row, p.field, p.original, p.reason, p.file, p.line`;

/** In file order: by import, file and line, and within a line by row. */
export async function listProblems(
  tx: Transaction,
  table: Table,
  { field, offset = 0, limit }: { field?: string | null; offset?: number; limit?: number } = {},
): Promise<Problem[]> {
  if (table.id === null) return [];
  return tx.rows<Problem>(sql`
    select ${problemSql} from ${openProblemsSql(table)} and ${ofFieldSql(field)}
    order by p.opened_by nulls first, min(p.id) over (partition by p.opened_by, p.file), p.line,
      ${table.own ? sql`t._row, ` : sql``}p.id
    offset ${offset} limit ${limit ?? null}`);
}

/** One problem of the table, open or not. */
export async function lookUpProblem(
  tx: Transaction,
  table: Table,
  id: number,
): Promise<(Problem & { isOpen: boolean }) | undefined> {
  const [problem] = await tx.rows<Problem & { isOpen: boolean }>(
    sql`select ${problemSql}, p.is_open as "isOpen" from (${problemsSql(table)} and id = ${id}) p`,
  );
  return problem;
}
