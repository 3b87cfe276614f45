import type { Health } from '../../shared/calls/connections';
import { toFailure } from '../../shared/errors';
import type { Logger } from '../app/log';
import type { Database } from '../postgres/database';
import { LoginError } from './connect-errors';

export interface WatchedDatabase {
  database: Database;
  health(): Health;
  /** Tries the connection now. */
  check(): Promise<void>;
  close(): Promise<void>;
}

const CHECK_EVERY_MS = 15_000;
const FIRST_RETRY_MS = 250;
const SLOWEST_RETRY_MS = 5000;

/** Opens a database and keeps track of whether it answers. While it does not, it is tried again and again. */
export function watchDatabase(
  open: (onTrouble: () => void) => Database,
  onChange: () => void,
  log: Logger,
): WatchedDatabase {
  let health: Health = { state: 'connecting' };
  let checking: Promise<void> | undefined;
  let timer: NodeJS.Timeout | undefined;
  let retryIn = FIRST_RETRY_MS;
  let closed = false;
  const database = open(() => {
    if (health.state === 'connected') void check();
  });

  async function probe(): Promise<Health> {
    try {
      await database.read(async () => {});
      return { state: 'connected' };
    } catch (error) {
      if (health.state !== 'failed' && !closed) log.warn({ err: error }, 'the database cannot be used');
      const failure = toFailure(error);
      const mayPass = ['connection', 'locked', 'disk-full'].includes(failure.kind) && !(error instanceof LoginError);
      return { state: 'failed', failure, retrying: mayPass };
    }
  }

  function settle(found: Health): void {
    checking = undefined;
    if (closed) return;
    const changed = JSON.stringify(found) !== JSON.stringify(health);
    health = found;
    retryIn = found.state === 'failed' ? Math.min(SLOWEST_RETRY_MS, retryIn * 2) : FIRST_RETRY_MS;
    if (found.state !== 'failed') timer = setTimeout(check, CHECK_EVERY_MS).unref();
    else if (found.retrying) timer = setTimeout(check, retryIn).unref();
    if (changed) onChange();
  }

  function check(): Promise<void> {
    clearTimeout(timer);
    checking ??= probe().then(settle);
    return checking;
  }

  void check();
  return {
    database,
    check,
    health: () => health,
    close() {
      closed = true;
      clearTimeout(timer);
      return database.close();
    },
  };
}
