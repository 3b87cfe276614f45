import type { Table } from '../../shared/tables';
import type { Logger } from '../app/log';
import type { Database, Transaction, Work } from '../postgres/database';
import { sql } from '../postgres/sql';
import { tableSql } from '../tables/fragments';
import { findDroppedTables, forgetTable } from '../tables/registry';
import { forgetTagCounts } from '../tag-index/tag-index';
import { lockDeletedTable } from './deleted-tables';
import { forgetEntries, LEDGERS } from './entries';
import { isSetAside } from './table-steps';

/** Removes all bookkeeping about tables that no longer exist, whoever dropped them. */
async function forgetDroppedTables(tx: Transaction): Promise<void> {
  for (const id of await findDroppedTables(tx)) {
    await forgetEntries(tx, id, sql`true`);
    for (const ledger of LEDGERS) await ledger.forgetTable(tx, id);
    await forgetTagCounts(tx, id);
    await forgetTable(tx, id);
  }
}

export async function dropDeletedTable(tx: Transaction, id: number): Promise<void> {
  await tx.run(sql`drop table ${tableSql(await lockDeletedTable(tx, id))}`);
  await forgetDroppedTables(tx);
}

/**
 * Clears all but the newest `keep` changes that can be undone, and returns how many entries went. Clearing all takes
 * the undone ones too, and with them a table that is set aside.
 */
export async function clearHistory(tx: Transaction, table: Table, keep: number): Promise<number> {
  if (table.id === null) return 0;
  const old = sql`id in (
    select id from tagwell.history where table_id = ${table.id} and not undone order by id desc offset ${keep})`;
  const cleared = await forgetEntries(tx, table.id, keep === 0 ? sql`true` : old);
  await (keep === 0 && isSetAside(table) ? dropDeletedTable(tx, table.id) : forgetDroppedTables(tx));
  return cleared;
}

/**
 * Clears history, and then rewrites what is left of it so that the disk gets the space back. Where this role may not,
 * or someone is at work, Postgres reuses the space for later history instead.
 */
export async function clearAndReclaim<Result>(
  { db, log, signal }: { db: Database; log: Logger; signal: AbortSignal },
  clear: Work<Result>,
): Promise<Result> {
  const result = await db.write(clear, signal);
  const rewrite = sql`set local lock_timeout = '500ms';
    cluster tagwell.history_cells using history_cells_step; cluster tagwell.history_rows using history_rows_step`;
  await db
    .write((tx) => tx.run(rewrite), signal)
    .catch((error: unknown) => log.warn({ err: error }, 'could not give the space of cleared history back'));
  return result;
}
