import { TagwellError } from '../../../shared/errors';
import type { TableRef } from '../../../shared/tables';
import { recordChange } from '../../history/record-change';
import type { Transaction } from '../../postgres/database';
import { sql } from '../../postgres/sql';
import { tableSql } from '../../tables/fragments';

export async function renameTable(tx: Transaction, ref: TableRef, typed: string): Promise<TableRef> {
  const name = typed.trim();
  if (name === '') throw new TagwellError('invalid-value', 'A table needs a name.', 'Type one.');
  await recordChange(tx, ref, async (change) => {
    await change.renameTable(name);
    return { description: `Renamed ${ref.name} to ${name}`, rowCount: 0 };
  });
  return { schema: ref.schema, name };
}

/** Sets the table aside until its history is cleared. Returns the id under which it can be brought back. */
export async function deleteTable(tx: Transaction, ref: TableRef): Promise<number> {
  let id = 0;
  await recordChange(tx, ref, async (change) => {
    await change.deleteTable();
    id = change.table.id;
    const { rowCount } = await tx.one<{ rowCount: number }>(
      sql`select count(*) as "rowCount" from ${tableSql(change.table)}`,
    );
    return { description: `Deleted ${ref.name}`, rowCount };
  });
  return id;
}
