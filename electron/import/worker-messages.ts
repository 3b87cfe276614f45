import type { Failure } from '../../shared/errors';
import type { ScanJob } from './infer/scan';
import type { LoadJob } from './load/job';

/** The first message to a worker. It then sends one item for each further message that it gets. */
export type WorkerTask = { kind: 'scan'; job: ScanJob } | { kind: 'encode'; job: LoadJob };

export type WorkerMessage<Item> = { item: Item } | { done: true } | { failure: Failure };
