import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import type { Client } from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import Cursor from 'pg-cursor';
import { cancelled } from '../../shared/errors';
import { hangUp } from './client';
import type { Transaction } from './database';
import { sqlState } from './explain';
import { type Sql, sql } from './sql';

const planNames = new Map<string, string>();

function planName(text: string): string {
  const name = planNames.get(text) ?? `tagwell_${planNames.size}`;
  planNames.set(text, name);
  return name;
}

/** Wraps a client on which a transaction has begun. */
export function transactionOn(
  client: Client,
  facts: Pick<Transaction, 'database' | 'hasBookkeeping' | 'writes' | 'snapshot'>,
  keepsPlans: boolean,
  signal?: AbortSignal,
): Transaction {
  const prepare = (query: Sql): { text: string; values: unknown[] } => {
    if (signal?.aborted) throw cancelled();
    return query.toQuery();
  };
  const tx: Transaction = {
    ...facts,
    async rows<Row>(query: Sql) {
      return (await client.query(prepare(query))).rows as Row[];
    },
    async one<Row>(query: Sql) {
      const [row] = await tx.rows<Row>(query);
      if (row === undefined) throw new Error('a query that must give a row gave none');
      return row;
    },
    async routine<Row>(query: Sql) {
      const { text, values } = prepare(query);
      return (await client.query({ text, values, name: keepsPlans ? planName(text) : undefined })).rows as Row[];
    },
    async run(query) {
      return (await client.query(prepare(query))).rowCount ?? 0;
    },
    async *batches<Row extends unknown[]>(query: Sql, size: number) {
      const { text, values } = prepare(query);
      const cursor = client.query(new Cursor<Row>(text, values, { rowMode: 'array' }));
      // A cursor whose read failed has already ended, and closing it would wait for ever on a lost connection.
      let open = false;
      try {
        for (let rows = await cursor.read(size); rows.length > 0; rows = await cursor.read(size)) {
          open = true;
          yield rows;
          if (signal?.aborted) throw cancelled();
          open = false;
        }
      } finally {
        if (open) await closeCursor(cursor, client);
      }
    },
    copyIn: (statement) => endingOnError(client.query(copyFrom(prepare(statement).text))),
    copyOut(statement) {
      const rows = endingOnError(client.query(copyTo(prepare(statement).text)));
      // Nothing else stops a server that is sending rows which nobody reads.
      return rows.on('close', () => rows.readableEnded || sqlState(rows.errored) || hangUp(client));
    },
    async attempt(work) {
      await tx.run(sql`savepoint attempt`);
      try {
        const result = await work();
        await tx.run(sql`release attempt`);
        return result;
      } catch (error) {
        await client.query('rollback to attempt; release attempt');
        throw error;
      }
    },
  };
  return tx;
}

/** A COPY stream reports a failure without ending, and would throw at the next write or with nobody listening. */
function endingOnError<Stream extends Readable | Writable>(stream: Stream): Stream {
  stream.on('error', (error: Error) => stream.destroy(error));
  return stream;
}

async function closeCursor(cursor: Cursor, client: Client): Promise<void> {
  const socket = client.connection.stream;
  if (socket.destroyed) return;
  const closed = new AbortController();
  await Promise.race([cursor.close(), once(socket, 'close', { signal: closed.signal })]).finally(() => closed.abort());
}
