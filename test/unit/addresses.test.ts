import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findPassword } from '../../electron/connections/pgpass';
import { resolveTargets } from '../../electron/connections/target';
import { isSameServer, parseDatabaseUrl } from '../../shared/addresses';
import { newFolder } from '../support/cli';

const resolveTarget = (address, env) => resolveTargets({ address }, env)[0];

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
  ['postgres://ann:pw@one,[::1]:2/d', { user: 'ann', host: 'one,::1', port: ',2', dbname: 'd' }, 'pw'],
  ['postgres://a:1,b:2?user=ann@corp', { host: 'a,b', port: '1,2', user: 'ann@corp' }],
  ['host=h port = 1  dbname=d password=a=b', { host: 'h', port: '1', dbname: 'd' }, 'a=b'],
  [String.raw`user='' dbname='my shop'password='it\'s \\' host=a\ b`, { dbname: 'my shop', host: 'a b' }, "it's \\"],
  ["psql 'postgresql://h/d?sslrootcert=system'", { host: 'h', dbname: 'd', sslrootcert: 'system' }],
  ['postgres://h?pgbouncer=true&connection_limit=1&schema=sales&client_encoding=utf8', { host: 'h', schema: 'sales' }],
  ['postgresql+psycopg://h?sslmode=verify-full&ssl=true', { host: 'h', sslmode: 'verify-full' }],
  ['postgres://h?sslaccept=strict&sslmode=require', { host: 'h', sslmode: 'verify-full' }],
])('%s is read as libpq reads it', (url, address, password = undefined) => {
  expect(parseDatabaseUrl(url)).toEqual({ address, password });
});

test.each([
  ['mysql://ann:secret@h/d', /not a Postgres URL/],
  ['postgres://ann:secret/1@h/d', /not a Postgres URL/],
  ['postgres://ann:secret%@h/d', /not a Postgres URL/],
  ['postgres://ann:secret@one,two:x/d', /not a Postgres URL/],
  ['host=h password=my secret', /cannot be read/],
  ["host=h password='secret", /cannot be read/],
  ['password=secret sslmod=require', /does not know: “sslmod”/],
  ['host=h scram_client_key=secret', /way of logging in/],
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

test.each([
  ['gssencmode=require', /Kerberos, which Tagwell cannot give/],
  ['requirepeer=postgres', /cannot give/],
  ['sslcertmode=require', /cannot give/],
  ['replication=database', /cannot give/],
  ['channel_binding=requre', /not a value of channel_binding/],
  ['ssl=true sslmode=verify_full', /not an sslmode/],
  ['require_auth=md5,!none', /not a value of require_auth/],
  ['sslnegotiation=direct', /needs encryption/],
  ['host=a,b port=1,2,3', /differ in length/],
  ['hostaddr=name', /not an IP address/],
])('%s is refused before connecting', (text, message) => {
  expect(() => resolveTargets(parseDatabaseUrl(text), {})).toThrow(message);
});

test('each host gets its port, and a service goes between the address and the variables', () => {
  const servers = (text, env = {}) => resolveTargets(parseDatabaseUrl(text), env);
  const names = (text) => servers(text).map(({ host, port }) => `${host}:${port}`);
  expect(names('postgres://a,b:2')).toEqual(['a:5432', 'b:2']);
  expect(names('host=a,b,c port=7 load_balance_hosts=random').sort()).toEqual(['a:7', 'b:7', 'c:7']);

  const env = { PGSERVICEFILE: join(newFolder(), 'services'), PGHOST: 'env-host', PGUSER: 'ann' };
  writeFileSync(env.PGSERVICEFILE, '[shop]\r\n# port=9\r\nhost=h\r\ndbname=d\r\npassword=p w\r\n[other]\r\nport=8');
  expect(servers('service=shop dbname=mine', env)).toMatchObject([
    { host: 'h', port: 5432, dbname: 'mine', user: 'ann', password: 'p w' },
  ]);
  expect(() => servers('service=none', env)).toThrow(/service “none” is not defined/);
  expect(isSameServer({ host: 'h' }, { host: 'h', hostaddr: '127.0.0.2' })).toBe(false);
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
