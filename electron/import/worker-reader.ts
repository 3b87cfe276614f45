import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { cancelled, fromFailure, TagwellError } from '../../shared/errors';
import type { ScanJob } from './infer/scan';
import { localReader, type Reader } from './reader';
import type { WorkerMessage, WorkerTask } from './worker-messages';

/** How far a worker may run ahead of Postgres, in batches. It bounds the memory between them. */
const ITEMS_AHEAD = 4;

async function* runWorker<Item>(path: string, task: WorkerTask, signal: AbortSignal | undefined): AsyncGenerator<Item> {
  const worker = new Worker(path, { workerData: task });
  const ended = new AbortController();
  worker.once('exit', () => ended.abort());
  // The loop below reports a crash. One after the loop has been left must not end the app.
  worker.on('error', () => {});
  try {
    const messages = on(worker, 'message', { signal: signal ? AbortSignal.any([signal, ended.signal]) : ended.signal });
    for (let ahead = 0; ahead < ITEMS_AHEAD; ahead++) worker.postMessage(null);
    for await (const [message] of messages as AsyncIterable<[WorkerMessage<Item>]>) {
      if ('done' in message) return;
      if ('failure' in message) throw fromFailure(message.failure);
      yield message.item;
      worker.postMessage(null);
    }
  } catch (error) {
    if (signal?.aborted) throw cancelled();
    if (error instanceof TagwellError) throw error;
    const remedy = 'Nothing was imported. Try again, and if it happens again, report it together with the log.';
    throw new TagwellError('bug', 'The part of Tagwell that reads files stopped unexpectedly.', remedy, {
      cause: error,
    });
  } finally {
    await worker.terminate();
  }
}

/** Reads in a worker thread, so that the window's process never stalls. `path` is the built `worker.ts`. */
export function workerReader(path: string): Reader {
  return {
    scan: (job, signal) => runWorker(path, { kind: 'scan', job }, signal),
    encode: (job, signal) => runWorker(path, { kind: 'encode', job }, signal),
  };
}

/** From this size on, a scan takes longer than starting a thread for it. */
const LARGE_BYTES = 32 * 1024 * 1024;

/** Reads in the calling thread, but scans a large file beside it, so that both passes can run at once. */
export function readerBeside(path: string): Reader {
  const isLarge = ({ sources }: ScanJob): boolean => sources.some(({ bytes }) => bytes >= LARGE_BYTES);
  return { ...localReader, scan: (job, signal) => (isLarge(job) ? workerReader(path) : localReader).scan(job, signal) };
}
