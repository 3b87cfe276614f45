import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { type ConnectionOptions, checkServerIdentity } from 'node:tls';
import { TagwellError } from '../../shared/errors';
import { isSocket, libpqFile, type Target } from './target';

/** The ways to try, in order, as libpq does for the sslmode. False is without encryption. */
export async function tlsAttempts(target: Target, env: NodeJS.ProcessEnv): Promise<(ConnectionOptions | false)[]> {
  if (target.sslmode === 'disable' || isSocket(target)) return [false];
  const tls = await tlsOptions(target, env);
  if (target.sslmode === 'allow') return [false, tls];
  return target.sslmode === 'prefer' ? [tls, false] : [tls];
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
  const cert = await read(target.sslcert, 'postgresql.crt', 'client certificate');
  return {
    ca,
    cert,
    key: cert && (await read(target.sslkey, 'postgresql.key', 'client key')),
    rejectUnauthorized: ca !== undefined || sslmode === 'verify-full',
    // Left to itself, Node would compare the certificate of a server given by its IP address with "localhost".
    checkServerIdentity: (_, certificate) =>
      sslmode === 'verify-full' ? checkServerIdentity(host, certificate) : undefined,
  };
}

async function readPem(file: string, what: string): Promise<string> {
  const text = await readFile(file, 'utf8').catch(() => null);
  if (text?.includes('-----BEGIN ')) return text;
  const fault = text === null ? 'cannot be read' : 'is not in PEM format';
  throw new TagwellError('invalid-file', `The ${what} ${file} ${fault}.`, 'Choose the file that came with the server.');
}
