import { on } from 'node:events';
import { cancelled, fromFailure, TagwellError } from '../../shared/errors';
import type { ScanJob } from './infer/scan';
import { localReader, type Reader } from './reader';
import { LARGE_BYTES, type Threads } from './threads';
import type { WorkerMessage, WorkerTask } from './worker-messages';

/** How far a worker may run ahead of Postgres, in batches. It bounds the memory between them. */
const ITEMS_AHEAD = 4;

async function* runWorker<Item>(
  threads: Threads,
  task: WorkerTask,
  signal: AbortSignal | undefined,
): AsyncGenerator<Item> {
  const worker = threads.take();
  const ended = new AbortController();
  worker.once('exit', () => ended.abort());
  try {
    const messages = on(worker, 'message', { signal: signal ? AbortSignal.any([signal, ended.signal]) : ended.signal });
    worker.postMessage(task);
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

/** Reads in a worker thread, so that the window's process never stalls. */
export function workerReader(threads: Threads): Reader {
  return {
    scan: (job, signal) => runWorker(threads, { kind: 'scan', job }, signal),
    encode: (job, signal) => runWorker(threads, { kind: 'encode', job }, signal),
  };
}

/** Reads in the calling thread, but scans a large file beside it, so that both passes can run at once. */
export function readerBeside(threads: Threads): Reader {
  const isLarge = ({ sources }: ScanJob): boolean => sources.some(({ bytes }) => bytes >= LARGE_BYTES);
  return {
    ...localReader,
    scan: (job, signal) => (isLarge(job) ? workerReader(threads) : localReader).scan(job, signal),
  };
}
