import { execFileSync, spawn } from 'node:child_process';
import dns from 'node:dns';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { inspectServer } from '../../electron/connections/inspect';
import { openByEnvironment } from '../../electron/connections/open';
import { freePort } from '../../electron/postgres/embedded/postmaster';
import { sql } from '../../electron/postgres/sql';
import { newFolder, runCli } from '../support/cli';
import { query, silentLog } from '../support/database';
import { eventually } from '../support/processes';
import { listen } from '../support/relay';
import { startSystemServer, systemPrograms, unprivileged, writePrivate } from '../support/system-server';

const PGBOUNCER = '/usr/sbin/pgbouncer';
const PASSWORD = 'pä:ss/w@rd';

/** Debian's CI must have the packages. Elsewhere these tests run if they are there. */
const needs = (present) => describe.runIf(present || (process.env.CI && existsSync('/etc/debian_version')));

const RULES = `local all all trust
host all admin 127.0.0.1/32 trust
hostssl all by_certificate 127.0.0.1/32 cert
hostssl all tls_only 127.0.0.1/32 scram-sha-256
hostnossl all plain_only 127.0.0.1/32 scram-sha-256
host all ann 127.0.0.1/32 scram-sha-256`;

let folder = null;
let server = null;

/** Knows one name, so that none is really looked up. */
function resolveLocally(name, options, answer = options) {
  if (name !== 'alias.test' && name !== '127.0.0.1') answer(Object.assign(new Error('unknown'), { code: 'ENOTFOUND' }));
  else answer(null, options.all ? [{ address: '127.0.0.1', family: 4 }] : '127.0.0.1', 4);
}

function makeCertificates() {
  const make = (name, subject, ...more) => {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-keyout', `${name}.key`];
    const args = ['req', '-x509', ...key, '-out', `${name}.crt`, '-subj', `/CN=${subject}`, ...more];
    execFileSync('openssl', args, { cwd: folder, stdio: 'pipe' });
  };
  const signed = ['-CA', 'ca.crt', '-CAkey', 'ca.key'];
  make('ca', 'Test authority');
  make('stranger', 'Another authority');
  make('server', 'test-server', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1');
  make('client', 'by_certificate', ...signed);
  const openssl = (words) => execFileSync('openssl', words.split(' '), { cwd: folder, stdio: 'pipe' });
  openssl('pkey -in client.key -out locked.key -aes128 -passout pass:sesame');
  writeFileSync(join(folder, 'index'), '');
  writeFileSync(join(folder, 'ca.conf'), '[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=sha256');
  const authority = 'ca -config ca.conf -cert ca.crt -keyfile ca.key';
  openssl(`${authority} -gencrl -crldays 1 -out empty.crl`);
  openssl(`${authority} -revoke server.crt`);
  openssl(`${authority} -gencrl -crldays 1 -out revoked.crl`);
}

/** The outcome of a login: whether it is encrypted, or the message of its failure. */
function outcome(given, env = {}) {
  const { password, sslpassword, ...address } = {
    host: '127.0.0.1',
    port: String(server.port),
    user: 'ann',
    dbname: 'shop',
    password: PASSWORD,
    ...given,
  };
  for (const part of ['sslrootcert', 'sslcert', 'sslkey', 'sslcrl'])
    if (address[part]?.includes('.')) address[part] = join(folder, address[part]);
  return inspectServer({ address, password, sslpassword }, { env: { HOME: folder, ...env }, log: silentLog }).then(
    ({ encrypted }) => (encrypted ? 'encrypted' : 'plain'),
    (error) => error.message,
  );
}

needs(systemPrograms)('a server with TLS and SCRAM', () => {
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tagwell-tls-'));
    vi.spyOn(dns, 'lookup').mockImplementation(resolveLocally);
    makeCertificates();
    const pems = ['ca.crt', 'server.crt', 'server.key'].map((name) => [name, readFileSync(join(folder, name))]);
    const files = { ...Object.fromEntries(pems), 'pg_hba.conf': RULES };
    server = await startSystemServer({ settings: '-c ssl=on -c ssl_ca_file=ca.crt', files });
    for (const role of ['ann', 'tls_only', 'plain_only', 'by_certificate', 'unlisted']) {
      await query(server.adminUrl, `create role ${role} login password '${PASSWORD}'`);
    }
    await query(server.adminUrl, 'create database shop owner ann');
    await query(server.adminUrl, 'revoke connect on database postgres from public');
  });
  afterAll(() => {
    vi.restoreAllMocks();
    server?.stop();
    rmSync(folder, { recursive: true });
  });

  test.each([
    [{}, /^encrypted/],
    [{ sslmode: 'disable' }, /^plain/],
    [{ sslmode: 'allow' }, /^plain/],
    [{ sslmode: 'allow', user: 'tls_only' }, /^encrypted/],
    [{ sslmode: 'prefer', user: 'plain_only' }, /^plain/],
    [{ sslmode: 'require', channel_binding: 'require' }, /^encrypted/],
    [{ sslmode: 'require', sslrootcert: 'stranger.crt' }, /not signed by an authority/],
    [{ sslmode: 'verify-ca', sslrootcert: 'ca.crt', host: 'alias.test' }, /^encrypted/],
    [{ sslmode: 'verify-ca' }, /needs a CA file/],
    [{ sslmode: 'verify-full', sslrootcert: 'ca.crt' }, /^encrypted/],
    [{ sslmode: 'verify-full', sslrootcert: 'ca.crt', host: 'alias.test' }, /for another name than alias.test/],
    [{ sslmode: 'verify-full' }, /not signed by an authority/],
    [{ sslmode: 'verify-full', sslrootcert: 'none.crt' }, /CA file .* cannot be read/],
    [{ user: 'by_certificate', sslcert: 'client.crt', sslkey: 'client.key' }, /^encrypted/],
    [{ sslmode: 'require', sslcert: 'client.crt', sslkey: 'ca.key' }, /Encryption could not be set up/],
    [{ sslmode: 'disable', user: 'tls_only' }, /without encryption/],
    [{ password: 'wrong' }, /password for the user ann is wrong/],
    [{ password: 'wrong', user: 'plain_only' }, /password for the user plain_only is wrong/],
    [{ password: undefined }, /wants a password for the user ann/],
    [{ user: 'unlisted' }, /does not let unlisted in: no pg_hba.conf entry/],
    [{ dbname: 'Shop' }, /has no database “Shop”/],
    [{ dbname: 'postgres' }, /lacks the privilege to connect/],
    [{ host: 'unknown.test' }, /host “unknown.test” is not known/],
    [{ sslmode: 'disable', channel_binding: 'require' }, /does not meet channel_binding=require/],
    [{ user: 'admin', channel_binding: 'require' }, /\(none\) does not meet channel_binding=require/],
    [{ require_auth: 'scram-sha-256' }, /^encrypted/],
    [{ require_auth: '!scram-sha-256' }, /does not meet require_auth/],
    [{ require_auth: 'scram-sha-256', user: 'admin' }, /\(none\) does not meet require_auth/],
    [{ sslrootcert: 'system' }, /not signed by an authority/],
    [{ sslmode: 'verify-full', sslrootcert: 'ca.crt', sslcrl: 'empty.crl' }, /^encrypted/],
    [{ sslmode: 'verify-full', sslrootcert: 'ca.crt', sslcrl: 'revoked.crl' }, /has been revoked/],
    [{ sslmode: 'require', ssl_min_protocol_version: 'TLSv1.3', gssencmode: 'disable' }, /^encrypted/],
    [{ user: 'by_certificate', sslcert: 'client.crt', sslkey: 'locked.key', sslpassword: 'sesame' }, /^encrypted/],
    [{ user: 'by_certificate', sslcert: 'client.crt', sslkey: 'locked.key' }, /key is encrypted/],
    [{ host: 'unknown.test', hostaddr: '127.0.0.1' }, /^encrypted/],
    [{ host: 'unknown.test,127.0.0.1', target_session_attrs: 'read-write' }, /^encrypted/],
    [{ target_session_attrs: 'prefer-standby' }, /^encrypted/],
    [{ target_session_attrs: 'standby' }, /is not standby/],
    [{ schema: 'Sales' }, /has no schema “Sales”/],
  ])('%j gives %s', async (address, expected) => {
    expect(await outcome(address)).toMatch(expected);
  });

  test('a port that refuses, keeps silent, offers no TLS or speaks something else gets its own message', async () => {
    const at = async (onSocket, more) => outcome({ port: String((await listen(onSocket)).port), ...more });
    expect(await outcome({ port: String(await freePort()) })).toMatch(/was refused/);
    expect(await at(() => {}, { connect_timeout: '1' })).toMatch(/No answer came .* within 1 s/);
    expect(await at((socket) => socket.write('N'), { sslmode: 'require' })).toMatch(/offers no encryption/);
    for (const sslmode of ['prefer', 'disable']) {
      expect(await at((socket) => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n'), { sslmode })).toMatch(
        /is not Postgres/,
      );
    }
  });

  test("sslrootcert=system trusts the system's authorities", async () => {
    expect(await outcome({ sslrootcert: 'system' }, { SSL_CERT_FILE: join(folder, 'ca.crt') })).toBe('encrypted');
  });

  test('a server that asks for the bare password does not get it if SCRAM is required', async () => {
    const received = [];
    const closed = [];
    const { port } = await listen((socket) => {
      closed.push(once(socket, 'close'));
      socket.on('data', (data) => received.push(data) === 1 && socket.write('R\0\0\0\x08\0\0\0\x03'));
    });
    const login = { port: String(port), sslmode: 'disable', require_auth: 'scram-sha-256' };
    expect(await outcome(login)).toMatch(/\(password\) does not meet/);
    await Promise.all(closed);
    expect(Buffer.concat(received).toString()).not.toContain(PASSWORD);
  });

  test('the PG variables, .pgpass and a socket are honoured', async () => {
    const unset = { host: '', port: '', user: '', dbname: '', password: undefined };
    const env = { PGHOST: '127.0.0.1', PGPORT: String(server.port), PGUSER: 'ann', PGDATABASE: 'shop' };
    expect(await outcome(unset, { ...env, PGPASSWORD: PASSWORD, PGSSLMODE: 'disable' })).toBe('plain');
    const HOME = newFolder();
    writeFileSync(join(HOME, '.pgpass'), `127.0.0.1:*:shop:ann:${PASSWORD.replace(':', '\\:')}\n`, { mode: 0o600 });
    expect(
      await outcome(unset, { ...env, HOME, PGSSLMODE: 'verify-full', PGSSLROOTCERT: join(folder, 'ca.crt') }),
    ).toBe('encrypted');
    expect(await outcome({ host: server.folder, sslmode: 'require' })).toBe('plain');
  });

  test('no password reaches the log or a message', async () => {
    const home = newFolder();
    const { stderr } = await runCli(['tables'], {
      home,
      url: `postgres://ann:not-the-one@127.0.0.1:${server.port}/shop`,
    });
    expect(stderr).toMatch(/is wrong/);
    expect(stderr + readFileSync(join(home, 'logs', 'tagwell.log'))).not.toContain('not-the-one');
  });

  needs(existsSync(PGBOUNCER))('behind PgBouncer in transaction mode', () => {
    let port = null;
    let url = null;
    let pooler = null;

    beforeAll(async () => {
      port = String(await freePort());
      url = `postgres://ann:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}/shop?pgbouncer=true&schema=public`;
      writePrivate(join(server.folder, 'users.txt'), `"ann" "${PASSWORD}"\n`);
      // Resetting after each transaction wipes whatever Tagwell might have left on a session.
      const settings = `listen_addr = 127.0.0.1, listen_port = ${port}, unix_socket_dir =, auth_type = scram-sha-256,
        auth_file = users.txt, pool_mode = transaction, default_pool_size = 3, server_reset_query_always = 1`;
      writePrivate(
        join(server.folder, 'pgbouncer.ini'),
        `[databases]\nshop = host=127.0.0.1 port=${server.port}\n[pgbouncer]\n${settings.replace(/,\s+/g, '\n')}\n`,
      );
      pooler = spawn(PGBOUNCER, ['pgbouncer.ini'], { cwd: server.folder, stdio: 'ignore', ...unprivileged });
      await vi.waitFor(async () => expect(await outcome({ port })).toBe('plain'), { timeout: 30_000 });
    });
    afterAll(() => pooler?.kill('SIGKILL') && once(pooler, 'exit'));

    test('the main job works', async () => {
      const file = join(newFolder(), 'heroes.json');
      writeFileSync(file, '[{"tags": ["pilot"], "awards": null, "due": "2022-03-26T13:00:00-0700"}, {"awards": 1}]');
      const backup = join(newFolder(), 'backup');
      const results = [];
      for (const args of [
        ['import', file],
        ['import', file, '--mode', 'append'],
        ['set', 'heroes', 'awards', '3', '--where', 'awards:null'],
        ['backup', backup],
        ['restore', backup, '--replace'],
        ['undo', 'heroes'],
        ['export', 'heroes', 'pilot'],
      ]) {
        results.push(await runCli(args, { url }));
        expect(results.at(-1).code, results.at(-1).stderr).toBe(0);
      }
      const hero = { tags: ['pilot'], awards: null, due: expect.stringContaining('2022-03-26T20:00:00') };
      expect(results.at(-1).json()).toEqual([hero, hero]);
    });

    test('plans are kept on a direct connection, and not behind the pooler', async () => {
      const keptPlans = async (address) => {
        const db = openByEnvironment({ env: { HOME: folder, TAGWELL_DATABASE_URL: address }, log: silentLog });
        onTestFinished(() => db.close());
        await db.read((tx) => tx.routine(sql`select ${1}::integer`));
        return db.read(async (tx) => {
          await tx.routine(sql`select ${2}::integer`);
          return (await tx.rows(sql`select from pg_prepared_statements`)).length;
        });
      };
      expect([await keptPlans(url), await keptPlans(server.adminUrl)]).toEqual([0, 1]);
    });

    test('cancelling stops that statement and no other', async () => {
      const db = openByEnvironment({ env: { HOME: folder, TAGWELL_DATABASE_URL: url }, log: silentLog });
      onTestFinished(() => db.close());
      const [first, second] = [new AbortController(), new AbortController()];
      const [one, other] = [first, second].map(({ signal }) =>
        db.read((tx) => tx.run(sql`select pg_sleep(600)`), signal).catch((error) => error.kind),
      );
      const sleeping = () =>
        query(server.adminUrl, `select count(*) from pg_stat_activity where wait_event = 'PgSleep'`);
      await eventually(sleeping).toEqual(['2']);
      first.abort();
      expect([await one, await sleeping()]).toEqual(['cancelled', ['1']]);
      second.abort();
      expect([await other, await sleeping()]).toEqual(['cancelled', ['0']]);
    });

    test("the pooler's own refusals get the same messages", async () => {
      expect(await outcome({ port, password: 'wrong' })).toMatch(/password for the user ann is wrong/);
      expect(await outcome({ port, dbname: 'other' })).toMatch(/has no database “other”/);
    });
  });
});
