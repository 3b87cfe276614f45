import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findPassword } from '../../electron/connections/pgpass';
import { resolveTarget } from '../../electron/connections/target';
import { parseDatabaseUrl } from '../../shared/addresses';
import { newFolder } from '../support/cli';

test.each([
  ['postgres://ann:pw@db.example:6432/shop', { user: 'ann', host: 'db.example', port: '6432', dbname: 'shop' }, 'pw'],
  [' postgresql://db.example\n', { host: 'db.example' }],
  ['postgres://', {}],
  ['postgres://ann:p@ss#w:o?rd@[::1]:1/a%23b', { user: 'ann', host: '::1', port: '1', dbname: 'a#b' }, 'p@ss#w:o?rd'],
  ['postgres://ann@corp:x@h/d', { user: 'ann@corp', host: 'h', dbname: 'd' }, 'x'],
  ['postgres://%2Frun%2Fpg/d', { host: '/run/pg', dbname: 'd' }],
  ['postgres:///d?host=/run/pg&password=a+b%26', { host: '/run/pg', dbname: 'd' }, 'a+b&'],
  ['postgres://h:1?user=ann@corp', { host: 'h', port: '1', user: 'ann@corp' }],
  ['jdbc:postgresql://h/d?ssl=true', { host: 'h', dbname: 'd', sslmode: 'require' }],
  ['postgres://h/d?options=-c%20search_path=a', { host: 'h', dbname: 'd', options: '-c search_path=a' }],
])('%s is read as libpq reads it', (url, address, password = undefined) => {
  expect(parseDatabaseUrl(url)).toEqual({ address, password });
});

test.each([
  ['mysql://ann:secret@h/d', /not a Postgres URL/],
  ['postgres://ann:secret/1@h/d', /not a Postgres URL/],
  ['postgres://ann:secret%@h/d', /not a Postgres URL/],
  ['postgres://ann:secret@one,two/d', /not a Postgres URL/],
  ['postgres://ann:secret@h/d?sslmod=verify-full', /does not know: “sslmod”/],
])('%s is refused without repeating its password', (url, message) => {
  expect(() => parseDatabaseUrl(url)).toThrow(message);
  expect(() => parseDatabaseUrl(url)).not.toThrow(/secret/);
});

test('any user, password and database survive in a URL', () => {
  const text = fc.string({ minLength: 1, unit: 'grapheme' });
  const property = fc.property(text, text, text, (user, password, dbname) => {
    const [u, p, d] = [user, password, dbname].map(encodeURIComponent);
    expect(parseDatabaseUrl(`postgres://${u}:${p}@h/${d}`)).toEqual({ address: { user, host: 'h', dbname }, password });
  });
  fc.assert(property, { seed: 1 });
});

test('an address goes before the PG variables, and those before the defaults', () => {
  const env = { PGHOST: 'env-host', PGPORT: '7', PGUSER: 'ann', PGSSLMODE: 'require', PGCONNECT_TIMEOUT: '3' };
  expect(resolveTarget({ host: 'given', port: '' }, env)).toMatchObject({
    host: 'given',
    port: 7,
    user: 'ann',
    dbname: 'ann',
    sslmode: 'require',
    seconds: 3,
  });
  expect(resolveTarget({}, {})).toMatchObject({ host: 'localhost', port: 5432, sslmode: 'prefer', seconds: 10 });
  expect(() => resolveTarget({ port: '70000' }, {})).toThrow(/not a port/);
  expect(() => resolveTarget({ sslmode: 'on' }, {})).toThrow(/not an sslmode/);
});

test('.pgpass gives the first line that matches, and only if it is private', async () => {
  const file = join(newFolder(), 'pgpass');
  const lines = [
    '#h:*:*:*:comment',
    'h:1:shop:ann:a\\:b\\\\',
    '\\:\\:1:*:*:*:six',
    'localhost:*:*:*:local',
    'h:*:*:ann:any',
  ];
  writeFileSync(file, lines.join('\r\n'), { mode: 0o600 });
  const find = (address, env) =>
    findPassword(resolveTarget({ user: 'ann', ...address }, {}), { PGPASSFILE: file, ...env });
  expect(await find({ host: 'h', port: '1', dbname: 'shop' })).toBe('a:b\\');
  expect(await find({ host: 'h' })).toBe('any');
  expect(await find({ host: '::1' })).toBe('six');
  expect(await find({ host: '/run/pg' })).toBe('local');
  expect(await find({ host: '#h' })).toBeUndefined();
  expect(await find({ host: 'h' }, { PGPASSWORD: 'first' })).toBe('first');
  if (process.platform === 'win32') return;
  chmodSync(file, 0o644);
  await expect(find({ host: 'h' })).rejects.toThrow(/other users can open it/);
});
