import { randomInt } from 'node:crypto';
import { isIP } from 'node:net';
import { userInfo } from 'node:os';
import {
  ADDRESS_PARTS,
  ADDRESS_VARIABLES,
  type Address,
  type AddressPart,
  type Login,
  SSL_MODES,
  type SslMode,
} from '../../shared/addresses';
import { TagwellError } from '../../shared/errors';
import { listed, quoted } from '../../shared/wording';
import { CONNECT_SECONDS } from '../postgres/client';
import { readService } from './libpq-files';
import { allowedMethods } from './login-guard';

/** One server of an address, with everything filled in. */
export interface Target extends Omit<Address, 'port'>, Omit<Login, 'address'> {
  host: string;
  port: number;
  dbname: string;
  user: string;
  sslmode: SslMode;
  seconds: number;
}

const TLS_VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'];

const CHOICES: Partial<Record<AddressPart, readonly string[]>> = {
  sslmode: SSL_MODES,
  sslnegotiation: ['postgres', 'direct'],
  sslcertmode: ['disable', 'allow', 'require'],
  sslsni: ['0', '1'],
  ssl_min_protocol_version: TLS_VERSIONS,
  ssl_max_protocol_version: TLS_VERSIONS,
  channel_binding: ['disable', 'prefer', 'require'],
  gssencmode: ['disable', 'prefer', 'require'],
  target_session_attrs: ['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'],
  load_balance_hosts: ['disable', 'random'],
};

/** Values that ask for something that Tagwell cannot give. To connect all the same would mislead the user. */
const OUT_OF_REACH: Partial<Record<AddressPart, [values: RegExp, wish: string]>> = {
  gssencmode: [/^require$/, 'encryption by Kerberos'],
  requirepeer: [/./, "a check of the server's account"],
  sslcertmode: [/^require$/, 'proof that the server asked for a client certificate'],
  min_protocol_version: [/^(?!3\.0$)/, 'a newer protocol than 3.0'],
  replication: [/^(?!(0|off|false|no)$)/i, 'a connection for replication'],
};

/**
 * The servers to try, in order. What the address leaves out comes from its service, then from the PG* variables, and
 * then from libpq's defaults.
 */
export function resolveTargets({ address, password, sslpassword }: Login, env: NodeJS.ProcessEnv): Target[] {
  const serviceName = address.service || env.PGSERVICE;
  const service = serviceName ? readService(serviceName, env) : undefined;
  const valueFor = (part: AddressPart): string | undefined =>
    address[part]?.trim() || service?.address[part] || env[ADDRESS_VARIABLES[part] ?? ''];
  const given: Address = Object.fromEntries(ADDRESS_PARTS.map((part) => [part, valueFor(part)]).filter(([, is]) => is));
  checkValues(given);
  const { user = userInfo().username, dbname = user } = given;
  const sslmode = (given.sslmode ?? (given.sslrootcert === 'system' ? 'verify-full' : 'prefer')) as SslMode;
  if (given.sslnegotiation === 'direct' && SSL_MODES.indexOf(sslmode) < SSL_MODES.indexOf('require')) {
    throw new TagwellError(
      'usage',
      'sslnegotiation=direct needs encryption.',
      'Set the sslmode to require or stricter.',
    );
  }
  const seconds = Number(given.connect_timeout) > 0 ? Math.min(Number(given.connect_timeout), 600) : CONNECT_SECONDS;
  const secrets = { password: password || service?.password, sslpassword: sslpassword || service?.sslpassword };
  const targets = listServers(given).map((server) => ({
    ...given,
    ...secrets,
    ...server,
    user,
    dbname,
    sslmode,
    seconds,
  }));
  if (given.load_balance_hosts !== 'random') return targets;
  return Array.from({ length: targets.length }).flatMap(() => targets.splice(randomInt(targets.length), 1));
}

function checkValues(given: Address): void {
  for (const part of ADDRESS_PARTS) {
    const [value, choices, outOfReach] = [given[part], CHOICES[part], OUT_OF_REACH[part]];
    if (value === undefined) continue;
    if (choices && !choices.includes(value)) {
      const what = part === 'sslmode' ? 'an sslmode' : `a value of ${part}`;
      throw new TagwellError(
        'usage',
        `${quoted(value)} is not ${what}.`,
        `There are ${listed(choices, choices.length)}.`,
      );
    }
    if (outOfReach?.[0].test(value)) {
      throw new TagwellError(
        'usage',
        `${part}=${value} asks for ${outOfReach[1]}, which Tagwell cannot give.`,
        'Take it out if you can do without. With sslmode=verify-full, Tagwell encrypts and checks who the server is.',
      );
    }
  }
  allowedMethods(given.require_auth);
}

/** `host`, `hostaddr` and `port` may each be a list. One port serves all hosts. */
function listServers(given: Address): Pick<Target, 'host' | 'hostaddr' | 'port'>[] {
  const [hosts = [], numbers = [], ports = []] = [given.host, given.hostaddr, given.port].map((list) =>
    list?.split(',').map((item) => item.trim()),
  );
  const length = Math.max(hosts.length, numbers.length, 1);
  if (![hosts.length, numbers.length, ports.length > 1 ? ports.length : 0].every((n) => n === 0 || n === length)) {
    throw new TagwellError(
      'usage',
      'The lists of hosts and ports differ in length.',
      'Give one port, or one for each.',
    );
  }
  return Array.from({ length }, (_, at) => {
    const [hostaddr, port] = [numbers[at] || undefined, ports[ports.length > 1 ? at : 0] || '5432'];
    if (!/^\d+$/.test(port) || Number(port) < 1 || Number(port) > 65535) {
      throw new TagwellError('usage', `${quoted(port)} is not a port.`, 'Give a number from 1 to 65535.');
    }
    if (hostaddr && !isIP(hostaddr)) {
      throw new TagwellError('usage', `The hostaddr ${quoted(hostaddr)} is not an IP address.`, 'Give a name as host.');
    }
    return { host: hosts[at] || hostaddr || 'localhost', hostaddr, port: Number(port) };
  });
}

export function isSocket({ host, hostaddr }: Target): boolean {
  return host.startsWith('/') && !hostaddr;
}
