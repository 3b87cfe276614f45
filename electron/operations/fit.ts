import { TagwellError } from '../../shared/errors';
import type { Cell, Field } from '../../shared/tables';
import { checkFits, formatCell, parseCell } from '../../shared/types';
import { quoted, shorten } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import { isCutSql } from '../tables/cutting';
import { cellTextSql } from '../tables/fragments';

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
export async function checkedCell(tx: Transaction, field: Field, given: Cell): Promise<Cell> {
  const cell = given === null ? null : parseCell(field.type, Array.isArray(given) ? JSON.stringify(given) : given);
  checkFits(field, cell);
  if (field.type === 'other') await assertNotCut(tx, field, sql`select ${cellTextSql(cell)} as value`);
  return cell;
}

/** A value as history's descriptions name it. */
export function valueWording({ type }: Field, cell: Cell): string {
  if (cell === null) return 'unknown';
  if (cell.length === 0) return Array.isArray(cell) ? 'no tags' : 'empty text';
  if (type === 'boolean') return cell === 'true' ? 'yes' : 'no';
  const text = formatCell(type, cell, 'UTC');
  return type === 'text' ? quoted(text) : shorten(text);
}
