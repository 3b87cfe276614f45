import { pipeline } from 'node:stream/promises';
import type { Transaction } from '../../postgres/database';
import { type Sql, sql } from '../../postgres/sql';
import { addTagCounts } from '../../tag-index/tag-index';
import { COPY_HEADER, COPY_TRAILER } from './copy-buffer';
import type { Batch, LoadProblem, TagCounts } from './job';

export interface CopyTarget {
  tableId: number;
  /** The table, with its columns if the rows do not have them all. */
  into: Sql;
  /** The table is new in this transaction, so its rows can be written as already visible to all. */
  freeze: boolean;
  /** Stores the problems `p`: `row`, `field`, `original`, `reason`, `file`, `line`. */
  storeProblems(problems: Sql): Promise<unknown>;
}

/** A connection does one thing at a time, so COPY pauses whenever this much waits to be stored beside the rows. */
const MOST_WAITING_BYTES = 8 * 1024 * 1024;
const ENTRY_BYTES = 200;

/** Streams batches into a table, and stores their problems and tag counts. */
export async function copyBatches(tx: Transaction, target: CopyTarget, batches: AsyncIterable<Batch>): Promise<void> {
  const iterator = batches[Symbol.asyncIterator]();
  let problems: LoadProblem[][] = [];
  let tagCounts: TagCounts[] = [];
  let done = false;

  async function* rowsUntilPause(): AsyncGenerator<Uint8Array> {
    yield COPY_HEADER;
    for (let waiting = 0; waiting < MOST_WAITING_BYTES; ) {
      const next = await iterator.next();
      done = next.done === true;
      if (next.done) break;
      const batch = next.value;
      problems.push(batch.problems);
      tagCounts.push(...batch.tagCounts);
      for (const { original } of batch.problems) waiting += ENTRY_BYTES + original.length;
      for (const { tags } of batch.tagCounts) waiting += ENTRY_BYTES * tags.length;
      if (batch.rows.length > 0) yield Buffer.from(batch.rows.buffer, batch.rows.byteOffset, batch.rows.length);
    }
    yield COPY_TRAILER;
  }

  try {
    while (!done) {
      const options = target.freeze ? sql`format binary, freeze` : sql`format binary`;
      await pipeline(rowsUntilPause, tx.copyIn(sql`copy ${target.into} from stdin (${options})`));
      await storeProblems(target, problems.flat());
      for (const counts of tagCounts) await addTagCounts(tx, target.tableId, counts);
      [problems, tagCounts] = [[], []];
    }
  } finally {
    await iterator.return?.();
  }
}

async function storeProblems(target: CopyTarget, problems: readonly LoadProblem[]): Promise<void> {
  if (problems.length === 0) return;
  const all = (key: keyof LoadProblem): unknown[] => problems.map((problem) => problem[key]);
  await target.storeProblems(sql`unnest(${all('row')}::bigint[], ${all('field')}::text[], ${all('original')}::text[],
      ${all('reason')}::text[], ${all('file')}::text[], ${all('line')}::bigint[]) as p (row, field, original, reason, file, line)`);
}
