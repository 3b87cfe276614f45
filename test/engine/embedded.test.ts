import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { homePaths } from '../../electron/app/paths';
import { findInstallation } from '../../electron/postgres/embedded/installations';
import { liveness } from '../../electron/postgres/embedded/liveness';
import { embeddedServer } from '../../electron/postgres/embedded/server';
import { cleanEnv, jsonFromCli, newFolder, runCli } from '../support/cli';
import { query, silentLog } from '../support/database';
import { eventually, spawnCli, stallWrites } from '../support/processes';

const isLinux = process.platform === 'linux';

/** The folder of another build of Postgres 18. With it, each home runs on that build unless its test says otherwise. */
const OTHER_BUILD = process.env.TAGWELL_TEST_POSTGRES;
const CARRIED = { ...cleanEnv(), TAGWELL_POSTGRES: 'carried' };

/** A home whose server is stopped when the test ends. `user()` is one more program that uses it. */
function newHome(name = 'home', options = {}) {
  const parent = newFolder();
  fs.chmodSync(parent, 0o755);
  const home = join(parent, name);
  const paths = homePaths({ TAGWELL_HOME: home });
  const users = [];
  const env = { TAGWELL_POSTGRES: OTHER_BUILD };
  const user = () => {
    users.push(embeddedServer({ paths, log: silentLog, ...options, env: { ...env, ...(options.env ?? cleanEnv()) } }));
    return users.at(-1);
  };
  onTestFinished(async () => {
    for (const each of users) await each.leave();
    await user().stop();
  });
  const cli = (...args) => runCli(args, { home, env });
  const data = (...names) => join(paths.postgres, 'data', ...names);
  const postmaster = () => Number(fs.readFileSync(data('postmaster.pid'), 'utf8').split('\n')[0]);
  return { home, paths, user, cli, data, postmaster, isRunning: async () => (await user().status()).running };
}

async function ask(server, text) {
  const client = await server.connect();
  return (await client.query({ text, rowMode: 'array' }).finally(() => client.end())).rows?.flat();
}

/** Stopped first, the parent neither starts a child nor lets the number of one go to another program. */
function killWithChildren(pid) {
  process.kill(pid, 'SIGSTOP');
  const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ');
  for (const each of [...children, pid]) process.kill(Number(each), 'SIGKILL');
}

test('it starts in an awkward folder, is private and durable, and stops with its last user', async () => {
  const { paths, user, cli, data, isRunning } = newHome(`my 数据 $HOME 'x'`, {
    env: { ...cleanEnv(), LANG: 'Türkçe_Türkiye.1254', PGDATA: 'elsewhere', PGPORT: '1' },
  });
  const [window, command] = [user(), user()];
  await Promise.all([ask(window, 'create table kept as select 7 as n'), ask(command, 'select')]);
  const settings = ['listen_addresses', 'unix_socket_directories', 'fsync', 'synchronous_commit', 'full_page_writes'];
  const admin = await window.url('tagwell_admin');
  expect(await query(admin, 'select current_setting(unnest($1::text[]))', [settings])).toEqual([
    '127.0.0.1',
    '',
    'on',
    'on',
    'on',
  ]);
  expect(await query(admin, 'select distinct auth_method from pg_hba_file_rules')).toEqual(['scram-sha-256']);
  if (OTHER_BUILD) expect((await window.status()).programs.origin).toBe('chosen');
  expect(await ask(window, 'show is_superuser')).toEqual(['off']);
  await expect(query((await window.url()).replace(/:\w+@/, ':guess@'), 'select')).rejects.toThrow(/password/);
  if (isLinux) expect(fs.statSync(join(paths.postgres, 'tagwell.password')).mode & 0o777).toBe(0o600);

  await expect(ask(window, `select 'private' || '-cell'::int`)).rejects.toThrow();
  await command.leave();
  expect(await cli('db', 'stop')).toMatchObject({ code: 1, stderr: expect.stringContaining('still using') });
  expect(await ask(window, 'table kept')).toEqual([7]);
  await window.leave();
  expect(await isRunning()).toBe(false);
  expect(fs.readFileSync(join(paths.postgres, 'server.log'), 'utf8')).not.toContain('-cell');

  const { ino } = fs.statSync(data('PG_VERSION'));
  expect((await cli('tables')).stdout).toContain('kept');
  expect(fs.statSync(data('PG_VERSION')).ino).toBe(ino);
  expect(await isRunning()).toBe(false);
});

test('db start keeps it running, on the same port while that is free, and other tools count as users', async () => {
  const { cli, user, isRunning } = newHome();
  expect((await cli('db', 'status', '--json')).json()).toMatchObject({ running: false, port: null });
  expect(await cli('db', 'url')).toMatchObject({ code: 1, stderr: expect.stringContaining('db start') });
  const { port, ...started } = (await cli('db', 'start', '--json')).json();
  expect(started).toMatchObject({ running: true, kept: true, version: expect.stringMatching(/^18\./) });
  await cli('tables');
  const url = (await cli('db', 'url')).stdout.trim();
  expect(await query(url, 'select 1')).toEqual(['1']);
  expect((await cli('db', 'stop')).stdout).toMatch(/^Stopped/);

  const window = user();
  await ask(window, 'select');
  expect(await window.status()).toMatchObject({ port, kept: false });
  const psql = new pg.Client(url);
  await psql.connect();
  await window.leave();
  expect((await psql.query('select 1 as n')).rows).toEqual([{ n: 1 }]);
  await psql.end();
  await eventually(isRunning).toBe(false);

  const squatter = createServer().listen(port, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  expect((await cli('db', 'start', '--json')).json()).toMatchObject({
    running: true,
    port: expect.not.toBeOneOf([port]),
  });
});

test('a half-finished setup does not block it, nor a lock that its killed maker left', async () => {
  const { home, paths, data, cli } = newHome();
  fs.mkdirSync(data('base', '1'), { recursive: true });
  fs.writeFileSync(data('PG_VERSION'), '18\n');
  fs.mkdirSync(`${paths.postgres}.new-abc/data`, { recursive: true });
  fs.mkdirSync(`${paths.postgres}.lock`);
  fs.utimesSync(`${paths.postgres}.lock`, 0, 0);
  expect(await cli('tables', '--json')).toMatchObject({ code: 0, stdout: '[]\n' });
  expect(fs.readdirSync(home).filter((name) => /\.new-|\.lock/.test(name))).toEqual([]);
});

test('data of another major version is not touched', async () => {
  const { paths, data, cli } = newHome();
  fs.mkdirSync(data('base', '5'), { recursive: true });
  fs.writeFileSync(data('PG_VERSION'), '17\n');
  fs.writeFileSync(data('postmaster.pid'), '');
  const before = fs.readdirSync(paths.postgres, { recursive: true });
  for (const args of [['tables'], ['db', 'status'], ['db', 'start']]) {
    expect(await cli(...args)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Postgres 17.*not been touched.*backup/s),
    });
  }
  expect(fs.readdirSync(paths.postgres, { recursive: true })).toEqual(before);
});

describe.runIf(isLinux)('on Linux', () => {
  test('a stale postmaster.pid is cleared without signalling its process, and damage gets a message', async () => {
    const { paths, data, cli } = newHome();
    await cli('db', 'start');
    const lockFile = fs.readFileSync(data('postmaster.pid'), 'utf8');
    await cli('db', 'stop');
    const bystander = spawn('sleep', ['600']);
    onTestFinished(() => void bystander.kill());
    for (const stale of [lockFile.replace(/^\d+/, bystander.pid), '']) {
      fs.writeFileSync(data('postmaster.pid'), stale);
      expect((await cli('db', 'stop')).code).toBe(0);
      expect((await cli('tables')).code).toBe(0);
    }
    expect([bystander.exitCode, bystander.signalCode]).toEqual([null, null]);

    fs.writeFileSync(data('global', 'pg_control'), Buffer.alloc(8192, 1));
    expect((await cli('tables')).stderr).toMatch(/could not start: .*restore a backup/s);
    fs.rmSync(join(paths.postgres, 'tagwell_admin.password'));
    expect((await cli('tables')).stderr).toMatch(/password file .* cannot be read/);
  });

  test('a ps or tasklist that fails is not taken for a dead server', async () => {
    const tools = newFolder();
    for (const name of ['ps', 'tasklist']) fs.writeFileSync(join(tools, name), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
    const env = { ...cleanEnv(), PATH: `${tools}:${process.env.PATH}` };
    const { paths, user, data, postmaster } = newHome('home', { env, platform: 'darwin' });
    const [window, command] = [user(), user()];
    await ask(window, 'select');
    const pid = postmaster();
    expect([await ask(command, 'select 1'), postmaster()]).toEqual([[1], pid]);
    const states = ['win32', 'darwin', 'linux'].map((platform) => liveness({ paths, env, platform }));
    expect(await Promise.all(states)).toEqual(['unknown', 'unknown', 'alive']);
    const lockFile = fs.readFileSync(data('postmaster.pid'), 'utf8');
    await command.leave();
    await window.leave();
    expect(fs.existsSync(data('postmaster.pid'))).toBe(false);

    const bystander = spawn('sleep', ['600']);
    onTestFinished(() => void bystander.kill());
    const stale = lockFile.replace(/^\d+/, bystander.pid);
    fs.writeFileSync(data('postmaster.pid'), stale);
    await expect(user().connect()).rejects.toThrow(/will not say whether it is still running/);
    expect(fs.readFileSync(data('postmaster.pid'), 'utf8')).toBe(stale);
    fs.writeFileSync(join(tools, 'ps'), `#!/bin/sh\necho ${bystander.pid} sleep 600\n`);
    expect(await ask(user(), 'select 1')).toEqual([1]);
  });

  test('the first start works with programs and data under a path that is not UTF-8', async () => {
    const parent = newFolder();
    fs.chmodSync(parent, 0o755);
    const latin1 = (rest = '') => Buffer.concat([Buffer.from(parent), Buffer.from(`/José${rest}`, 'latin1')]);
    const installation = join(parent, 'link', 'postgres');
    fs.mkdirSync(latin1('/home'), { recursive: true });
    fs.symlinkSync(latin1(), join(parent, 'link'));
    execFileSync('cp', ['-r', findInstallation(), installation]);
    const { home, user } = newHome('home', { installation, env: CARRIED });
    fs.symlinkSync(latin1('/home'), home);
    await ask(user(), 'select');
    expect(
      await query(await user().url(), 'select pg_encoding_to_char(encoding) from pg_database where oid = 1'),
    ).toEqual(['SQL_ASCII']);
    expect(await ask(user(), `select getdatabaseencoding(), upper('josé'), 'a' < 'B' collate "und-x-icu"`)).toEqual([
      'UTF8',
      'JOSÉ',
      true,
    ]);

    // Only a shell can put such a name into a variable.
    const command = `TAGWELL_HOME=$(readlink "$0") exec "$1" --import tsx electron/cli.ts db status`;
    const env = { ...cleanEnv(), TMPDIR: parent };
    expect(execFileSync('sh', ['-c', command, home, process.execPath], { env }).toString()).toMatch(/^Running/);
  });

  test.runIf(OTHER_BUILD)('data moves both ways between the carried Postgres and another build', async () => {
    const { home, user } = newHome('home', { env: { ...cleanEnv(), TAGWELL_POSTGRES: '' } });
    const cli = (...args) => jsonFromCli(args, { home });
    const server = user();
    await cli('db', 'use', 'carried');
    await ask(
      server,
      `create table t (id int primary key, name text collate "en-x-icu" unique); insert into t values (1, 'a')`,
    );
    const index = `select pg_relation_filenode('t_name_key')`;
    const before = await ask(server, index);
    await cli('set', 't', 'name', '"b"', '--where', 'id:1');
    await cli('db', 'use', OTHER_BUILD);
    expect((await server.status()).programs.origin).toBe('carried');
    await server.leave();

    const outdated = `select collname from pg_collation
      where collname in ('reading_order', 'en-x-icu') and collversion <> pg_collation_actual_version(oid)`;
    expect([await ask(server, outdated), (await server.status()).programs.origin]).toEqual([[], 'chosen']);
    expect(await ask(server, index)).not.toEqual(before);
    await cli('undo', 't');
    await cli('db', 'use', 'carried');
    await server.leave();
    expect([await ask(server, outdated), await ask(server, 'select name from t')]).toEqual([[], ['a']]);
  });

  test('it runs from a read-only installation whose links were never made', { tags: 'slow' }, async () => {
    const installation = join(newFolder(), 'Tagwell 安装');
    execFileSync('cp', ['-r', findInstallation(), installation]);
    execFileSync('find', [installation, '-type', 'l', '-delete']);
    execFileSync('chmod', ['-R', 'a-w', installation]);
    onTestFinished(() => void execFileSync('chmod', ['-R', 'u+w', installation]));
    expect(await ask(newHome('home', { installation, env: CARRIED }).user(), 'select 1')).toEqual([1]);
    expect(execFileSync('find', [installation, '-type', 'l']).toString()).toBe('');
  });

  test.runIf(process.getuid?.() === 0)('root without user namespaces runs it as nobody', { tags: 'slow' }, async () => {
    const tools = newFolder();
    fs.writeFileSync(join(tools, 'unshare'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
    const options = { env: { ...cleanEnv(), PATH: `${tools}:${process.env.PATH}` } };
    const { user, postmaster, cli } = newHome('home', options);
    const server = user();
    await ask(server, 'create table kept ()');
    expect(fs.statSync(`/proc/${postmaster()}`).uid).toBe(65534);
    await server.leave();
    expect((await cli('tables')).stdout).toContain('kept');

    const shut = newHome('home', options);
    fs.mkdirSync(shut.home, { mode: 0o700 });
    await expect(shut.user().connect()).rejects.toThrow(/does not run as root/);
  });

  test('when the app or the server is killed during a write, none of it is there and the next start works', async () => {
    const { home, user, cli, postmaster, isRunning } = newHome();
    const file = join(newFolder(), 'heroes.json');
    fs.writeFileSync(file, JSON.stringify(Array.from({ length: 500 }, (_, n) => ({ n, tags: ['pilot'] }))));
    const append = ['import', file, '--mode', 'append'];
    const fix = ['set', 'heroes', 'n', '7', '--where', 'pilot'];
    const window = user();
    await ask(window, 'select');
    await cli('import', file);
    const stall = await stallWrites(await window.url(), 'heroes');
    const contents = 'select count(*), sum(n)::int, (select count(*) from tagwell.history) from heroes';

    for (const args of [append, fix]) {
      const interrupted = cli(...args);
      await stall.reached();
      killWithChildren(postmaster());
      expect(await interrupted).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('connection to the database was lost'),
      });
      expect(await ask(window, contents)).toEqual([500, 124750, 1]);

      const { child, ended } = spawnCli(args, { TAGWELL_HOME: home });
      await stall.reached();
      await window.leave();
      child.kill('SIGKILL');
      await ended;
      await eventually(isRunning).toBe(false);
      expect(await ask(window, contents)).toEqual([500, 124750, 1]);
    }
    await stall.release();
    expect((await cli(...fix)).code).toBe(0);
    expect(await ask(window, contents)).toEqual([500, 3500, 2]);
  });

  test('a full disk fails the change plainly, and it works once there is room', async () => {
    const { user, cli, data } = newHome();
    const setup = user();
    await ask(setup, 'create table t (id int primary key, n int); insert into t values (1, null)');
    await cli('set', 't', 'n', '1', '--where', 'id:0');
    const [path] = await ask(setup, `select pg_relation_filepath('tagwell.history_cells')`);
    await setup.leave();
    fs.renameSync(data(path), data('aside'));
    fs.symlinkSync('/dev/full', data(path));
    const fix = ['set', 't', 'n', '1', '--where', 'id:1'];
    expect(await cli(...fix)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/disk is full.\nNothing was changed/),
    });
    fs.renameSync(data('aside'), data(path));
    expect(await ask(setup, 'select n from t')).toEqual([null]);
    expect((await cli(...fix)).code).toBe(0);
  });
});
