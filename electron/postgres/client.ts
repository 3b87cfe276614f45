import pg from 'pg';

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

export async function connectClient(config: pg.ClientConfig): Promise<pg.Client> {
  const client = new pg.Client({ ...DEFAULTS, ...config, types });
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

/** Drops a connection without waiting for the server. Its statements fail, and its transaction is taken back. */
export function hangUp(client: pg.Client): void {
  client.connection.stream.destroy();
}
