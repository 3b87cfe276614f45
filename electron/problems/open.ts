import type { Problem, ProblemCount } from '../../shared/corrections';
import type { Field, Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import { aliasedSql, columnSql, hasRowKeySql, rowKeySql } from '../tables/fragments';
import { isStillUnknownSql } from './cells';

/**
 * The table's open problems as `p`, each with its row `t`, up to a `where` clause that can be continued. A problem
 * does not count once another program has filled its cell or deleted its row.
 */
export function openProblemsSql(table: Table): Sql {
  const isUnknown = table.fields.length > 0 ? sql`(${isStillUnknownSql(table.fields)}) is not false` : sql`true`;
  // The subquery is planned alone, so the keys of other tables are never cast to this one's type.
  return sql`
    (select * from tagwell.problems where table_id = ${table.id} and is_open offset 0) p
      left join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`p.row_key`)}
    where (p.row_key is null or (t.ctid is not null and ${isUnknown}))`;
}

/** Selects the open problem of a field in the row `t`, by one look-up. */
export function problemOfCellSql(table: Table, field: Field): Sql {
  return sql`
    select p.* from tagwell.problems p
    where p.table_id = ${table.id} and p.is_open and p.row_key = ${rowKeySql(table)} and p.field = ${field.name}
    order by p.id desc limit 1`;
}

/** True for the rows `t` in which the field is unknown, and not because of a problem. */
export async function isPlainUnknownSql(tx: Transaction, table: Table, field: Field): Promise<Sql> {
  const isNull = sql`${columnSql(field)} is null`;
  if (table.id === null) return isNull;
  const some = await tx.rows(
    sql`select from tagwell.problems where table_id = ${table.id} and is_open and field = ${field.name} limit 1`,
  );
  return some.length === 0 ? isNull : sql`${isNull} and (select id from (${problemOfCellSql(table, field)}) p) is null`;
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

/** Selects each `Problem` in file order: by import, file and line, and within a line by row. */
function problemListSql(table: Table, field?: string | null): Sql {
  return sql`
    select p.id, p.row_key as row, p.field, p.original, p.reason, p.file, p.line
    from ${openProblemsSql(table)} and ${ofFieldSql(field)}
    order by p.opened_by nulls first,
      array_position((select i.files from tagwell.imports i where i.table_id = ${table.id} and i.entry_id = p.opened_by
        limit 1), p.file),
      min(p.id) over (partition by p.opened_by, p.file), p.line, ${table.own ? sql`t._row, ` : sql``}p.id`;
}

export async function listProblems(
  tx: Transaction,
  table: Table,
  { field, offset = 0, limit }: { field?: string | null; offset?: number; limit?: number } = {},
): Promise<Problem[]> {
  if (table.id === null) return [];
  return tx.rows<Problem>(sql`${problemListSql(table, field)} offset ${offset} limit ${limit ?? null}`);
}
