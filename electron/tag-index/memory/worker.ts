import { parentPort, workerData } from 'node:worker_threads';
import { arraysOf, type Batch, segmentBuilder } from './segment';

// Answers each batch once it is taken in. Null asks for the finished segment, whose arrays are handed over, not copied.
const builder = segmentBuilder(workerData);
parentPort?.on('message', (batch: Batch | null) => {
  if (batch) {
    builder.add(batch);
    return parentPort?.postMessage(null);
  }
  const segment = builder.finish();
  parentPort?.postMessage(
    segment,
    arraysOf(segment).map(({ buffer }) => buffer as ArrayBuffer),
  );
});
