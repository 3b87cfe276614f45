import { TagwellError } from '../../shared/errors';
import type { TableRef } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { sql } from '../postgres/sql';
import { describeTable, inspectTable } from './describe';
import { syncFields } from './field-notes';
import { regclassSql } from './fragments';
import { enterTable, locateTable, type RegisteredTable, registrySql } from './registry';

export { noteFields } from './field-notes';
export type { RegisteredTable };

/** Gives a table and its fields their ids where they have none, and follows what other programs have altered. */
export async function registerTable(tx: Transaction, table: TableRef, own = false): Promise<number> {
  const atHome = await tx.rows(
    sql`select from ${registrySql(tx)} r where relation = ${regclassSql(table)} and is_at_home`,
  );
  const id = await enterTable(tx, table, own);
  await syncFields(tx, table, id, atHome.length > 0);
  return id;
}

/** Locks a table for a writer, and gives it as it is from then on, with the ids of all its fields. */
export async function openForWriting(tx: Transaction, ref: TableRef): Promise<RegisteredTable> {
  const { table: before, isNoted } = await inspectTable(tx, ref);
  if (isNoted && before.id !== null) return { ...before, id: before.id };
  const id = await registerTable(tx, ref);
  const isKnown = before.id !== null && before.fields.every((field) => field.id !== null);
  return { ...(isKnown ? before : await describeTable(tx, ref)), id };
}

/** A registered table as it is now, under whatever name and wherever it stands. */
export async function describeById(tx: Transaction, id: number): Promise<RegisteredTable> {
  const ref = await locateTable(tx, id);
  if (!ref) throw new TagwellError('not-found', 'This table is gone for good.', 'Import its file again.');
  const table = await describeTable(tx, ref);
  // It was renamed while this writer waited for its turn, and another table took its name.
  return table.id === id ? { ...table, id } : describeById(tx, id);
}
