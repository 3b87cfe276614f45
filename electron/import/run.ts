import type { ImportProgress, ImportRequest, ImportResult } from '../../shared/imports';
import type { Transaction } from '../postgres/database';
import { takeTurns } from '../tables/locks';
import { loadWithHeadStart } from './head-start';
import type { Batch, LoadJob } from './load/job';
import { findDestination } from './plan/destination';
import { findObstacle } from './plan/obstacles';
import { type Plan, planImport } from './plan/plan';
import { type ImportTools, planRequest } from './prepare';
import { loadTable } from './write/table';

/** The share of the time that each stage usually takes. */
const SHARES = { reading: 0.2, loading: 0.45, finishing: 0.35 };

export function checked(plan: Plan): Plan {
  const obstacle = findObstacle(plan);
  if (obstacle) throw obstacle;
  return plan;
}

/** A scan takes time, in which the table may have changed, also by an earlier part of this import. Now it is locked. */
export async function replanned(tx: Transaction, { request, scan, destination }: Plan): Promise<Plan> {
  return checked(planImport(request, scan, await findDestination(tx, { ...request, table: destination.label })));
}

/** Imports each request into its table, all in one transaction: a failure or a cancellation leaves nothing behind. */
export async function runImport(
  tools: ImportTools,
  requests: readonly ImportRequest[],
  onProgress: (progress: ImportProgress) => void = () => {},
): Promise<ImportResult[]> {
  function onUnfinished(index: number, plan: Plan): void {
    // There is no point in reading on for a table that cannot be made.
    if (plan.mode === 'create' && plan.destination.table) checked(plan);
    const fraction = (SHARES.reading * (index + plan.scan.scanned)) / requests.length;
    onProgress({ stage: 'reading', fraction, records: plan.scan.census.records });
  }
  async function* encode(index: number, job: LoadJob): AsyncGenerator<Batch> {
    for await (const batch of tools.reader.encode(job, tools.signal)) {
      const done = index * (SHARES.loading + SHARES.finishing) + batch.fraction * SHARES.loading;
      const stage = batch.fraction < 1 ? 'loading' : 'finishing';
      if (!job.only) onProgress({ stage, fraction: SHARES.reading + done / requests.length, records: batch.records });
      yield batch;
    }
  }

  const plans: Plan[] = [];
  for (const [index, request] of requests.entries()) {
    const onPlan = onUnfinished.bind(null, index);
    const isOneFile = requests.length === 1 && request.files.length === 1;
    const outcome = isOneFile
      ? await loadWithHeadStart(tools, request, encode.bind(null, index), onPlan)
      : await planRequest(tools, request, onPlan);
    if ('added' in outcome) return [outcome];
    plans.push(checked(outcome));
  }

  return tools.db.write(async (tx) => {
    await takeTurns(
      tx,
      plans.map(({ destination }) => destination.ref),
    );
    const results: ImportResult[] = [];
    for (const [index, plan] of plans.entries()) {
      results.push(await loadTable(tx, { plan: await replanned(tx, plan), encode: encode.bind(null, index) }));
    }
    return results;
  }, tools.signal);
}
