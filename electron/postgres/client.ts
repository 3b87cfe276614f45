import pg from 'pg';
import type { TagwellError } from '../../shared/errors';

/** Opens a new connection. A failure is one that the user can read. */
export type Connect = () => Promise<pg.Client>;

const { builtins } = pg.types;
const types = new pg.TypeOverrides();
types.setTypeParser(builtins.INT8, Number);
for (const type of [builtins.DATE, builtins.TIMESTAMP, builtins.TIMESTAMPTZ]) types.setTypeParser(type, String);

export const CONNECT_SECONDS = 10;

const DEFAULTS = {
  application_name: 'tagwell',
  connectionTimeoutMillis: CONNECT_SECONDS * 1000,
  // Finds out within half a minute that the network has gone, even in the middle of a long statement.
  keepAlive: true,
  keepAliveInitialDelayMillis: 10_000,
  // Otherwise pg would take these from the PG* variables, and read them differently from libpq.
  ssl: false,
  sslnegotiation: 'postgres',
} as const;

/** What was settled when a connection was opened, and holds for each of its transactions. */
interface Terms {
  /** Comes first in the search path. */
  schema?: string;
  /** Why nothing may be written to this server. */
  writeRefusal?: TagwellError;
}

export const termsOf: WeakMap<pg.Client, Terms> = new WeakMap();

/**
 * Lifts the server's time limits until the transaction ends. They are meant for a web page's queries, and would end
 * every large import or export, which the user can cancel instead. Only Postgres 17 and later have the last one.
 */
export const LIFT_TIME_LIMITS = `set local statement_timeout = 0; set local idle_in_transaction_session_timeout = 0;
  select set_config('transaction_timeout', '0', true) where current_setting('transaction_timeout', true) <> '0'`;

/** `watchLogin` is given the client before it has sent anything. */
export async function connectClient(
  config: pg.ClientConfig,
  watchLogin?: (client: pg.Client) => void,
): Promise<pg.Client> {
  const client = new pg.Client({ ...DEFAULTS, ...config, types });
  watchLogin?.(client);
  // A failure also reaches whoever is using the client, but with no listener it would end the process.
  client.on('error', () => {});
  try {
    await client.connect();
    return client;
  } catch (error) {
    hangUp(client);
    throw error;
  }
}

/** Whether the session is this client's alone. A pooler greets a client with a made-up number in place of the server's `pid`. */
export function isDirect(client: pg.Client, pid: number): boolean {
  return 'processID' in client && client.processID === pid;
}

/** Drops a connection without waiting for the server. Its statements fail, and its transaction is taken back. */
export function hangUp(client: pg.Client): void {
  client.connection.stream.destroy();
}
