import { TagwellError } from '../../../shared/errors';
import type { Cell, Field } from '../../../shared/tables';
import { checkFits, formatCell, parseCell } from '../../../shared/types';
import { quoted, shorten } from '../../../shared/wording';
import type { Transaction } from '../../postgres/database';
import { join, type Sql, sql, trusted } from '../../postgres/sql';
import { isCutSql } from '../../tables/cutting';
import { cellTextSql, columnSql, listTextSql } from '../../tables/fragments';

/** `values` selects text named `value`. Refuses any that the column's type would cut or round. */
export async function assertNotCut(tx: Transaction, field: Field, values: Sql): Promise<void> {
  const isCut = await isCutSql(tx, field, sql`value`);
  if (!isCut) return;
  const [cut] = await tx.rows<{ value: string }>(sql`select value from (${values}) candidates where ${isCut} limit 1`);
  if (!cut) return;
  throw new TagwellError(
    'invalid-value',
    `${field.name}: ${quoted(cut.value)} would be cut or rounded to fit this field, which is ${field.baseType}.`,
    'Nothing was changed. Choose a value that fits.',
  );
}

/** A cell from outside as the field will store it, without Postgres's own readings such as `now` or a dropped offset. */
export function parsedCell(field: Field, given: Cell): Cell {
  return given === null ? null : parseCell(field.type, Array.isArray(given) ? JSON.stringify(given) : given);
}

/** `parsedCell` for a value that is to be written. It refuses one that the column would refuse, cut or round. */
export async function checkedCell(tx: Transaction, field: Field, given: Cell): Promise<Cell> {
  const cell = parsedCell(field, given);
  checkFits(field, cell);
  if (field.type === 'other') await assertNotCut(tx, field, sql`select ${cellTextSql(cell)} as value`);
  return cell;
}

/** A value as a description names it. If its field is gone, it is taken for text. */
export function valueWording(field: Pick<Field, 'type'> | undefined, cell: Cell): string {
  const type = field?.type ?? 'text';
  if (cell === null) return 'unknown';
  if (cell.length === 0) return Array.isArray(cell) ? 'no tags' : 'empty text';
  if (type === 'boolean' && (cell === 'true' || cell === 'false')) return cell === 'true' ? 'yes' : 'no';
  const text = formatCell(type, cell, 'UTC');
  return type === 'text' ? quoted(text) : shorten(text);
}

/** Selects `row_key` and `value`. A list travels as JSON, because lists of several lengths make no array. */
export function cellsSql(field: Pick<Field, 'type'>, cells: readonly { row: string; value: Cell }[]): Sql {
  const texts = cells.map(({ value }) => (Array.isArray(value) ? JSON.stringify(value) : value));
  return sql`
    select row_key, ${field.type === 'text[]' ? listTextSql(sql`text`) : sql`text`} as value
    from unnest(${cells.map(({ row }) => row)}::text[], ${texts}::text[]) as given (row_key, text)`;
}

/** The field in a form in which equal values compare equal, as `0` and `0.0` do. */
function comparableSql(field: Field, value: Sql): Sql {
  const isText = field.type === 'text' || field.type === 'other';
  return isText ? sql`(${value})::text collate "C"` : sql`(${value})::text::${trusted(field.type)}`;
}

/** True for the rows `t` whose field holds one of the values. */
export function holdsOneOfSql(field: Field, values: readonly Cell[]): Sql {
  const column = field.sqlType === field.type ? columnSql(field) : comparableSql(field, columnSql(field));
  return sql`${column} in (${join(values.map((value) => comparableSql(field, cellTextSql(value))))})`;
}
