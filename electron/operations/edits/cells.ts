import { isDeepStrictEqual } from 'node:util';
import type { CellEdit, HistoryEntry } from '../../../shared/corrections';
import type { ChangedCell } from '../../../shared/errors';
import type { Cell, Field, Table, TableRef } from '../../../shared/tables';
import { listed, plural, shorten } from '../../../shared/wording';
import { changedSince, rowConflict } from '../../history/changed-cells';
import { assertEditable } from '../../history/guards';
import { recordChange } from '../../history/record-change';
import type { Transaction } from '../../postgres/database';
import { sql } from '../../postgres/sql';
import { rowLockSql } from '../../tables/distributed';
import { findField } from '../../tables/find';
import { aliasedSql, cellSql, hasRowKeySql } from '../../tables/fragments';
import { cellsSql, checkedCell, valueWording } from '../planning/values';

/** Locks the edited rows, and finds the cells that hold neither what the user saw nor what the user wants. */
async function findChangedCells(
  tx: Transaction,
  table: Table,
  field: Field,
  edits: CellEdit[],
): Promise<ChangedCell[]> {
  const rows = await tx.rows<{ row: string; cell: Cell }>(sql`
    select given.row_key as row, ${cellSql(field)} as cell
    from unnest(${edits.map(({ row }) => row)}::text[]) as given (row_key)
      join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`given.row_key`)}
    ${await rowLockSql(tx, table, sql`for no key update of t`)}`);
  const held = new Map(rows.map(({ row, cell }) => [row, cell]));
  return edits.flatMap(({ row, expected, value }) => {
    const found = held.get(row);
    if (found === undefined) return [rowConflict(row, 'no row')];
    const isSafe = isDeepStrictEqual(found, expected) || isDeepStrictEqual(found, value);
    return isSafe ? [] : [{ row, field: field.name, expected, found }];
  });
}

/** By field, and with only the last edit of each cell. */
async function checkedEdits(tx: Transaction, table: Table, edits: readonly CellEdit[]): Promise<[Field, CellEdit[]][]> {
  const byField = new Map<Field, Map<string, CellEdit>>();
  for (const edit of edits) {
    const field = findField(table, edit.field);
    assertEditable(table, field);
    const ofField = byField.get(field) ?? new Map<string, CellEdit>();
    byField.set(field, ofField.set(edit.row, { ...edit, value: await checkedCell(tx, field, edit.value) }));
  }
  return [...byField].map(([field, ofField]) => [field, [...ofField.values()]]);
}

function describeEdits(byField: [Field, CellEdit[]][], rowCount: number): string {
  const values = new Set(byField.flatMap(([field, edits]) => edits.map(({ value }) => valueWording(field, value))));
  const fields = listed(
    byField.map(([field]) => field.name),
    3,
  );
  const rows = rowCount === 1 ? `row ${shorten(byField[0]?.[1][0]?.row ?? '', 40)}` : plural(rowCount, 'row');
  return values.size === 1 ? `Set ${fields} to ${[...values][0]} in ${rows}` : `Edited ${fields} in ${rows}`;
}

/** Writes cells that a user typed, cleared or pasted, as one change. If any is not as the user saw it, none is written. */
export function editCells(tx: Transaction, ref: TableRef, edits: readonly CellEdit[]): Promise<HistoryEntry | null> {
  return recordChange(tx, ref, async (change) => {
    const byField = await checkedEdits(tx, change.table, edits);
    const changed: ChangedCell[][] = [];
    for (const [field, ofField] of byField) changed.push(await findChangedCells(tx, change.table, field, ofField));
    if (changed.flat().length > 0) throw changedSince(changed.flat());
    await change.setFields(byField.map(([field, ofField]) => ({ name: field.name, source: cellsSql(field, ofField) })));
    const rowCount = new Set(edits.map(({ row }) => row)).size;
    return { description: describeEdits(byField, rowCount), rowCount };
  });
}
