import type { CellProblem } from '../../shared/rows';
import type { Field, Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { join, type Sql, sql } from '../postgres/sql';
import { aliasedSql, columnSql, hasRowKeySql, isNotedSql, rowKeySql } from '../tables/fragments';

/** Whether any cell of the table can have a problem. */
function mayHaveProblems(tx: Transaction, table: Table): boolean {
  return tx.hasBookkeeping && table.id !== null && table.key.length > 0;
}

/** Whether the problem `p` is about a cell of the row `t` that is still unknown: another program may have filled it. */
export function isStillUnknownSql(fields: readonly Field[]): Sql {
  const cases = fields.map((field) => sql`when ${field.id}::integer then ${columnSql(field)} is null`);
  return sql`case p.field_id ${join(cases, ' ')} end`;
}

/** Whether the row `t` has a problem in one of these fields. */
export function hasProblemSql(tx: Transaction, table: Table, fields: readonly Field[]): Sql {
  if (fields.length === 0 || !mayHaveProblems(tx, table)) return sql`false`;
  const hasOpen = (condition: Sql): Sql =>
    isNotedSql(
      table,
      sql`tagwell.problems p where p.table_id = ${table.id} and p.is_open and ${condition}`,
      sql`p.row_key`,
    );
  if (fields.length > 1 && !table.isDistributed) return hasOpen(isStillUnknownSql(fields));
  const tests = fields.map((field) => sql`${columnSql(field)} is null and ${hasOpen(sql`p.field_id = ${field.id}`)}`);
  return sql`(${join(tests, ' or ')})`;
}

/** Selects the open problem of a field in the row with this key, by default the row `t`, by one look-up. */
export function problemOfCellSql(table: Table, field: Field, rowKey: Sql = rowKeySql(table)): Sql {
  return sql`
    select p.* from tagwell.problems p
    where p.table_id = ${table.id} and p.is_open and p.row_key = ${rowKey} and p.field_id = ${field.id}
    order by p.id desc limit 1`;
}

/** Joins each row `t` that meets the condition with its open problem `p` in a field, if it has one. */
export function joinProblemSql(table: Table, field: Field, condition: Sql): Sql {
  if (!table.isDistributed)
    return sql`left join lateral (select * from (${problemOfCellSql(table, field)}) p where ${condition} offset 0) p on true`;
  return sql`left join (select distinct on (row_key) * from tagwell.problems
      where table_id = ${table.id} and is_open and field_id = ${field.id} order by row_key, id desc) p
    on p.row_key = ${rowKeySql(table)} and ${condition}`;
}

/** Whether any cell of the field has an open problem. */
export function fieldHasProblemsSql(table: Table, field: Field): Sql {
  return sql`exists (select from tagwell.problems where table_id = ${table.id} and is_open and field_id = ${field.id})`;
}

/** True for the rows `t` in which the field is unknown, and not because of a problem. */
export async function isPlainUnknownSql(tx: Transaction, table: Table, field: Field): Promise<Sql> {
  const isNull = sql`${columnSql(field)} is null`;
  if (table.id === null || (await tx.rows(sql`select where ${fieldHasProblemsSql(table, field)}`)).length === 0)
    return isNull;
  if (table.isDistributed) return sql`${isNull} and not ${hasProblemSql(tx, table, [field])}`;
  return sql`${isNull} and (select id from (${problemOfCellSql(table, field)}) p) is null`;
}

/** Selects the `row_key`, `field_id` and `original` of the table's open problems. The first two may be null. */
export function problemCellsSql(table: Table): Sql {
  return sql`select row_key, field_id, original from tagwell.problems where table_id = ${table.id} and is_open`;
}

/** The open problems of these rows, by row and then by the name of the field. */
export async function problemsOfRows(
  tx: Transaction,
  table: Table,
  keys: readonly string[],
): Promise<Map<string, Map<string, CellProblem>>> {
  const byRow = new Map<string, Map<string, CellProblem>>();
  if (!mayHaveProblems(tx, table)) return byRow;
  const problems = await tx.rows<CellProblem & { key: string; fieldId: number }>(sql`
    select id, row_key as key, field_id as "fieldId", original, reason, file, line from tagwell.problems
    where table_id = ${table.id} and is_open and row_key = any(${keys}::text[]) and field_id is not null order by id`);
  const names = new Map(table.fields.map(({ id, name }) => [id, name]));
  for (const { key, fieldId, ...problem } of problems) {
    const name = names.get(fieldId);
    if (name !== undefined) byRow.set(key, (byRow.get(key) ?? new Map()).set(name, problem));
  }
  return byRow;
}

/** How many of the rows `t` that meet the condition have a problem in each of these fields, by its name. */
export async function countProblemCells(
  tx: Transaction,
  table: Table,
  fields: readonly Field[],
  condition: Sql,
): Promise<Map<string, number>> {
  if (fields.length === 0 || !mayHaveProblems(tx, table)) return new Map();
  const rows = await tx.rows<{ id: number; count: number }>(sql`
    select p.field_id as id, count(distinct p.row_key) from tagwell.problems p
      join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`p.row_key`)}
    where p.table_id = ${table.id} and p.is_open and ${isStillUnknownSql(fields)} and (${condition}) is true
    group by 1`);
  const counts = new Map<number | null, number>(rows.map(({ id, count }) => [id, count]));
  return new Map(fields.map(({ id, name }) => [name, counts.get(id) ?? 0]));
}
