import type { Change } from '../../history/change';
import type { Transaction } from '../../postgres/database';
import type { Plan } from '../plan/plan';
import type { Batch, LoadJob } from './job';

/** One table's import while it is being written. */
export interface Loading {
  tx: Transaction;
  change: Change;
  plan: Plan;
  encode(job: LoadJob): AsyncIterable<Batch>;
}

export interface RowCounts {
  added: number;
  changed: number;
}
