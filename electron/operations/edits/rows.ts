import type { HistoryEntry } from '../../../shared/corrections';
import type { Cell, Table, TableRef } from '../../../shared/tables';
import { plural, shorten } from '../../../shared/wording';
import { heldBack } from '../../history/changed-cells';
import { assertWritable } from '../../history/guards';
import { recordChange } from '../../history/record-change';
import type { Transaction } from '../../postgres/database';
import { identifier, join, type Sql, sql } from '../../postgres/sql';
import { advanceRowNumbers } from '../../tables/create';
import { findField } from '../../tables/find';
import { aliasedSql, castSql, cellTextSql, hasKeyAmongSql, rowKeySql } from '../../tables/fragments';
import { checkedCell } from '../planning/values';

type Values = readonly { field: string; value: Cell }[];

async function valuesSql(tx: Transaction, table: Table, values: Values): Promise<Sql> {
  if (values.length === 0) return sql`default values`;
  const columns: Sql[] = [];
  const cells: Sql[] = [];
  for (const given of values) {
    const field = findField(table, given.field);
    columns.push(identifier(field.name));
    cells.push(castSql(cellTextSql(await checkedCell(tx, field, given.value)), field));
  }
  return sql`(${join(columns)}) values (${join(cells)})`;
}

/** Adds a row, in which the fields without a value get their default or are unknown. Returns its key. */
export async function addRow(tx: Transaction, ref: TableRef, values: Values = []): Promise<string> {
  let key = '';
  await recordChange(tx, ref, async (change) => {
    const { table } = change;
    assertWritable(table);
    // Another program may have inserted rows under numbers of its own.
    if (table.own) await advanceRowNumbers(tx, table);
    const [row] = await tx.rows<{ key: string }>(sql`
      insert into ${aliasedSql(table)} ${await valuesSql(tx, table, values)} returning ${rowKeySql(table)} as key`);
    if (!row) throw heldBack();
    key = row.key;
    return {
      description: `Added row ${shorten(key, 40)}`,
      rowCount: await change.rowsAdded(sql`select ${key}::text as row_key`),
    };
  });
  return key;
}

export function deleteRows(tx: Transaction, ref: TableRef, keys: readonly string[]): Promise<HistoryEntry | null> {
  return recordChange(tx, ref, async (change) => {
    const chosen = hasKeyAmongSql(change.table, keys);
    const rowCount = await change.removeRows(chosen);
    const kept = await tx.rows(sql`select from ${aliasedSql(change.table)} where ${chosen} limit 1`);
    if (kept.length > 0) throw heldBack();
    const rows = keys.length === 1 ? `row ${shorten(keys.join(), 40)}` : plural(rowCount, 'row');
    return { description: `Deleted ${rows}`, rowCount };
  });
}
