import { isDeepStrictEqual } from 'node:util';
import type { ImportRequest, ImportResult } from '../../shared/imports';
import { assertUnchanged } from './load/encode';
import { type Batch, type LoadJob, loadJob } from './load/job';
import { findObstacle } from './plan/obstacles';
import type { Plan } from './plan/plan';
import { type ImportTools, planRequest } from './prepare';
import { loadTable } from './write/table';

/** The rest of the file called for other columns than its opening did. */
class Misjudged extends Error {}

function isSameLoad(a: Plan, b: Plan): boolean {
  return isDeepStrictEqual(loadJob(a, 1, false), loadJob(b, 1, false));
}

/**
 * Starts to load a new table with the types of a file's opening, while the scan reads on. The load is committed only
 * if the whole file bears those types out. Gives the result, or else the whole file's plan, with nothing written.
 */
export async function loadWithHeadStart(
  tools: ImportTools,
  request: ImportRequest,
  encode: (job: LoadJob) => AsyncIterable<Batch>,
  onWaiting: (plan: Plan) => void,
): Promise<ImportResult | Plan> {
  const stop = new AbortController();
  const signal = tools.signal ? AbortSignal.any([tools.signal, stop.signal]) : stop.signal;
  let latest: Plan | undefined;
  let isLoading = false;
  let onFirst = (_: Plan): void => {};
  const first = new Promise<Plan>((resolve) => {
    onFirst = resolve;
  });
  const whole = planRequest({ ...tools, signal }, request, (plan) => {
    latest = plan;
    onFirst(plan);
    if (!isLoading) onWaiting(plan);
  });
  whole.catch(() => {
    latest = undefined;
  });

  const guess = await Promise.race([first, whole]);
  if (guess.scan.complete || guess.mode !== 'create' || findObstacle(guess)) return whole;

  async function* encodeWhileBorneOut(job: LoadJob): AsyncGenerator<Batch> {
    let compared = guess;
    try {
      for await (const batch of encode(job)) {
        if (!latest || (latest !== compared && !isSameLoad(guess, latest))) throw new Misjudged();
        compared = latest;
        yield batch;
      }
    } catch (cause) {
      // A real fault in the file stops the scan as well, and is reported from there.
      throw new Misjudged(undefined, { cause });
    }
    const plan = await whole;
    if (findObstacle(plan) || !isSameLoad(guess, plan)) throw new Misjudged();
    for (const { source } of job.readings) await assertUnchanged(source);
  }

  try {
    isLoading = true;
    const load = { plan: guess, settled: () => whole, encode: encodeWhileBorneOut };
    return await tools.db.write((tx) => loadTable(tx, load), tools.signal);
  } catch (error) {
    if (!(error instanceof Misjudged)) throw error;
    isLoading = false;
    return await whole;
  } finally {
    stop.abort();
  }
}
