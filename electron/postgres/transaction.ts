import type { ClientBase } from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import Cursor from 'pg-cursor';
import { cancelled } from '../../shared/errors';
import type { Database, Transaction } from './database';
import { type Sql, sql } from './sql';

/** Wraps a client on which a transaction has begun. */
export function transactionOn(
  client: ClientBase,
  database: Database,
  hasBookkeeping: boolean,
  signal?: AbortSignal,
): Transaction {
  const prepare = (query: Sql): { text: string; values: unknown[] } => {
    if (signal?.aborted) throw cancelled();
    return query.toQuery();
  };
  const tx: Transaction = {
    database,
    hasBookkeeping,
    async rows<Row>(query: Sql) {
      return (await client.query(prepare(query))).rows as Row[];
    },
    async one<Row>(query: Sql) {
      const [row] = await tx.rows<Row>(query);
      if (row === undefined) throw new Error('a query that must give a row gave none');
      return row;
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
        if (open) await cursor.close();
      }
    },
    copyIn: (statement) => client.query(copyFrom(prepare(statement).text)),
    copyOut: (statement) => client.query(copyTo(prepare(statement).text)),
    async attempt(work) {
      await tx.run(sql`savepoint attempt`);
      try {
        const result = await work();
        await tx.run(sql`release attempt`);
        return result;
      } catch (error) {
        await tx.run(sql`rollback to attempt; release attempt`);
        throw error;
      }
    },
  };
  return tx;
}
