import type { Field, Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { join, type Sql, sql } from '../postgres/sql';
import { columnSql, rowKeySql } from '../tables/fragments';

/** Whether any cell of the table can have a problem. */
export function mayHaveProblems(tx: Transaction, table: Table): boolean {
  return tx.hasBookkeeping && table.id !== null && table.key.length > 0;
}

/** Whether the problem `p` is about a cell of the row `t` that is still unknown: another program may have filled it. */
export function isStillUnknownSql(fields: readonly Field[]): Sql {
  const cases = fields.map((field) => sql`when ${field.name} then ${columnSql(field)} is null`);
  return sql`case p.field ${join(cases, ' ')} end`;
}

/** Whether the row `t` has a problem in one of these fields. */
export function hasProblemSql(tx: Transaction, table: Table, fields: readonly Field[]): Sql {
  const [first] = fields;
  if (!first || !mayHaveProblems(tx, table)) return sql`false`;
  const open = sql`select from tagwell.problems p
    where p.table_id = ${table.id} and p.is_open and p.row_key = ${rowKeySql(table)}`;
  return fields.length === 1
    ? sql`(${columnSql(first)} is null and exists (${open} and p.field = ${first.name}))`
    : sql`exists (${open} and ${isStillUnknownSql(fields)})`;
}
