import type pg from 'pg';
import { cancelled, TagwellError } from '../../shared/errors';
import { errorCode } from '../app/file-errors';
import type { Logger } from '../app/log';
import { type Begun, begin } from './begin';
import { type Connect, connectClient, hangUp, isDirect } from './client';
import { keepClients, type Loan } from './clients';
import { type Ask, commit } from './commit';
import { type Database, StaleSnapshot, type Work } from './database';
import { connectionLost, explainPostgresError, isConnectionLoss, sqlState } from './explain';
import { CURRENT_VERSION, migrate, migrateForNow } from './migrate';
import { HAND_TO_TEAM } from './team';
import { transactionOn } from './transaction';

export interface DatabaseOptions {
  /** Where to connect, or a function that does. */
  config: pg.ClientConfig | Connect;
  readOnly?: boolean;
  log: Logger;
  /** Called when a connection fails or is found dead. */
  onTrouble?: () => void;
}

type Purpose = 'read' | 'write' | 'rehearse';

const MOST_SNAPSHOTS = 5;
const MOST_CONNECTIONS = 8;
const CANCEL_EVERY_MS = 500;
const CANCELS_BEFORE_HANGING_UP = 6;

/** Connects on first use. */
export function openDatabase({ config, readOnly = false, log, onTrouble }: DatabaseOptions): Database {
  const connect = typeof config === 'function' ? config : () => connectClient(config);
  const clients = keepClients(connect, MOST_CONNECTIONS, onTrouble);
  // Apart, so that a cancellation never waits behind the work that it is to stop.
  const spare = keepClients(connect, 1);
  let lastVersion = 0;
  let mayUpgrade = !readOnly;

  const ask: Ask = async (text, values) => {
    const { client, giveBack } = await spare.borrow();
    const timer = setTimeout(hangUp, 3000, client);
    const answer = client.query(text, values).finally(() => clearTimeout(timer));
    giveBack(await stateAfter(answer));
    return answer;
  };

  /** Begins with the bookkeeping up to date. A reader creates none, and does without one that it cannot upgrade. */
  async function beginUpToDate(client: pg.Client, purpose: Purpose): Promise<Begun> {
    const writes = purpose !== 'read';
    const begun = await begin(client, writes, lastVersion > 0);
    lastVersion = begun.version;
    if (begun.version === CURRENT_VERSION || !(writes || (begun.version > 0 && mayUpgrade))) return begun;
    if (purpose === 'rehearse' && begun.version === 0) {
      await migrateForNow(client);
      return { ...begun, version: CURRENT_VERSION };
    }
    await client.query('rollback');
    await migrate(client).catch((error: unknown) => {
      if (writes || isConnectionLoss(error)) throw error;
      log.warn({ err: error }, 'reading without the bookkeeping, which could not be upgraded');
      mayUpgrade = false;
    });
    lastVersion = CURRENT_VERSION;
    return begin(client, writes, true);
  }

  async function borrowAndBegin(purpose: Purpose, signal?: AbortSignal): Promise<Loan & { begun: Begun }> {
    const loan = await clients.borrow(signal);
    try {
      return { ...loan, begun: await beginUpToDate(loan.client, purpose) };
    } catch (error) {
      loan.giveBack('broken');
      // None of the work has been done, so a connection that died while idle costs the user nothing.
      if (!loan.reused || !isConnectionLoss(error)) throw error;
      clients.dropIdle();
      spare.dropIdle();
      return borrowAndBegin(purpose, signal);
    }
  }

  async function transact<Result>(purpose: Purpose, work: Work<Result>, signal?: AbortSignal): Promise<Result> {
    const { client, giveBack, begun } = await borrowAndBegin(purpose, signal);
    let result: Result;
    try {
      const hasBookkeeping = begun.version === CURRENT_VERSION;
      const facts = { database, hasBookkeeping, writes: purpose !== 'read', snapshot: begun.snapshot ?? null };
      const tx = transactionOn(client, facts, isDirect(client, begun.pid), signal);
      result = await cancellable(() => work(tx), client, begun, signal);
      if (begun.inTeam && purpose === 'write') await client.query(HAND_TO_TEAM);
    } catch (error) {
      // The code alone would not tell the server's socket from a closed standard output.
      const socketBroke = errorCode(error) === 'EPIPE' && client.connection.stream.errored === error;
      giveBack(await rollBack(client));
      if (signal?.aborted) throw cancelled();
      throw socketBroke ? connectionLost(error) : error;
    }
    if (purpose === 'rehearse') {
      giveBack(await rollBack(client));
      return result;
    }
    const committing = commit(client, begun, ask);
    giveBack((await committing.catch(() => null)) === 'answered' ? 'sound' : 'broken');
    await committing;
    return result;
  }

  /** A cancellation that falls between two statements is lost, so it is repeated until the work has ended. */
  async function cancellable<Result>(
    work: () => Promise<Result>,
    client: pg.Client,
    { pid, began }: Begun,
    signal?: AbortSignal,
  ): Promise<Result> {
    let timer: NodeJS.Timeout | undefined;
    const cancel = (tries: number): void => {
      timer = setTimeout(() => (tries > 1 ? cancel(tries - 1) : hangUp(client)), CANCEL_EVERY_MS);
      // The process may serve someone else by now, so the transaction's start must match too.
      ask('select pg_cancel_backend(pid) from pg_stat_activity where pid = $1 and xact_start = $2', [pid, began]).catch(
        (err: unknown) => log.debug({ err }, 'could not cancel a statement'),
      );
    };
    const onAbort = (): void => cancel(CANCELS_BEFORE_HANGING_UP);
    if (signal?.aborted) throw cancelled();
    signal?.addEventListener('abort', onAbort);
    try {
      const result = await work();
      if (signal?.aborted) throw cancelled();
      return result;
    } finally {
      signal?.removeEventListener('abort', onAbort);
      clearTimeout(timer);
    }
  }

  function explain(error: unknown): never {
    const explained = explainPostgresError(error);
    if (explained instanceof TagwellError && explained.kind === 'connection') onTrouble?.();
    if (sqlState(error)) log.info({ err: error }, 'Postgres reported an error');
    throw explained;
  }

  async function read<Result>(work: Work<Result>, signal?: AbortSignal): Promise<Result> {
    for (let snapshots = 0; snapshots < MOST_SNAPSHOTS; snapshots++) {
      try {
        return await transact('read', work, signal);
      } catch (error) {
        if (!(error instanceof StaleSnapshot)) explain(error);
      }
    }
    throw new TagwellError('locked', 'Someone else keeps altering this table.', 'Try again when they have finished.');
  }

  async function write<Result>(purpose: Purpose, work: Work<Result>, signal?: AbortSignal): Promise<Result> {
    // Every transaction on such a connection is a read-only one, so Postgres refuses whatever gets past this.
    if (readOnly) {
      throw new TagwellError('read-only', 'This connection is read-only.', 'Use a connection that allows changes.');
    }
    return transact(purpose, work, signal).catch(explain);
  }

  const database: Database = {
    readOnly,
    read,
    write: (work, signal) => write('write', work, signal),
    rehearse: (work, signal) => write('rehearse', work, signal),
    async close() {
      await clients.close();
      await spare.close();
    },
  };
  return database;
}

function stateAfter(statement: Promise<unknown>): Promise<'sound' | 'broken'> {
  return statement.then(
    () => 'sound',
    () => 'broken',
  );
}

/** A COPY that the work left open would hold the rollback up for ever, and hanging up takes everything back too. */
async function rollBack(client: pg.Client): Promise<'sound' | 'broken'> {
  const timer = setTimeout(hangUp, 2000, client);
  return stateAfter(client.query('rollback')).finally(() => clearTimeout(timer));
}
