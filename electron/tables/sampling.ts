import type { TableRef } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { sql } from '../postgres/sql';
import { tableSql } from './fragments';

/** In the planner's units: about what it takes to read 20,000 rows. */
const MOST_STARTUP_COST = 500;

/** False for a view that must first group or sort many rows before it can give any. */
export async function startsQuickly(tx: Transaction, view: TableRef): Promise<boolean> {
  type Explained = { 'QUERY PLAN': [{ Plan: { 'Total Cost': number } }] };
  const explained = await tx
    .attempt(() => tx.one<Explained>(sql`explain (format json) select * from ${tableSql(view)} limit 1`))
    // A view that fails when it is read can still be described.
    .catch(() => null);
  return explained !== null && explained['QUERY PLAN'][0].Plan['Total Cost'] <= MOST_STARTUP_COST;
}
