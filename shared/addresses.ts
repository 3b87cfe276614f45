import { z } from 'zod';
import { TagwellError } from './errors';
import { listed, quoted } from './wording';

export const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;
export type SslMode = (typeof SSL_MODES)[number];

/** The connection parameters of libpq that Tagwell honours, each with the variable that stands in for it. */
export const ADDRESS_VARIABLES = {
  host: 'PGHOST',
  port: 'PGPORT',
  dbname: 'PGDATABASE',
  user: 'PGUSER',
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  channel_binding: 'PGCHANNELBINDING',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  application_name: 'PGAPPNAME',
  options: 'PGOPTIONS',
} as const;

export type AddressPart = keyof typeof ADDRESS_VARIABLES;
export const ADDRESS_PARTS = Object.keys(ADDRESS_VARIABLES) as [AddressPart, ...AddressPart[]];

/** Where a server is and how to speak to it. It never holds the password. */
export type Address = Partial<Record<AddressPart, string>>;

export interface Login {
  address: Address;
  password?: string;
}

export const addressSchema: z.ZodType<Address, Address> = z.partialRecord(z.enum(ADDRESS_PARTS), z.string());

const URL_PARTS =
  /^(?:jdbc:)?postgres(?:ql)?:\/\/(?:([^:/?]*)(?::(?!\d*\?\w+=)([^/]*))?@)?(?:\[([^\]]*)\]|([^:/?@,]*))(?::(\d*))?(?:\/([^?@]*))?(?:\?(.*))?$/is;

/** Reads a URL as libpq does. No message repeats it, because it may hold a password. */
export function parseDatabaseUrl(url: string): Login {
  const match = URL_PARTS.exec(url.trim());
  if (!match) throw notAUrl();
  const [, user, password, ipv6, host, port, dbname, query] = match;
  const parts: Record<string, string | undefined> = { user, password, host: ipv6 ?? host, port, dbname };
  for (const parameter of query?.split('&').filter(Boolean) ?? []) {
    const [name = '', value = ''] = parameter === 'ssl=true' ? ['sslmode', 'require'] : parameter.split(/=(.*)/s);
    if (name !== 'password' && !Object.hasOwn(ADDRESS_VARIABLES, name)) {
      throw new TagwellError(
        'usage',
        `The database URL has a parameter that Tagwell does not know: ${quoted(name)}.`,
        `Take it out. It may have ${listed(ADDRESS_PARTS, ADDRESS_PARTS.length)}.`,
      );
    }
    parts[name] = value;
  }
  const given = Object.entries(parts).flatMap(([name, value]) => (value ? [[name, decode(value)]] : []));
  const { password: decodedPassword, ...address } = Object.fromEntries(given);
  return { address, password: decodedPassword };
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw notAUrl();
  }
}

function notAUrl(): TagwellError {
  return new TagwellError(
    'usage',
    'That is not a Postgres URL.',
    'Write it as postgres://user:password@host:port/database, with one host. In a password, write / as %2F and % as %25.',
  );
}

/** A saved password is never sent to another server than the one that it was entered for. */
export function isSameServer(a: Address, b: Address): boolean {
  return (a.host ?? '') === (b.host ?? '') && (a.port ?? '') === (b.port ?? '');
}

/** `shop on db.example.com`, for a connection that has no name. */
export function describeAddress({ dbname, host }: Address): string {
  return [dbname, host].filter(Boolean).join(' on ') || 'Postgres server';
}
