import type pg from 'pg';
import { cancelled } from '../../shared/errors';
import { type Connect, hangUp } from './client';

export interface Loan {
  client: pg.Client;
  /** It has been idle, so the other end may have gone since. */
  reused: boolean;
  giveBack(state: 'sound' | 'broken'): void;
}

export interface Clients {
  borrow(signal?: AbortSignal): Promise<Loan>;
  /** Forgets the idle connections. When one turns out dead, so are the others as a rule. */
  dropIdle(): void;
  /** Waits for the borrowed ones to come back. */
  close(): Promise<void>;
}

const IDLE_MS = 60_000;

/**
 * Keeps up to `most` connections for reuse. pg's own pool cannot try a connection again without TLS, start the
 * embedded server first, or stop waiting when the caller has given up.
 */
export function keepClients(connect: Connect, most: number, onIdleLoss: () => void = () => {}): Clients {
  const idle = new Map<pg.Client, NodeJS.Timeout>();
  const waiting = new Set<() => void>();
  let lent = 0;
  let closed = false;

  const nextReturn = (): Promise<void> => new Promise((resolve) => waiting.add(resolve));

  function takeIdle(client: pg.Client): boolean {
    clearTimeout(idle.get(client));
    return idle.delete(client);
  }

  function freePlace(): void {
    lent--;
    for (const wake of waiting) wake();
    waiting.clear();
  }

  function lend(client: pg.Client, reused: boolean): Loan {
    const giveBack: Loan['giveBack'] = (state) => {
      if (state === 'broken') hangUp(client);
      else idle.set(client, setTimeout(() => takeIdle(client) && client.end(), IDLE_MS).unref());
      freePlace();
    };
    return { client, reused, giveBack };
  }

  async function open(): Promise<Loan> {
    try {
      const client = await connect();
      client.on('error', () => {
        if (!takeIdle(client)) return;
        hangUp(client);
        onIdleLoss();
      });
      return lend(client, false);
    } catch (error) {
      freePlace();
      throw error;
    }
  }

  return {
    async borrow(signal) {
      while (lent >= most) await unlessAborted(nextReturn(), signal);
      if (closed || signal?.aborted) throw cancelled();
      lent++;
      const latest = [...idle.keys()].at(-1);
      if (latest && takeIdle(latest)) return lend(latest, true);
      const opening = open();
      return unlessAborted(opening, signal).catch((error: unknown) => {
        opening.then((loan) => loan.giveBack('sound')).catch(() => {});
        throw error;
      });
    },
    dropIdle() {
      for (const client of idle.keys()) if (takeIdle(client)) hangUp(client);
    },
    async close() {
      closed = true;
      while (lent > 0) await nextReturn();
      await Promise.all([...idle.keys()].filter(takeIdle).map(sayGoodbye));
    },
  };
}

async function sayGoodbye(client: pg.Client): Promise<void> {
  const timer = setTimeout(hangUp, 1000, client);
  await client.end();
  clearTimeout(timer);
}

function unlessAborted<Result>(result: Promise<Result>, signal?: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(cancelled());
    if (signal?.aborted) giveUp();
    signal?.addEventListener('abort', giveUp);
    result.then(resolve, reject).finally(() => signal?.removeEventListener('abort', giveUp));
  });
}
