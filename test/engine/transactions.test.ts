import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CURRENT_VERSION, migrate } from '../../electron/postgres/migrate';
import { sql, trusted } from '../../electron/postgres/sql';
import { newDatabase, openUrl } from '../support/database';
import { eventually } from '../support/processes';
import { newRelay } from '../support/relay';

const run = (text) => (tx) => tx.run(trusted(text));
const nothing = async () => {};

async function otherProgram(url) {
  const client = new pg.Client(url);
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

test("each of Postgres's foreseeable errors gets a kind, a cause and a remedy", async () => {
  const { db, query } = await newDatabase();
  await query(`create table teams (id int primary key); insert into teams values (1);
    create table t (id int primary key, name varchar(3) not null default 'x', team int references teams,
      awards smallint constraint no_debt check (awards >= 0), twice int generated always as (id * 2) stored,
      span int4range, exclude using gist (span with &&));
    insert into t (id, team, span) values (1, 1, '[1,5)'); create view v as select * from t`);
  const wide = Array.from({ length: 1601 }, (_, n) => `c${n} int`).join();
  const raise = (code) => `do $$ begin raise 'Closed on Sundays' using errcode = '${code}'; end $$`;
  for (const [statement, kind, message] of [
    ['update t set name = null', 'refused', /field “name” must have a value/],
    ['insert into t (id) values (1)', 'refused', /already has id “1”.*“t_pkey”/],
    ['update t set awards = -1', 'refused', /breaks the rule “no_debt”/],
    ['update t set team = 2', 'refused', /no row for team “2”.*“t_team_fkey”/],
    ['delete from teams', 'refused', /Rows of t still refer to id “1”/],
    [`insert into t (id, span) values (2, '[2,3)')`, 'refused', /conflicts with another row.*t_span_excl/],
    [`update t set name = 'long'`, 'refused', /does not fit its field.*varying\(3\)/],
    ['update t set twice = 1', 'refused', /fills this field itself.*twice/],
    ['drop table t', 'refused', /depends on this/],
    [raise('P0001'), 'refused', /refuses this: Closed on Sundays\./],
    ['table pg_authid', 'refused', /lacks a privilege.*pg_authid/],
    ['select gone from t', 'not-found', /gone/],
    ['create table t ()', 'exists', /name is taken/],
    [`create table wide (${wide})`, 'limit', /more fields than Postgres allows/],
    ['set local statement_timeout = 1; select pg_sleep(60)', 'limit', /server stopped the work/],
    [raise('40P01'), 'locked', /someone else's change/],
    [raise('53200'), 'limit', /memory/],
    ['select pg_terminate_backend(pg_backend_pid())', 'connection', /was lost/],
  ]) {
    await expect(db.write(run(statement)), statement).rejects.toMatchObject({
      kind,
      message: expect.stringMatching(message),
      remedy: expect.stringMatching(/\.$/),
    });
  }
});

test('a lock that someone else holds ends the wait with a message', async () => {
  const { db, url, query } = await newDatabase();
  await query('create table t as select 1 as n');
  await (await otherProgram(url)).query('begin; update t set n = 2');
  await expect(db.write(run('update t set n = 3'))).rejects.toMatchObject({ kind: 'locked' });
  expect(await db.read((tx) => tx.rows(sql`table t`))).toEqual([{ n: 1 }]);
});

test('Postgres itself refuses a write on a read-only connection', async () => {
  const { url, query } = await newDatabase();
  await query('create table t as select 1 as n');
  const db = openUrl(url, { readOnly: true });
  await expect(db.write(nothing)).rejects.toMatchObject({ kind: 'read-only' });
  await expect(db.read(run('delete from t'))).rejects.toMatchObject({ kind: 'read-only', cause: { code: '25006' } });
  expect(await query(`select count(*), to_regnamespace('tagwell') from t`)).toEqual(['1|NULL']);
});

test('a failure that the work swallowed is not reported as saved, but one at commit is explained', async () => {
  const { db, query } = await newDatabase();
  await query('create table t (n int unique deferrable initially deferred)');
  const careless = (tx) => tx.run(sql`insert into t values (1); select 1 / 0`).catch(nothing);
  await expect(db.write(careless)).rejects.toThrow(/taken back/);
  await expect(db.write(run('insert into t values (1), (1)'))).rejects.toMatchObject({ kind: 'refused' });
});

test('cancelling stops the statement, also while every connection is busy or waited for', async () => {
  const { db, query } = await newDatabase();
  const controller = new AbortController();
  const reads = Array.from({ length: 10 }, () =>
    db.read(run('select pg_sleep(600)'), controller.signal).catch((error) => error.kind),
  );
  const sleeping = () =>
    query(`select count(*) from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'`);
  await eventually(sleeping).toEqual(['8']);
  controller.abort();
  expect(await Promise.all(reads)).toEqual(Array(10).fill('cancelled'));
  await eventually(sleeping).toEqual(['0']);
  expect(await db.read(run('select 1'))).toBe(1);
});

test('a COPY that is left half done spoils no later work', async () => {
  const { db, query } = await newDatabase();
  await query('create table t (n int)');
  const stop = new Error('stop');
  const readSome = async (tx) => {
    for await (const _ of tx.copyOut(sql`copy (select generate_series(1, 3000000)) to stdout`)) throw stop;
  };
  await expect(db.read(readSome)).rejects.toBe(stop);
  const lines = Readable.from(Array(200).fill('1\nx\n'.repeat(10_000)));
  await expect(db.write((tx) => pipeline(lines, tx.copyIn(sql`copy t from stdin`)))).rejects.toMatchObject({
    kind: 'refused',
  });
  expect(await db.read(run('table t'))).toBe(0);
});

describe('a network that fails', () => {
  async function setUp() {
    const { url, query } = await newDatabase();
    await query('create table t (n int)');
    const relay = await newRelay(url);
    const db = openUrl(relay.url);
    await db.write(nothing);
    return { db, relay, count: async () => Number(await query('select count(*) from t')) };
  }
  const insert = run('insert into t values (1)');

  test('a transaction costs two round trips besides its work', async () => {
    const { db, relay } = await setUp();
    relay.messages = 0;
    await db.read(run('select'));
    await db.write(insert);
    expect(relay.messages).toBe(6);
  });

  test.each([
    ['while idle', 'begin', {}, null, 1],
    ['during the work', 'insert', { delivered: true }, /was lost\.$/, 0],
    ['before the commit arrives', 'commit\0', {}, /was lost\.$/, 0],
    ['after the commit arrived', 'commit\0', { delivered: true }, null, 1],
    [
      'for good after the commit arrived',
      'commit\0',
      { delivered: true, staysDown: true },
      /all of it is there or none/,
      1,
    ],
  ])('a connection lost %s tells the truth and repeats no write', async (_, text, how, message, rows) => {
    const { db, relay, count } = await setUp();
    relay.dropAt(text, how);
    if (message) await expect(db.write(insert)).rejects.toThrow(message);
    else expect(await db.write(insert)).toBe(1);
    expect(await count()).toBe(rows);
    relay.comeBack();
    expect(await db.write(insert)).toBe(1);
  });

  test.each([
    ['a cursor', (tx) => tx.batches(sql`select generate_series(1, 100000)`, 10)],
    ['a COPY', (tx) => tx.copyOut(sql`copy (select generate_series(1, 3000000)) to stdout`)],
  ])('losing it in the middle of %s is reported', async (_, stream) => {
    const { db, relay } = await setUp();
    const read = db.read(async (tx) => {
      for await (const _ of stream(tx)) relay.dropAll();
    });
    await expect(read).rejects.toMatchObject({ kind: 'connection' });
  });

  test('losing it while rows are being sent is reported', async () => {
    const { db, relay, count } = await setUp();
    relay.dropAt('22222');
    const lines = Readable.from(['1\n', ...Array(300).fill('22222\n'.repeat(10_000))]);
    const load = db.write((tx) => pipeline(lines, tx.copyIn(sql`copy t from stdin`)));
    await expect(load).rejects.toMatchObject({ kind: 'connection' });
    expect(await count()).toBe(0);
  });
});

describe('the format of the bookkeeping', () => {
  const VERSIONS = 'select count(*), max(version) from tagwell.migrations';

  test('several programs can set it up at once', async () => {
    const { url, query } = await newDatabase();
    await Promise.all(Array.from({ length: 5 }, () => openUrl(url).write(nothing)));
    expect(await query(VERSIONS)).toEqual([`${CURRENT_VERSION}|${CURRENT_VERSION}`]);
  });

  test('an older one is upgraded with its contents, but not through a read-only connection', async () => {
    const { db, url, query } = await newDatabase();
    await migrate(await otherProgram(url), 1);
    await query(`create table t (); insert into tagwell.tables (relation, own) values ('t', false)`);
    expect(await openUrl(url, { readOnly: true }).read(async (tx) => tx.hasBookkeeping)).toBe(false);
    expect(await query(VERSIONS)).toEqual(['1|1']);
    expect(await db.read(run('table tagwell.tables'))).toBe(1);
    expect(await query(VERSIONS)).toEqual([`${CURRENT_VERSION}|${CURRENT_VERSION}`]);
  });

  test('a newer one is refused, even if it arrives meanwhile, and one that was removed is noticed', async () => {
    const { db, query } = await newDatabase();
    await db.write(nothing);
    await query('insert into tagwell.migrations (version) values ($1)', [CURRENT_VERSION + 1]);
    await expect(db.read(nothing)).rejects.toMatchObject({ kind: 'version' });
    await expect(db.write(nothing)).rejects.toMatchObject({ kind: 'version' });
    await query('drop schema tagwell cascade');
    expect(await db.read(async (tx) => tx.hasBookkeeping)).toBe(false);
  });
});
