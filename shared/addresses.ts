import { z } from 'zod';
import { readConnectionString } from './connection-strings';
import { TagwellError } from './errors';
import { quoted } from './wording';

/** From the weakest to the strictest. */
export const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;
export type SslMode = (typeof SSL_MODES)[number];

/** The parameters that an address keeps, each with the variable of libpq that stands in for it, if there is one. */
export const ADDRESS_VARIABLES = {
  host: 'PGHOST',
  hostaddr: 'PGHOSTADDR',
  port: 'PGPORT',
  dbname: 'PGDATABASE',
  user: 'PGUSER',
  service: 'PGSERVICE',
  passfile: 'PGPASSFILE',
  sslmode: 'PGSSLMODE',
  sslnegotiation: 'PGSSLNEGOTIATION',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslcertmode: 'PGSSLCERTMODE',
  sslcrl: 'PGSSLCRL',
  sslcrldir: 'PGSSLCRLDIR',
  sslsni: 'PGSSLSNI',
  ssl_min_protocol_version: 'PGSSLMINPROTOCOLVERSION',
  ssl_max_protocol_version: 'PGSSLMAXPROTOCOLVERSION',
  min_protocol_version: 'PGMINPROTOCOLVERSION',
  channel_binding: 'PGCHANNELBINDING',
  require_auth: 'PGREQUIREAUTH',
  requirepeer: 'PGREQUIREPEER',
  gssencmode: 'PGGSSENCMODE',
  target_session_attrs: 'PGTARGETSESSIONATTRS',
  load_balance_hosts: 'PGLOADBALANCEHOSTS',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  application_name: 'PGAPPNAME',
  options: 'PGOPTIONS',
  keepalives: null,
  keepalives_idle: null,
  replication: null,
  schema: null,
} as const;

export type AddressPart = keyof typeof ADDRESS_VARIABLES;
export const ADDRESS_PARTS = Object.keys(ADDRESS_VARIABLES) as [AddressPart, ...AddressPart[]];

/** Where a server is and how to speak to it. It never holds a password. */
export type Address = Partial<Record<AddressPart, string>>;

export interface Login {
  address: Address;
  password?: string;
  /** Opens an encrypted client key. */
  sslpassword?: string;
}

export const addressSchema: z.ZodType<Address, Address> = z.partialRecord(z.enum(ADDRESS_PARTS), z.string());

/** These tune libpq or another driver, and protect nothing, so they are taken and have no effect. */
const WITHOUT_EFFECT = new Set(
  `client_encoding fallback_application_name keepalives_interval keepalives_count tcp_user_timeout sslcompression
  sslkeylogfile max_protocol_version krbsrvname gsslib gssdelegation
  pgbouncer pool_mode connection_limit pool_timeout socket_timeout statement_cache_size max_connection_lifetime
  max_idle_connection_lifetime supa workaround uselibpqcompat prepareThreshold reWriteBatchedInserts tcpKeepAlive
  socketTimeout loginTimeout`.split(/\s+/),
);

const UNSUPPORTED_LOGINS = /^(oauth_(issuer|client_id|client_secret|scope)|scram_(client|server)_key|sslidentity)$/;

/** What other drivers call a parameter. */
const OTHER_NAMES = new Map([
  ['currentSchema', 'schema'],
  ['ApplicationName', 'application_name'],
  ['connectTimeout', 'connect_timeout'],
  ['channelBinding', 'channel_binding'],
]);

/** Other ways to ask for an sslmode. */
const SSL_REQUESTS = new Map<string, SslMode | null>([
  ['ssl=true', 'require'],
  ['ssl=1', 'require'],
  ['ssl=require', 'require'],
  ['ssl=false', 'disable'],
  ['ssl=0', 'disable'],
  ['requiressl=1', 'require'],
  ['requiressl=0', null],
  ['sslmode=no-verify', 'require'],
  ['sslaccept=strict', 'verify-full'],
  ['sslaccept=accept_invalid_certs', null],
]);

/** Reads a URL or a `host=... dbname=...` string. No message repeats it, because it may hold a password. */
export function parseDatabaseUrl(text: string): Login {
  return loginFromParameters(readConnectionString(text));
}

/** Of two values for one parameter the later counts. A name that is not known is refused. */
export function loginFromParameters(parameters: [name: string, value: string][]): Login {
  const parts = new Map<string, string>();
  const sslRequests: (SslMode | null | undefined)[] = [];
  for (const [written, value] of parameters) {
    const name = OTHER_NAMES.get(written) ?? written;
    if (SSL_REQUESTS.has(`${name}=${value}`)) sslRequests.push(SSL_REQUESTS.get(`${name}=${value}`));
    else if (Object.hasOwn(ADDRESS_VARIABLES, name) || /^(ssl)?password$/.test(name)) parts.set(name, value);
    else if (!WITHOUT_EFFECT.has(name)) throw refusal(name);
  }
  const sslmode = parts.get('sslmode');
  // The strictest request counts. A misspelt sslmode stays, to be refused when it is used.
  if (!sslmode || SSL_MODES.some((mode) => mode === sslmode)) {
    parts.set('sslmode', SSL_MODES.findLast((mode) => mode === sslmode || sslRequests.includes(mode)) ?? '');
  }
  const { password, sslpassword, ...address } = Object.fromEntries([...parts].filter(([, value]) => value));
  return { address, password, ...(sslpassword && { sslpassword }) };
}

function refusal(name: string): TagwellError {
  return UNSUPPORTED_LOGINS.test(name)
    ? new TagwellError(
        'usage',
        `The parameter ${quoted(name)} asks for a way of logging in that Tagwell does not have.`,
        'Log in with a password, or with a client certificate in PEM format (sslcert and sslkey).',
      )
    : new TagwellError(
        'usage',
        `The database URL has a parameter that Tagwell does not know: ${quoted(name)}.`,
        'Check its spelling, or take it out. Tagwell knows the parameters of psql, such as sslmode and sslrootcert.',
      );
}

/** A saved password is never sent to another server than the one that it was entered for. */
export function isSameServer(a: Address, b: Address): boolean {
  return (['host', 'hostaddr', 'port', 'service'] as const).every((part) => (a[part] ?? '') === (b[part] ?? ''));
}

/** `shop on db.example.com`, for a connection that has no name. */
export function describeAddress({ dbname, host, hostaddr, service }: Address): string {
  return [dbname, host ?? hostaddr ?? service].filter(Boolean).join(' on ') || 'Postgres server';
}
