import { TagwellError } from './errors';

type Parameter = [name: string, value: string];

/** Providers show the string as part of a command, which is then copied whole. */
const PSQL_COMMAND = /^psql\s+(['"]?)(.*)\1$/s;
const URL_PARTS =
  /^(?:jdbc:)?postgres(?:ql)?(?:\+\w+)?:\/\/(?:([^:/?]*)(?::(?!\d*(?:,[^@/?]*)?\?\w+=)([^/]*))?@)?([^/?@]*)(?:\/([^?@]*))?(?:\?(.*))?$/is;
const HOST_AND_PORT = /^(?:\[([^\]]*)\]|([^:]*))(?::(\d*))?$/;
const KEYWORD_AND_VALUE = /(\w+)\s*=\s*(?:'((?:\\.|[^\\'])*)'|(?!')((?:\\.|[^\s\\])*))\s*/gsy;

/** Takes either of libpq's two notations apart: a URL, or `host=... dbname=...`. */
export function readConnectionString(text: string): Parameter[] {
  const bare = text.trim().replace(PSQL_COMMAND, '$2');
  return /^\w+\s*=/.test(bare) ? readKeywords(bare) : readUrl(bare);
}

function readKeywords(text: string): Parameter[] {
  const matches = [...text.matchAll(KEYWORD_AND_VALUE)];
  if (matches.map(([whole]) => whole).join('') !== text) {
    throw new TagwellError(
      'usage',
      'That connection string cannot be read.',
      "Write it as host=db.example.com dbname=shop user=ann. Put a value with spaces in single quotes, and write ' as \\'.",
    );
  }
  return matches.map(([, name = '', inQuotes, bare = '']) => [name, (inQuotes ?? bare).replace(/\\(.)/gs, '$1')]);
}

function readUrl(url: string): Parameter[] {
  const [, user = '', password = '', servers = '', dbname = '', query = ''] = URL_PARTS.exec(url) ?? notAUrl();
  const places = servers.split(',').map((server) => HOST_AND_PORT.exec(server) ?? notAUrl());
  const host = places.map(([, ipv6, name]) => ipv6 ?? name).join(',');
  const ports = places.map((place) => place[3] ?? '');
  const port = ports.some(Boolean) ? ports.join(',') : '';
  const inQuery = query.split('&').flatMap((parameter) => (parameter ? [parameter.split(/=(.*)/s)] : []));
  const parameters = [...Object.entries({ user, password, host, port, dbname }), ...inQuery];
  return parameters.map(([name = '', value = '']) => [decode(name), decode(value)]);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return notAUrl();
  }
}

function notAUrl(): never {
  throw new TagwellError(
    'usage',
    'That is not a Postgres URL.',
    'Write it as postgres://user:password@host:port/database, or as host=... dbname=... In the password of a URL, write / as %2F and % as %25.',
  );
}
