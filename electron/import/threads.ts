import { Worker } from 'node:worker_threads';

/** From this size on, a scan takes longer than starting a thread for it. */
export const LARGE_BYTES: number = 32 * 1024 * 1024;

/** Gives out worker threads that wait for their task. */
export interface Threads {
  /** Starts the next thread now, so that it loads its code while the caller does other work. It need not be taken. */
  startAhead(): void;
  take(): Worker;
}

/** `path` is the built `worker.ts`. */
export function threadsOf(path: string): Threads {
  const waiting = new Set<Worker>();
  // Whoever takes a thread reports its crash. One before or after that must not end the app.
  const start = (): Worker => new Worker(path).on('error', () => {});
  return {
    startAhead() {
      const worker = start().once('exit', () => waiting.delete(worker));
      worker.unref();
      waiting.add(worker);
    },
    take() {
      const [worker = start()] = waiting;
      waiting.delete(worker);
      worker.ref();
      return worker;
    },
  };
}
