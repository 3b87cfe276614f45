import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import type { RegisteredTable } from './registry';

/** The entry of a table's history that is being made. */
export interface Recording {
  tx: Transaction;
  table: RegisteredTable;
  entry: number;
}

/**
 * A bookkeeping table whose rows are opened and closed by entries of the history, and never rewritten. It has the
 * columns `table_id`, `is_open`, `opened_by` and `closed_by`. An undo then only has to switch its rows.
 */
export interface Ledger {
  /** Whether the entry opened or closed any row. */
  isTouchedSql(entry: number): Sql;
  replay(tx: Transaction, entry: number, undoing: boolean): Promise<void>;
  /** Removes what only an undo or a redo of these entries still needed. */
  forgetEntries(tx: Transaction, done: number[], undone: number[]): Promise<void>;
  forgetTable(tx: Transaction, tableId: number): Promise<void>;
}

export function ledger(table: Sql): Ledger {
  return {
    isTouchedSql: (entry) =>
      sql`(exists (select from ${table} where opened_by = ${entry}) or exists (select from ${table} where closed_by = ${entry}))`,
    async replay(tx, entry, undoing) {
      // A row that the entry both opened and closed is closed on either side of it.
      await tx.run(sql`
        update ${table} set is_open = ${undoing ? sql`opened_by` : sql`closed_by`} is distinct from ${entry}
        where opened_by = ${entry} or closed_by = ${entry}`);
    },
    async forgetEntries(tx, done, undone) {
      await tx.run(
        sql`delete from ${table} where opened_by = any (${undone}::bigint[]) or closed_by = any (${done}::bigint[])`,
      );
      await tx.run(sql`update ${table} set closed_by = null where closed_by = any (${undone}::bigint[])`);
    },
    async forgetTable(tx, tableId) {
      await tx.run(sql`delete from ${table} where table_id = ${tableId}`);
    },
  };
}
