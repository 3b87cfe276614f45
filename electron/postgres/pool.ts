import pg from 'pg';
import { cancelled, TagwellError } from '../../shared/errors';
import type { Logger } from '../app/log';
import type { Database, Work } from './database';
import { explainPostgresError } from './explain';
import { CURRENT_VERSION, migrate, storedVersion } from './migrate';
import { transactionOn } from './transaction';

export interface DatabaseOptions {
  config: pg.PoolConfig;
  readOnly?: boolean;
  log: Logger;
}

const SETTINGS = `set local timezone = 'UTC'; set local datestyle = 'ISO, YMD'; set local extra_float_digits = 3;
  set local lock_timeout = '5s'; set local jit = off`;

const { builtins } = pg.types;
const types = new pg.TypeOverrides();
types.setTypeParser(builtins.INT8, Number);
for (const type of [builtins.DATE, builtins.TIMESTAMP, builtins.TIMESTAMPTZ]) types.setTypeParser(type, String);

interface Backend {
  pid: number;
  began: string;
}

/** Connects on first use. */
export function openDatabase({ config, readOnly = false, log }: DatabaseOptions): Database {
  const newPool = (max: number): pg.Pool =>
    new pg.Pool({ application_name: 'tagwell', ...config, max, types })
      .on('error', (error) => log.warn({ err: error }, 'an idle connection failed'))
      // A client in use reports a failure through its query, but would also end the process without a listener.
      .on('connect', (client) => client.on('error', () => {}));
  const pool = newPool(8);
  // Apart, so that a cancellation never waits behind the work that it is to stop.
  const cancelPool = newPool(1);

  function cancel({ pid, began }: Backend): Promise<unknown> {
    // Behind a pooler the process may serve someone else by now, so the transaction's start must match too.
    return cancelPool
      .query('select pg_cancel_backend(pid) from pg_stat_activity where pid = $1 and xact_start = $2', [pid, began])
      .catch((error: unknown) => log.warn({ err: error }, 'could not cancel a statement'));
  }

  async function transact<Result>(writes: boolean, work: Work<Result>, signal?: AbortSignal): Promise<Result> {
    const client = await pool.connect();
    let cancelling: Promise<unknown> | undefined;
    let onAbort = (): void => {};
    let broken = false;
    try {
      let version = await storedVersion(client);
      if (version !== CURRENT_VERSION && (writes || (version > 0 && !readOnly))) version = await migrate(client);
      const mode = writes ? 'isolation level read committed' : 'isolation level repeatable read, read only';
      const results = await client.query(`begin ${mode}; ${SETTINGS}; select pg_backend_pid() as pid, now() as began`);
      const backend: Backend = [results].flat().at(-1)?.rows[0];
      onAbort = () => {
        cancelling = cancel(backend);
      };
      signal?.addEventListener('abort', onAbort);
      const result = await work(transactionOn(client, database, version === CURRENT_VERSION, signal));
      signal?.removeEventListener('abort', onAbort);
      if (signal?.aborted) throw cancelled();
      await client.query('commit');
      return result;
    } catch (error) {
      await cancelling;
      await client.query('rollback').catch(() => {
        broken = true;
      });
      throw error;
    } finally {
      signal?.removeEventListener('abort', onAbort);
      client.release(broken);
    }
  }

  const explained = <Result>(result: Promise<Result>, signal?: AbortSignal): Promise<Result> =>
    result.catch((error: unknown) => {
      throw signal?.aborted ? cancelled() : explainPostgresError(error);
    });

  const database: Database = {
    readOnly,
    read: (work, signal) => explained(transact(false, work, signal), signal),
    async write(work, signal) {
      if (readOnly) {
        throw new TagwellError('read-only', 'This connection is read-only.', 'Use a connection that allows changes.');
      }
      return explained(transact(true, work, signal), signal);
    },
    async close() {
      await Promise.all([pool.end(), cancelPool.end()]);
    },
  };
  return database;
}
