import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { expect, test } from 'vitest';
import { newFolder, runCli } from '../support/cli';
import { newDatabase } from '../support/database';
import { spawnCli, stallWrites } from '../support/processes';

const failingOutput = (code) =>
  new Writable({ write: (_, __, done) => done(Object.assign(new Error(code), { code, syscall: 'write' })) });

test.each([
  [[], /A command is missing/],
  [['tabels'], /Unknown command 'tabels'.\nDid you mean tables\?/],
  [['db'], /A command is missing/],
  [['tables', 'extra'], /Too many arguments/],
  [['backup'], /Missing required argument 'file'/],
  [['tables', '--database', ''], /--database needs a URL/],
  [['tables', '--database', 'heroes.json'], /not a Postgres URL/],
  [['tables', '--db=postgres://ann:secret@h/d'], /Unknown option '--db=postgres:\/\/ann:…@h\/d'/],
])('%j is wrong usage', async (args, message) => {
  expect(await runCli(args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('help and the version go to standard output', async () => {
  expect(await runCli(['--help'])).toMatchObject({ code: 0, stdout: expect.stringContaining('restore'), stderr: '' });
  expect((await runCli(['db', 'stop', '--help'])).stdout).toContain('--json');
  expect((await runCli(['--version'])).stdout).toMatch(/^tagwell \d+\.\d+\.\d+ \(.+, .+\)\n$/);
  expect(Object.keys((await runCli(['--version', '--json'])).json())).toEqual(['version', 'commit', 'date']);
});

test('under --json a failure is JSON on standard error, and it is logged', async () => {
  const { url } = await newDatabase();
  const home = newFolder();
  const { code, stdout, stderr } = await runCli(['restore', join(home, 'none'), '--json'], { url, home });
  expect([code, stdout, JSON.parse(stderr).error.kind]).toEqual([1, '', 'not-found']);
  expect(JSON.parse((await runCli(['--json', 'nonsense'])).stderr).error.kind).toBe('usage');
  expect(JSON.parse(readFileSync(join(home, 'logs', 'tagwell.log'), 'utf8'))).toMatchObject({
    command: 'restore',
    request: expect.any(String),
    ms: expect.any(Number),
    err: { kind: 'not-found' },
  });
});

test('--database goes before the environment, wherever it stands', async () => {
  const [{ url }, other] = [await newDatabase(), await newDatabase()];
  await other.query('create table there ()');
  expect((await runCli(['tables', '--database', other.url], { url })).stdout).toContain('there');
  expect((await runCli(['--database', other.url, 'tables'], { url })).stdout).toContain('there');
});

test('a reader that leaves is no failure, and a full disk is one', async () => {
  const { url, query } = await newDatabase();
  await query('create table numbers as select generate_series(1, 50000) as n');
  for (const args of [['tables'], ['export', 'numbers']]) {
    expect(await runCli(args, { url, stdout: failingOutput('EPIPE') })).toMatchObject({ code: 0, stderr: '' });
    expect(await runCli(args, { url, stdout: failingOutput('ENOSPC') })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/disk/),
    });
  }
});

test("a message does not pass a user's control characters to the terminal", async () => {
  const { url } = await newDatabase();
  expect((await runCli(['search', '\x1b[2Jgone'], { url })).stderr).toContain('\\u001b[2Jgone');
});

test.skipIf(process.platform === 'win32')('Ctrl+C stops the statement in Postgres and changes nothing', async () => {
  const { url, query } = await newDatabase();
  await query('create table t (id int primary key, n int); insert into t values (1, null)');
  const stall = await stallWrites(url, 't');
  const env = { TAGWELL_HOME: newFolder(), TAGWELL_DATABASE_URL: url };
  const { child, ended } = spawnCli(['set', 't', 'n', '1', '--where', 'n:null'], env);
  await stall.reached();
  child.kill('SIGINT');
  expect(await ended).toEqual({ code: 1, stderr: 'Cancelled.\nNothing was changed.\n' });
  expect(await query('select n from t for update nowait')).toEqual(['NULL']);
});
