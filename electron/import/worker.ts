import { on } from 'node:events';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { TagwellError, toFailure } from '../../shared/errors';
import { localReader } from './reader';
import type { WorkerMessage, WorkerTask } from './worker-messages';

async function serve(port: MessagePort): Promise<void> {
  const requests = on(port, 'message');
  const [task]: [WorkerTask] = (await requests.next()).value;
  const send = (message: WorkerMessage<unknown>, transfer: ArrayBuffer[] = []): void =>
    port.postMessage(message, transfer);
  try {
    for await (const item of task.kind === 'scan' ? localReader.scan(task.job) : localReader.encode(task.job)) {
      await requests.next();
      send({ item }, 'rows' in item ? [item.rows.buffer] : []);
    }
    send({ done: true });
  } catch (error) {
    // A bug ends the thread, and reaches the main one with its stack.
    if (!(error instanceof TagwellError)) throw error;
    send({ failure: toFailure(error) });
  }
}

if (parentPort) void serve(parentPort);
