import { userInfo } from 'node:os';
import { join } from 'node:path';
import { ADDRESS_PARTS, ADDRESS_VARIABLES, type Address, SSL_MODES, type SslMode } from '../../shared/addresses';
import { TagwellError } from '../../shared/errors';
import { listed, quoted } from '../../shared/wording';
import { userFolder } from '../app/paths';
import { CONNECT_SECONDS } from '../postgres/client';

/** An address with everything filled in. */
export interface Target extends Omit<Address, 'port'> {
  host: string;
  port: number;
  dbname: string;
  user: string;
  sslmode: SslMode;
  seconds: number;
}

/** Fills what an address leaves out from the PG* variables, and then from libpq's defaults. */
export function resolveTarget(address: Address, env: NodeJS.ProcessEnv): Target {
  const given: Address = Object.fromEntries(
    ADDRESS_PARTS.map((part) => [part, address[part]?.trim() || env[ADDRESS_VARIABLES[part]]]).filter(([, is]) => is),
  );
  const { host = 'localhost', port = '5432', user = userInfo().username, dbname = user } = given;
  if (!/^\d+$/.test(port) || Number(port) < 1 || Number(port) > 65535) {
    throw new TagwellError('usage', `${quoted(port)} is not a port.`, 'Give a number from 1 to 65535.');
  }
  const wanted = given.sslmode ?? (given.sslrootcert === 'system' ? 'verify-full' : 'prefer');
  const sslmode = SSL_MODES.find((mode) => mode === wanted);
  if (!sslmode)
    throw new TagwellError('usage', `${quoted(wanted)} is not an sslmode.`, `There are ${listed(SSL_MODES)}.`);
  const seconds = Number(given.connect_timeout) > 0 ? Math.min(Number(given.connect_timeout), 600) : CONNECT_SECONDS;
  return { ...given, host, port: Number(port), user, dbname, sslmode, seconds };
}

export function isSocket({ host }: Target): boolean {
  return host.startsWith('/');
}

/** Where libpq looks for a file of the user's, which differs on Windows. */
export function libpqFile(env: NodeJS.ProcessEnv, inHome: string, onWindows: string): string {
  return process.platform === 'win32'
    ? join(env.APPDATA ?? '', 'postgresql', onWindows)
    : join(userFolder(env), inHome);
}
