import { cancelled } from '../../shared/errors';
import { type Scan, type ScanJob, scanFiles } from './infer/scan';
import { encodeFiles } from './load/encode';
import type { Batch, LoadJob } from './load/job';

/** The two passes over a file, wherever they run. */
export interface Reader {
  scan(job: ScanJob, signal?: AbortSignal): AsyncIterable<Scan>;
  encode(job: LoadJob, signal?: AbortSignal): AsyncIterable<Batch>;
}

async function* until<Item>(signal: AbortSignal | undefined, items: AsyncIterable<Item>): AsyncGenerator<Item> {
  for await (const item of items) {
    if (signal?.aborted) throw cancelled();
    yield item;
  }
}

/** Reads in the calling thread, which suits the command line, where nothing else waits for it. */
export const localReader: Reader = {
  scan: (job, signal) => until(signal, scanFiles(job)),
  encode: (job, signal) => until(signal, encodeFiles(job)),
};
