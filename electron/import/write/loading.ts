import type { Change } from '../../history/change';
import type { Transaction } from '../../postgres/database';
import { sql } from '../../postgres/sql';
import { tableSql } from '../../tables/fragments';
import type { Batch, LoadJob } from '../load/job';
import type { Plan } from '../plan/plan';

/** A rehearsal's sample has as many lines of each kind as a person would look through. */
export const MOST_LINES = 500;

export interface Load {
  plan: Plan;
  /** If `plan` is from a scan that still goes on, the plan of the whole. It is known once all is encoded. */
  settled?(): Promise<Plan>;
  encode(job: LoadJob): AsyncIterable<Batch>;
}

/** One table's import while it is being written. */
export interface Loading extends Load {
  tx: Transaction;
  change: Change;
  /** All will be taken back, so what only takes time is left out, and a sample of the differences is taken. */
  isRehearsal?: boolean;
}

export async function settledPlan({ plan, settled }: Load): Promise<Plan> {
  return settled ? settled() : plan;
}

/** Tells the planner of the rows that an own table has now. One mended record, which comes from no file, does not matter. */
export async function renewStatistics({ tx, change: { table }, plan, isRehearsal }: Loading): Promise<void> {
  if (table.own && !isRehearsal && plan.request.files.length > 0) await tx.run(sql`analyze ${tableSql(table)}`);
}
