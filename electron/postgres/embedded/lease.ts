import { once } from 'node:events';
import type pg from 'pg';

/**
 * Who is using the server is kept in the server: each program holds a shared advisory lock, which ends with its
 * connection however the program ends. Whoever gets that lock exclusively knows that nobody else is there or can come.
 */
const USERS_LOCK = 1;
const WATCHER_LOCK = 2;

/** While this file is in the data folder, the server runs on with no users. */
export const KEPT_FILE = 'tagwell.kept';

/** Other tools, such as psql, count as users too. */
const IS_WANTED = `(
  (pg_stat_file('${KEPT_FILE}', true)).size is not null
  or exists (select from pg_stat_activity where backend_type = 'client backend' and application_name <> 'tagwell'))`;

const IS_DESERTED = `case when ${IS_WANTED} then false else pg_try_advisory_lock(${USERS_LOCK}) end`;

const PG_CTL = process.platform === 'win32' ? '"%TAGWELL_PG_CTL%"' : '"$TAGWELL_PG_CTL"';

/** Each commit lets go of the snapshot. The last sleep holds the lock until the shutdown arrives. */
const WATCH = `do $$ begin
  raise notice 'watching';
  loop
    perform pg_sleep(1);
    commit;
    exit when ${IS_DESERTED};
  end loop;
  copy (select where false) to program '${PG_CTL} stop --pgdata=. --mode=fast --no-wait --silent';
  perform pg_sleep(10);
end $$`;

async function ask(admin: pg.Client, condition: string): Promise<boolean> {
  return (await admin.query(`select ${condition} as answer`)).rows[0].answer;
}

/** Makes the connection count as a user. Returns false if the server is about to stop. */
export function takeLease(admin: pg.Client): Promise<boolean> {
  return ask(admin, `pg_try_advisory_lock_shared(${USERS_LOCK})`);
}

/** Whether nobody else wants the server. If so, nobody can join it until this connection ends. */
export function claimIfDeserted(admin: pg.Client): Promise<boolean> {
  return ask(admin, IS_DESERTED);
}

/** Like `claimIfDeserted`, but only Tagwell's own windows and commands count. */
export function claimIfUnused(admin: pg.Client): Promise<boolean> {
  return ask(admin, `pg_try_advisory_lock(${USERS_LOCK})`);
}

/**
 * Leaves a statement running in the server that stops it once it is deserted, unless one is there already. A killed
 * app cannot stop the server itself, and this needs no second process that could be killed along with it.
 */
export async function leaveWatcher(admin: pg.Client): Promise<void> {
  try {
    if (!(await ask(admin, `pg_try_advisory_lock(${WATCHER_LOCK})`))) return;
    await admin.query('set client_connection_check_interval = 0');
    await Promise.race([once(admin, 'notice'), admin.query(WATCH)]);
  } finally {
    await admin.end();
  }
}
