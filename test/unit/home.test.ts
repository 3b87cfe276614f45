import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import pg from 'pg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { openJsonStore } from '../../electron/app/json-store';
import { openLog } from '../../electron/app/log';
import { homePaths } from '../../electron/app/paths';
import { TagwellError } from '../../shared/errors';
import { newFolder } from '../support/cli';
import { silentLog } from '../support/database';

test.each([
  ['linux', { HOME: '/u' }, '/u/.local/share/tagwell'],
  ['linux', { HOME: '/u', XDG_DATA_HOME: '/data' }, '/data/tagwell'],
  ['darwin', { HOME: '/u' }, '/u/Library/Application Support/Tagwell'],
  ['win32', { LOCALAPPDATA: '/local' }, '/local/Tagwell'],
  ['linux', { HOME: '/u', TAGWELL_HOME: 'here' }, 'here'],
])('the home on %s with %o', (platform, env, home) => {
  expect(homePaths(env, platform).home).toBe(resolve(home));
});

const openStore = (file) =>
  openJsonStore({ file, schema: z.object({ size: z.number() }), defaults: { size: 1 }, log: silentLog });

test('settings outlast a restart', () => {
  const file = join(newFolder(), 'new', 'settings.json');
  expect(openStore(file)).toMatchObject({ damagedCopy: null });
  openStore(file).set({ size: 2 });
  expect(openStore(file).get()).toEqual({ size: 2 });
  writeFileSync(file, '\uFEFF{"size": 3}');
  expect(openStore(file).get()).toEqual({ size: 3 });
});

test.each(['', '{"size": 2', '\0\0\0', '{"size": "big"}'])('the damaged settings %j are put aside', (text) => {
  const file = join(newFolder(), 'settings.json');
  writeFileSync(file, text);
  const store = openStore(file);
  expect(store.get()).toEqual({ size: 1 });
  store.set({ size: 2 });
  expect(readFileSync(store.damagedCopy, 'utf8')).toBe(text);
  expect(openStore(file).get()).toEqual({ size: 2 });
});

test('the log tells where an error arose, and no value or password', () => {
  const folder = newFolder();
  const refusal = Object.assign(new pg.DatabaseError('bad value "secret\n    at secret"', 0, 'error'), {
    code: '23505',
    detail: 'Key (name)=(secret) already exists.',
    constraint: 'one_name',
  });
  const log = openLog(folder);
  log.error({ err: new TagwellError('refused', 'Not “secret”.', 'Try again.', { cause: refusal }) }, 'failed');
  log.error(new SyntaxError('Cannot convert secret to a BigInt'));
  log.warn({ err: refusal });
  log.info({ err: 'secret', login: { password: 'secret' } }, 'odd');
  const text = readFileSync(join(folder, 'tagwell.log'), 'utf8');
  expect(text).not.toContain('secret');
  expect(JSON.parse(text.split('\n')[0])).toMatchObject({
    level: 'error',
    err: {
      kind: 'refused',
      stack: expect.arrayContaining([expect.stringContaining('home.test.ts')]),
      cause: { code: '23505', constraint: 'one_name' },
    },
  });
});

test('two programs share a log across its rotation, and one that cannot be written is no failure', () => {
  const folder = newFolder();
  const [window, command] = [openLog(folder), openLog(folder)];
  window.info('x'.repeat(5_000_000));
  command.info('from the command');
  window.info('from the window');
  expect(readdirSync(folder).sort()).toEqual(['tagwell.log', 'tagwell.log.1']);
  expect(readFileSync(join(folder, 'tagwell.log'), 'utf8')).toMatch(/^.*from the command.*\n.*from the window.*\n$/);
  mkdirSync(join(folder, 'blocked', 'tagwell.log'), { recursive: true });
  expect(() => openLog(join(folder, 'blocked')).info('lost')).not.toThrow();
});
