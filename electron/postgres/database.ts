import type { Readable, Writable } from 'node:stream';
import type { Sql } from './sql';

/**
 * One open transaction. All work happens inside one, with nothing left on a pooler's session, so its transaction
 * mode is safe. Times are written in UTC and ISO style.
 *
 * A `bigint` in a result arrives as a number and `jsonb` arrives parsed, which suits counts and bookkeeping. Users'
 * values must be selected as text: see `cellSql`.
 */
export interface Transaction {
  /** The database that it runs in, as a key for caches. */
  readonly database: Database;
  /** Whether the `tagwell` schema is there to be read. Always true when writing. */
  readonly hasBookkeeping: boolean;
  /** Whether it is a writer's, which sees what others commit meanwhile. A reader's sees one snapshot. */
  readonly writes: boolean;
  /** Two readers with the same snapshot see the same: nothing was committed on the server between them. Null for a writer. */
  readonly snapshot: string | null;
  rows<Row>(query: Sql): Promise<Row[]>;
  /** For a query that always gives exactly one row. */
  one<Row>(query: Sql): Promise<Row>;
  /**
   * Like `rows`, for a query that most calls make with the same text, and that takes longer to plan than to run. The
   * server keeps its plan, unless a pooler stands in between.
   */
  routine<Row>(query: Sql): Promise<Row[]>;
  /** Returns the number of rows affected. Without parameters it may hold several statements. */
  run(query: Sql): Promise<number>;
  /** Streams a result through a cursor, each row as an array. */
  batches<Row extends unknown[]>(query: Sql, size: number): AsyncIterable<Row[]>;
  copyIn(statement: Sql): Writable;
  copyOut(statement: Sql): Readable;
  /** Runs `work` under a savepoint: if it throws, its writes are taken back and the transaction goes on. */
  attempt<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** Thrown by a reader, before it has given out anything, whose table was rewritten after its snapshot was taken. */
export class StaleSnapshot extends Error {}

export type Work<Result> = (tx: Transaction) => Promise<Result>;

/** Postgres's errors leave `read` and `write` as `TagwellError`s. The signal cancels the statement in Postgres. */
export interface Database {
  readonly readOnly: boolean;
  /** Sees one snapshot throughout, and creates nothing on the server. After a `StaleSnapshot` it starts again. */
  read<Result>(work: Work<Result>, signal?: AbortSignal): Promise<Result>;
  /** Sets up the bookkeeping first if need be. All of the work is committed, or none. It is never retried. */
  write<Result>(work: Work<Result>, signal?: AbortSignal): Promise<Result>;
  /** Does the work as a writer, and then takes all of it back, also the setting up of the bookkeeping. */
  rehearse<Result>(work: Work<Result>, signal?: AbortSignal): Promise<Result>;
  close(): Promise<void>;
}
