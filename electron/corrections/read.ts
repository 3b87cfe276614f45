import type { CellCorrection, Conflict, FileValue } from '../../shared/originals';
import type { Cell, Field, Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { join, type Sql, sql } from '../postgres/sql';
import { aliasedSql, columnSql, hasRowKeySql, isNotedSql, isoTimeSql, rowTitleSql } from '../tables/fragments';

function mayHaveCorrections(tx: Transaction, table: Table): boolean {
  return tx.hasBookkeeping && table.id !== null && table.key.length > 0;
}

/** The corrections `c` that a user sees, up to a `where` clause that can be continued. */
function shownSql(table: Table, fields: readonly Field[]): Sql {
  return sql`tagwell.corrections c where c.table_id = ${table.id} and c.is_open and not c.is_dismissal
    and c.field_id = any (${fields.map(({ id }) => id)}::integer[])`;
}

/** A `FileValue`, from a cell's text, the name of its type, and a misfit in the form in which a correction keeps it. */
export function fileValueSql(text: Sql, type: Sql, misfit: Sql): Sql {
  return sql`json_build_object('type', ${type}, 'misfit', ${misfit} ->> 'original',
    'cell', case when ${type} = 'text[]' then to_json((${text})::text[]) else to_json(${text}) end)`;
}

const originalSql = fileValueSql(sql`c.original`, sql`c.original_type`, sql`c.misfit`);
const conflictSql = fileValueSql(
  sql`(c.conflict ->> 'value')`,
  sql`(c.conflict ->> 'type')`,
  sql`c.conflict -> 'misfit'`,
);

/** Whether the row `t` has a correction in one of these fields. */
export function isCorrectedSql(tx: Transaction, table: Table, fields: readonly Field[]): Sql {
  if (!mayHaveCorrections(tx, table)) return sql`false`;
  return isNotedSql(table, shownSql(table, fields), sql`c.row_key`);
}

/** Whether the row `t` has a conflict in one of these fields. */
export function hasConflictSql(tx: Transaction, table: Table, fields: readonly Field[]): Sql {
  if (!mayHaveCorrections(tx, table)) return sql`false`;
  return isNotedSql(table, sql`${shownSql(table, fields)} and c.conflict is not null`, sql`c.row_key`);
}

/** The corrections of these rows, by row and then by the name of the field. */
export async function correctionsOfRows(
  tx: Transaction,
  table: Table,
  keys: readonly string[],
): Promise<Map<string, Map<string, CellCorrection>>> {
  const byRow = new Map<string, Map<string, CellCorrection>>();
  if (!mayHaveCorrections(tx, table)) return byRow;
  const corrections = await tx.rows<CellCorrection & { key: string; fieldId: number }>(sql`
    select c.row_key as key, c.field_id as "fieldId", ${originalSql} as original, ${isoTimeSql(sql`c.at`)} as at,
      c.user_name as "user", case when c.conflict is not null then ${conflictSql} end as conflict
    from ${shownSql(table, table.fields)} and c.row_key = any (${keys}::text[])`);
  const names = new Map(table.fields.map(({ id, name }) => [id, name]));
  for (const { key, fieldId, ...correction } of corrections) {
    byRow.set(key, (byRow.get(key) ?? new Map()).set(names.get(fieldId), correction));
  }
  return byRow;
}

/** The conflicts `c` in the rows `t` that meet a condition. The subquery is planned alone, so only this table's keys are cast. */
function conflictsSql(table: Table, condition: Sql): Sql {
  return sql`(select c.* from ${shownSql(table, table.fields)} and c.conflict is not null offset 0) c
    join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`c.row_key`)} where ${condition}`;
}

export async function countConflicts(tx: Transaction, table: Table): Promise<number> {
  if (!mayHaveCorrections(tx, table)) return 0;
  return (await tx.one<{ count: number }>(sql`select count(*) from ${conflictsSql(table, sql`true`)}`)).count;
}

/** In the order of the rows, and within a row of the fields. */
export async function listConflicts(
  tx: Transaction,
  table: Table,
  { condition = sql`true`, limit = null }: { condition?: Sql; limit?: number | null } = {},
): Promise<Conflict[]> {
  if (!mayHaveCorrections(tx, table) || table.fields.length === 0) return [];
  const cells = table.fields.map(
    (field) =>
      sql`when ${field.id}::integer then to_json(${columnSql(field)}::${field.type === 'text[]' ? sql`text[]` : sql`text`})`,
  );
  type Stored = { row: string; title: string; fieldId: number; original: FileValue; mine: Cell; file: FileValue };
  const stored = await tx.rows<Stored>(sql`
    select c.row_key as row, ${rowTitleSql(table)} as title, c.field_id as "fieldId", ${originalSql} as original,
      case c.field_id ${join(cells, ' ')} end as mine, ${conflictSql} as file
    from ${conflictsSql(table, condition)} order by ${join(table.key.map(columnSql))}, c.field_id limit ${limit}`);
  const fields = new Map(table.fields.map((field) => [field.id, field]));
  return stored.map(({ row, title, fieldId, original, mine, file }) => {
    const { name, type } = fields.get(fieldId) as Field;
    return { row, title, field: name, original, mine: { type, cell: mine, misfit: null }, file };
  });
}
