import type pg from 'pg';
import { CONNECT_SECONDS, hangUp, LIFT_TIME_LIMITS, termsOf } from './client';
import { sqlState } from './explain';
import { assertKnownVersion, BOOKKEEPING_IS_VISIBLE, STORED_VERSION } from './migrate';

/** A transaction that has just begun. */
export interface Begun {
  pid: number;
  began: string;
  /** Of the bookkeeping, or 0 if there is none that this role may read. */
  version: number;
  /** When reading: see `Transaction`. */
  snapshot?: string;
  /** When writing: the transaction's id, by which its fate can be asked after a lost connection. */
  xid?: string;
  era?: string;
  /** When writing: the bookkeeping belongs to another role, which this one is a member of. */
  inTeam?: boolean;
}

/** Changes when the server restarts or recovers from a crash, after which it may give out a transaction's id again. */
export const SERVER_ERA = `concat(extract(epoch from pg_postmaster_start_time()), '/',
  (select extract(epoch from stats_reset) from pg_stat_bgwriter))`;

const SETTINGS = Object.entries({
  timezone: 'UTC',
  datestyle: 'ISO, YMD',
  intervalstyle: 'postgres',
  extra_float_digits: '3',
  standard_conforming_strings: 'on',
  lock_timeout: '5s',
  jit: 'off',
})
  .map(([name, value]) => `set local ${name} = '${value}'`)
  .join('; ');

/** For a role named tagwell, Postgres would take the bookkeeping's schema as the place for new tables. */
const KEEP_OUT_OF_BOOKKEEPING = `select set_config('search_path', array_to_string(array(
    select quote_ident(name) from unnest(schemas) as name where name <> 'tagwell'), ','), true)
  from current_schemas(false) as schemas where 'tagwell' = any(schemas)`;

const putFirstInPath = (schema: string): string =>
  `select set_config('search_path', concat_ws(',', quote_ident(${schema}), nullif(current_setting('search_path'), '')), true)`;

const READER_FACTS = `, concat(pg_postmaster_start_time(), ' ', pg_current_snapshot()) as snapshot`;

const WRITER_FACTS = `, pg_current_xact_id()::text as xid, ${SERVER_ERA} as era,
  (select pg_get_userbyid(nspowner) <> current_user and pg_has_role(nspowner, 'usage')
    from pg_namespace where nspname = 'tagwell') as "inTeam"`;

/** Begins a transaction, in one round trip as long as `expectBookkeeping` is right. */
export async function begin(client: pg.Client, writes: boolean, expectBookkeeping: boolean): Promise<Begun> {
  const { schema, writeRefusal } = termsOf.get(client) ?? {};
  if (writes && writeRefusal) throw writeRefusal;
  const path = schema === undefined ? '' : `${putFirstInPath(client.escapeLiteral(schema))};`;
  const mode = writes ? 'read committed' : 'repeatable read, read only';
  const version = expectBookkeeping ? STORED_VERSION : `case when ${BOOKKEEPING_IS_VISIBLE} then null else 0 end`;
  // A connection that died without a word, as after a laptop's sleep, would otherwise be waited on for minutes.
  const timer = setTimeout(hangUp, CONNECT_SECONDS * 1000, client);
  try {
    const results = await client.query(`begin isolation level ${mode}; ${LIFT_TIME_LIMITS}; ${SETTINGS};
      ${path} ${KEEP_OUT_OF_BOOKKEEPING};
      select pg_backend_pid() as pid, now() as began, ${version} as version ${writes ? WRITER_FACTS : READER_FACTS}`);
    const begun = [results].flat().at(-1)?.rows[0];
    begun.version ??= (await client.query(`select ${STORED_VERSION} as version`)).rows[0].version;
    assertKnownVersion(begun.version);
    return begun;
  } catch (error) {
    const bookkeepingHasGone = expectBookkeeping && /^(42P01|3F000|42501)$/.test(sqlState(error) ?? '');
    if (!bookkeepingHasGone) throw error;
    await client.query('rollback');
    return await begin(client, writes, false);
  } finally {
    clearTimeout(timer);
  }
}
