import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { join } from 'node:path';
import tls, { type ConnectionOptions, type SecureVersion } from 'node:tls';
import { TagwellError } from '../../shared/errors';
import { libpqFile } from './libpq-files';
import { isSocket, type Target } from './target';

/** Where Debian, Red Hat and macOS keep the authorities that the system trusts. */
const SYSTEM_BUNDLES = ['/etc/ssl/certs/ca-certificates.crt', '/etc/pki/tls/certs/ca-bundle.crt', '/etc/ssl/cert.pem'];

/** The ways to try, in order, as libpq does for the sslmode. False is without encryption. */
export async function tlsAttempts(target: Target, env: NodeJS.ProcessEnv): Promise<(ConnectionOptions | false)[]> {
  if (target.sslmode === 'disable' || isSocket(target)) return [false];
  const encrypted = await tlsOptions(target, env);
  if (target.sslmode === 'allow') return [false, encrypted];
  return target.sslmode === 'prefer' ? [encrypted, false] : [encrypted];
}

async function tlsOptions(target: Target, env: NodeJS.ProcessEnv): Promise<ConnectionOptions> {
  const { sslmode, sslrootcert, host } = target;
  const read = (given: string | undefined, usual: string, what: string): Promise<string> | undefined => {
    const file = given ?? libpqFile(env, `.postgresql/${usual}`, usual);
    return given !== undefined || existsSync(file) ? readPem(file, what) : undefined;
  };
  const ca = sslrootcert === 'system' ? undefined : await read(sslrootcert, 'root.crt', 'CA file');
  // Anyone can get a certificate from a public authority, so one proves nothing unless its name is checked too.
  if (ca === undefined && sslmode !== 'verify-full' && (sslmode === 'verify-ca' || sslrootcert === 'system')) {
    throw new TagwellError(
      'usage',
      `The sslmode ${sslmode} needs a CA file to check the server's certificate against.`,
      'Give the CA file (sslrootcert), or use verify-full if a public authority signed the certificate.',
    );
  }
  const cert =
    target.sslcertmode === 'disable' ? undefined : await read(target.sslcert, 'postgresql.crt', 'client certificate');
  const key = cert && (await read(target.sslkey, 'postgresql.key', 'client key'));
  if (key?.includes('ENCRYPTED') && !target.sslpassword) {
    throw new TagwellError(
      'usage',
      'The client key is encrypted, and its password was not given.',
      'Give it as sslpassword, on the command line or in a service file. A saved connection does not keep it.',
    );
  }
  const list = await read(target.sslcrl, 'root.crl', 'revocation list');
  return {
    ca: sslrootcert === 'system' ? await systemAuthorities(env) : ca,
    cert,
    key,
    passphrase: target.sslpassword,
    crl: [list ?? [], await revocationLists(target.sslcrldir)].flat(),
    minVersion: target.ssl_min_protocol_version?.replace(/^TLSv1(\.1)?$/, 'TLSv1.2') as SecureVersion | undefined,
    maxVersion: target.ssl_max_protocol_version as SecureVersion | undefined,
    ...(target.sslsni !== '0' && !isIP(host) && { servername: host }),
    rejectUnauthorized: ca !== undefined || sslmode === 'verify-full',
    // Left to itself, Node would compare the certificate of a server given by its IP address with "localhost".
    checkServerIdentity: (_, certificate) =>
      sslmode === 'verify-full' ? tls.checkServerIdentity(host, certificate) : undefined,
  };
}

/** A company's own authority is in the system's store, and not among those that Node comes with. */
async function systemAuthorities(env: NodeJS.ProcessEnv): Promise<string[]> {
  if (env.SSL_CERT_FILE) return [await readPem(env.SSL_CERT_FILE, 'CA file')];
  const bundle = SYSTEM_BUNDLES.find((file) => existsSync(file));
  // Only Node 22.15 and later can read the stores of Windows and macOS.
  const { getCACertificates } = tls as { getCACertificates?: (store: 'system') => string[] };
  return [
    ...(bundle ? [await readPem(bundle, 'CA file')] : tls.rootCertificates),
    ...(getCACertificates?.('system') ?? []),
  ];
}

/** OpenSSL names the lists in such a folder HASH.r0, HASH.r1 and so on. */
async function revocationLists(folder: string | undefined): Promise<string[]> {
  if (folder === undefined) return [];
  const names = (await readdir(folder).catch(() => [])).filter((name) => /\.r\d+$/.test(name));
  if (names.length === 0) {
    throw new TagwellError('invalid-file', `There is no revocation list in ${folder}.`, 'Run "openssl rehash" on it.');
  }
  return Promise.all(names.map((name) => readPem(join(folder, name), 'revocation list')));
}

async function readPem(file: string, what: string): Promise<string> {
  const text = await readFile(file, 'utf8').catch(() => null);
  if (text?.includes('-----BEGIN ')) return text;
  const fault = text === null ? 'cannot be read' : 'is not in PEM format';
  throw new TagwellError('invalid-file', `The ${what} ${file} ${fault}.`, 'Choose the file that came with the server.');
}
