import pg from 'pg';
import { onTestFinished } from 'vitest';
import { asAdmin, query } from './database';
import { eventually } from './processes';

/** A plain SQL client that has run these statements in a transaction, and holds their locks until `commit`. */
export async function holding(url, statements) {
  const client = new pg.Client(url);
  client.on('error', () => {});
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`begin; ${statements}`);
  return { commit: () => client.query('commit') };
}

/** Takes the steps while those locks are held. They must be few, since Tagwell does not wait long for a lock. */
export async function whileHolding(url, statements, steps) {
  const other = await holding(url, statements);
  await steps();
  await other.commit();
}

const WAITING = `from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;

/** Resolves once this many sessions wait for a lock in the database. */
export function untilWaiting(url, sessions = 1) {
  const waiting = async () => Number((await query(asAdmin(url), `select count(*) ${WAITING}`))[0]);
  return eventually(waiting).toBe(sessions);
}

/** Ends the sessions of the database that wait for a lock, as a crash of their program would. */
export function endWaiting(url) {
  return query(asAdmin(url), `select pg_terminate_backend(pid) ${WAITING}`);
}
