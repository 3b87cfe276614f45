import { isDeepStrictEqual } from 'node:util';
import { TagwellError } from '../../shared/errors';
import type { ImportRequest, ImportResult } from '../../shared/imports';
import type { Transaction } from '../postgres/database';
import { sqlState } from '../postgres/explain';
import { ENTRY_TOO_LARGE } from '../tag-index/tag-index';
import { assertUnchanged } from './load/encode';
import { type Batch, type LoadJob, loadJob } from './load/job';
import { findDestination } from './plan/destination';
import { findObstacle } from './plan/obstacles';
import type { Plan } from './plan/plan';
import { type ImportTools, planRequest } from './prepare';
import { altersTable } from './write/reshape';
import { loadTable } from './write/table';

/** The rest of the file called for other columns than its opening did, or the table has changed since. */
class Misjudged extends Error {}

function isSameLoad(a: Plan, b: Plan): boolean {
  const loadOf = (plan: Plan): unknown => [loadJob(plan), altersTable(plan)];
  return isDeepStrictEqual(loadOf(a), loadOf(b));
}

/** A table that exists must be Tagwell's own, and stay as it is: one that is altered or emptied keeps its readers waiting. */
function mayStartEarly(guess: Plan): boolean {
  const { scan, mode, destination } = guess;
  if (scan.complete || findObstacle(guess)) return false;
  if (mode === 'create') return true;
  return destination.table?.own === true && mode !== 'replace' && scan.census.records > 0 && !altersTable(guess);
}

async function assertSameDestination(tx: Transaction, { request, destination }: Plan): Promise<void> {
  if (!destination.table) return;
  if (!isDeepStrictEqual(await findDestination(tx, { ...request, table: destination.label }), destination))
    throw new Misjudged();
}

/**
 * Starts to load with the types of a file's opening, while the scan reads on. The load is committed only if the whole
 * file bears those types out. Gives the result, or else the whole file's plan, with nothing written.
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
  if (!mayStartEarly(guess)) return whole;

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
    return await tools.db.write(async (tx) => {
      await assertSameDestination(tx, guess);
      return loadTable(tx, load);
    }, tools.signal);
  } catch (error) {
    // An index refuses a very long tag, which the load can come to before the scan does.
    const mayBeMisjudged = sqlState(error instanceof TagwellError ? error.cause : error) === ENTRY_TOO_LARGE;
    if (!(error instanceof Misjudged || mayBeMisjudged)) throw error;
    isLoading = false;
    return await whole;
  } finally {
    stop.abort();
  }
}
