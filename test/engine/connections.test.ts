import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openLog } from '../../electron/app/log';
import { backupHandlers } from '../../electron/backup/handlers';
import { connectionHandlers } from '../../electron/connections/handlers';
import { openConnections } from '../../electron/connections/manager';
import { sql } from '../../electron/postgres/sql';
import { parseDatabaseUrl } from '../../shared/addresses';
import { calls } from '../../shared/contract';
import { cleanEnv, newFolder, runCli } from '../support/cli';
import { newDatabase, newRole, newUsedDatabase } from '../support/database';
import { importRecords } from '../support/import';
import { eventually } from '../support/processes';
import { listen, newRelay } from '../support/relay';

const reversed = async (text) => [...text].reverse().join('');
const KEYRING = { encrypt: reversed, decrypt: reversed };
const NO_KEYRING = { encrypt: async () => null, decrypt: async () => null };

const ASK_FOR_PASSWORD = Buffer.from('R\0\0\0\x08\0\0\0\x03');

/** The main process's side of the window, with its calls and the events that it sent. */
function start({ home = newFolder(), url, secrets = KEYRING } = {}) {
  const events = [];
  const env = { ...cleanEnv(), HOME: home, TAGWELL_HOME: home, TAGWELL_DATABASE_URL: url };
  const connections = openConnections({ env, log: openLog(home), secrets, emit: (_, state) => events.push(state) });
  onTestFinished(connections.close);
  const call = (name, input = {}, chosenFile = null) => {
    const dialogs = { chooseFileToSave: async () => chosenFile, chooseFileToOpen: async () => chosenFile };
    const handlers = { ...connectionHandlers(connections), ...backupHandlers(connections) };
    return handlers[name](calls[name].input.parse(input), { dialogs, progress() {} });
  };
  const health = () => eventually(() => connections.state().health);
  return { home, connections, events, call, health };
}

const draftOf = (url, more) => ({ name: '', readOnly: false, ...parseDatabaseUrl(url), ...more });

test('a connection is tested, saved, used, made read-only and removed', async () => {
  const [given, shop] = [await newDatabase(), await newDatabase()];
  await shop.query('create table leads ()');
  const { call, connections, health } = start({ url: given.url });
  const draft = draftOf(shop.url, { name: ' Shop ' });
  expect(await call('connections.test', draft)).toMatchObject({ tables: 1, mayWrite: true });
  expect(await call('connections.test', draftOf((await newRole(shop.url)).url))).toMatchObject({
    tables: 0,
    mayWrite: false,
  });
  await expect(call('connections.save', { ...draft, address: { port: 'x' } })).rejects.toThrow(/not a port/);

  const { id } = await call('connections.save', draft);
  await call('connections.use', { id });
  await health().toEqual({ state: 'connected' });
  expect(await (await connections.database()).read((tx) => tx.run(sql`table leads`))).toBe(0);
  await call('connections.save', { ...draft, id, readOnly: true, password: undefined });
  await health().toEqual({ state: 'connected' });
  await expect((await connections.database()).write(async () => {})).rejects.toMatchObject({ kind: 'read-only' });
  expect(await call('connections.state')).toMatchObject({
    currentId: id,
    generation: 2,
    connections: [{ name: 'On this computer' }, { id: 'given' }, { name: 'Shop', readOnly: true }],
  });
  expect(await shop.query(`select to_regnamespace('tagwell')`)).toEqual(['NULL']);

  await call('connections.use', { id: 'given' });
  await call('connections.remove', { id });
  await expect(call('connections.use', { id })).rejects.toMatchObject({ kind: 'not-found' });
  expect((await call('connections.state')).currentId).toBe('given');
});

test.each([
  ['a keyring keeps it', KEYRING, 'keyring', 'keyring'],
  ['without one it lasts until the app closes', NO_KEYRING, 'memory', 'none'],
])('a password is in no file and no reply: %s', async (_, secrets, before, after) => {
  const role = await newRole((await newDatabase()).url);
  const first = start({ url: role.url, secrets });
  const saved = await first.call('connections.save', draftOf(role.url));
  await first.call('connections.use', { id: saved.id });
  await first.health().toEqual({ state: 'connected' });
  await first.connections.close();
  expect(saved.password).toBe(before);
  const files = readdirSync(first.home).map((name) => readFileSync(join(first.home, name), 'utf8'));
  expect(JSON.stringify([files, first.events, saved])).not.toContain('made-up');

  const second = start({ home: first.home, secrets });
  expect(second.connections.state()).toMatchObject({ currentId: saved.id, connections: [{}, { password: after }] });
  if (after === 'keyring') await second.health().toEqual({ state: 'connected' });
});

test('a saved password is not sent to another server, and is forgotten when the address changes', async () => {
  const { call, connections } = start({ url: (await newDatabase()).url });
  const received = [];
  const { port } = await listen((socket) =>
    socket.on('data', (data) => {
      received.push(data.toString());
      socket.write(ASK_FOR_PASSWORD);
    }),
  );
  const { id } = await call('connections.save', draftOf('postgres://ann:made-up@shop.test:1/shop'));
  const moved = draftOf(`postgres://ann@127.0.0.1:${port}/shop?sslmode=disable`, { id });
  await expect(call('connections.test', moved)).rejects.toThrow(/wants a password/);
  expect(received.join()).not.toContain('made-up');
  await call('connections.save', moved);
  expect(connections.state().connections.at(-1).password).toBe('none');
});

test('a dropped connection is announced, and comes back by itself', async () => {
  const relay = await newRelay((await newDatabase()).url);
  const { events, health, call } = start({ url: relay.url });
  await health().toEqual({ state: 'connected' });
  relay.goDown();
  await health().toMatchObject({
    state: 'failed',
    retrying: true,
    failure: { message: expect.stringMatching(/was lost/) },
  });
  await call('connections.retry');
  relay.comeBack();
  await health().toEqual({ state: 'connected' });
  expect(events.map((state) => `${state.generation} ${state.health.state}`)).toEqual([
    '0 connected',
    '0 failed',
    '0 connected',
  ]);
});

test('a refused login is not tried again unasked', async () => {
  const { url } = await newDatabase();
  await start({ url: `${url}_missing` })
    .health()
    .toMatchObject({ state: 'failed', retrying: false });
});

test('a damaged list of connections and a wrong URL are reported, and the window still has a state', async () => {
  const home = newFolder();
  writeFileSync(join(home, 'connections.json'), '{"current": "a", "connec');
  const { connections, health } = start({ home, url: 'nonsense' });
  expect(readFileSync(connections.state().damagedSettings, 'utf8')).toBe('{"current": "a", "connec');
  await health().toMatchObject({ failure: { message: 'That is not a Postgres URL.' }, retrying: false });
});

test('the window backs up, restores and copies from the embedded database, whichever is current', async () => {
  const shop = await newDatabase();
  const { call, home, health } = start();
  await health().toEqual({ state: 'connected' });
  writeFileSync(join(home, 'heroes.json'), '[{"name": "Quartz"}]');
  await runCli(['import', join(home, 'heroes.json')], { home });
  const { id } = await call('connections.save', draftOf(shop.url));
  await call('connections.use', { id });

  const file = join(home, 'all.tagwell');
  expect([await call('backup.save'), await call('backup.choose')]).toEqual([null, null]);
  expect(await call('backup.save', {}, file)).toMatchObject({ tables: ['heroes'] });
  expect(await call('backup.choose', {}, file)).toMatchObject({ tables: ['heroes'], replaces: ['heroes'] });
  expect(await call('backup.restore', { file, replace: true })).toMatchObject({ tables: ['heroes'] });
  await call('backup.copyTable', { table: 'heroes', connection: id, name: 'shared' });
  expect(await shop.query('select name from shared')).toEqual(['Quartz']);
  expect((await runCli(['db', 'status', '--json'], { home })).json().running).toBe(false);
});

test("a provider's string and schema are taken, and a server's time limits end no import, update or export", async () => {
  const { url, query } = await newDatabase();
  const { address, password = '' } = parseDatabaseUrl(url);
  const words = Object.entries({ ...address, password, schema: 'Our sales', pgbouncer: true });
  const place = { url: words.map(([name, value]) => `${name}='${value}'`).join(' ') };
  const file = join(newFolder(), 'heroes.json');
  writeFileSync(file, '[{"name": "Quartz", "awards": 1}]');
  await query('create schema "Our sales"');
  const newer = join(newFolder(), 'ranks.json');
  writeFileSync(newer, '[{"name": "Quartz", "awards": 2}]');
  expect(await runCli(['import', file], place)).toMatchObject({ code: 0 });
  expect(await runCli(['import', file, '--table', 'ranks'], place)).toMatchObject({ code: 0 });
  await query(`create function slow() returns trigger language plpgsql as 'begin perform pg_sleep(0.6); return null; end';
    create trigger slow after insert on "Our sales".heroes execute function slow();
    create trigger slow after update on "Our sales".ranks execute function slow();
    create view "Our sales".slow_view as select 1 as n from pg_sleep(0.6);
    alter database ${address.dbname} set statement_timeout = 500`);
  const [append, update, exported] = await Promise.all([
    runCli(['import', file, '--mode', 'append'], place),
    runCli(['--json', 'import', newer, '--mode', 'update', '--key', 'name'], place),
    runCli(['export', 'slow_view'], place),
  ]);
  expect([append.code, update.code, exported.code], append.stderr + update.stderr + exported.stderr).toEqual([0, 0, 0]);
  expect(update.json()).toMatchObject([{ changed: 1 }]);
  expect(exported.json()).toEqual([{ n: 1 }]);
});

test('an update leaves no setting, temporary table or lock on its session', async () => {
  const { url, query, db } = await newUsedDatabase();
  await query(`alter database ${new URL(url).pathname.slice(1)} set statement_timeout = '1min'`);
  const session = () =>
    db.read(async (tx) => {
      await tx.run(sql`commit`);
      return tx.one(sql`
        select pg_backend_pid() as pid, current_setting('statement_timeout') as timeout,
          array(select name || '=' || setting from pg_settings where source = 'session') as settings,
          (select count(*) from pg_class where relnamespace = pg_my_temp_schema()) as temporary,
          (select count(*) from pg_locks where pid = pg_backend_pid() and locktype = 'advisory') as locks`);
    });
  const { pid } = await session();
  await importRecords(db, 't', [{ id: 1, tags: ['a'] }]);
  const update = await importRecords(db, 't', [{ id: 1, tags: ['b'] }, { id: 2 }], { mode: 'update' });
  expect(update).toMatchObject({ added: 1, changed: 1 });
  expect(await session()).toEqual({ pid, timeout: '1min', settings: [], temporary: 0, locks: 0 });
});

test('YugabyteDB and CockroachDB are told apart from Postgres before anything is written', async () => {
  const { url, query } = await newDatabase();
  await query(`create table leads (id int primary key, n int); insert into leads values (1, 1);
    alter role current_user in database ${new URL(url).pathname.slice(1)} set search_path = public, pg_catalog`);
  const poseAs = (version) =>
    query(`create or replace function public.version() returns text language sql as $$select '${version}'$$`);
  const set = () => runCli(['set', 'leads', 'n', '2', '--where', 'id:1'], { url });
  await poseAs('PostgreSQL 15.12-YB-2025.1.0.0-b0 on x86_64-pc-linux-gnu');
  expect(await set()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/runs YugabyteDB.*Nothing was changed/s),
  });
  expect((await runCli(['search', 'leads', '--count'], { url })).stdout).toBe('1\n');
  await poseAs('CockroachDB CCL v25.2.0 (x86_64-pc-linux-gnu)');
  expect(await set()).toMatchObject({ code: 1, stderr: expect.stringContaining('runs CockroachDB') });
  expect(await query(`select n, to_regnamespace('tagwell') from leads`)).toEqual(['1|NULL']);
});
