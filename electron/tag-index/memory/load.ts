import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { type Field, ROW_COLUMN, type Table } from '../../../shared/tables';
import type { Database, Transaction } from '../../postgres/database';
import { join, type Sql, sql } from '../../postgres/sql';
import { aliasedSql, cellSql, columnSql } from '../../tables/fragments';
import { type Batch, type Segment, type SegmentBuilder, segmentBuilder } from './segment';

const ROWS_IN_A_BATCH = 25_000;

const row = columnSql({ name: ROW_COLUMN });

function areLists(fields: readonly Field[]): boolean[] {
  return fields.map(({ type }) => type === 'text[]');
}

/** Postgres joins the rows into a few texts, so that the main thread only passes them on. */
async function readBatch(
  tx: Transaction,
  table: Table,
  fields: readonly Field[],
  where: Sql,
): Promise<{ batch: Batch; last: string } | undefined> {
  const lists = [row, ...fields.map(cellSql)].map((value) => sql`json_agg(${value})::text`);
  const query = sql`
    select max(${row})::text, ${join(lists)} from (
      select ${join([row, ...fields.map(columnSql)])} from ${aliasedSql(table)} where ${where}
      order by ${row} limit ${ROWS_IN_A_BATCH}) t
    having count(*) > 0`;
  for await (const [found] of tx.batches<[string, ...Batch]>(query, 2)) {
    if (found) return { last: found[0], batch: found.slice(1) };
  }
  return undefined;
}

/** Those of a few rows that exist. */
export async function loadRows(
  tx: Transaction,
  table: Table,
  fields: readonly Field[],
  rowNumbers: readonly number[],
): Promise<Segment> {
  const builder = segmentBuilder(areLists(fields));
  const found =
    rowNumbers.length > 0 && (await readBatch(tx, table, fields, sql`${row} = any(${rowNumbers}::bigint[])`));
  if (found) builder.add(found.batch);
  return builder.finish();
}

function builderIn(worker: Worker): SegmentBuilder {
  const crashed = new Promise<never>((_, reject) => worker.on('error', reject));
  crashed.catch(() => {});
  const ask = async (message: Batch | null): Promise<Segment> => {
    worker.postMessage(message);
    return (await Promise.race([once(worker, 'message'), crashed]))[0];
  };
  return { add: async (batch) => void (await ask(batch)), finish: () => ask(null) };
}

/**
 * All rows. Each batch has a transaction of its own, so nobody who alters the table has to wait for the rest. The caller
 * has to catch up with what was written meanwhile. `workerPath` is the built `worker.ts`.
 */
export async function loadTable(
  database: Database,
  table: Table,
  fields: readonly Field[],
  workerPath?: string,
): Promise<Segment> {
  const worker = workerPath === undefined ? null : new Worker(workerPath, { workerData: areLists(fields) });
  const builder = worker ? builderIn(worker) : segmentBuilder(areLists(fields));
  const read = (where: Sql): ReturnType<typeof readBatch> => database.read((tx) => readBatch(tx, table, fields, where));
  try {
    for (let found = await read(sql`true`); found; ) {
      [found] = await Promise.all([read(sql`${row} > ${found.last}::bigint`), builder.add(found.batch)]);
    }
    return await builder.finish();
  } finally {
    await worker?.terminate();
  }
}
