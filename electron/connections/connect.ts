import type pg from 'pg';
import type { Login } from '../../shared/addresses';
import { TagwellError } from '../../shared/errors';
import { connectClient } from '../postgres/client';
import { explainConnectError, isWorthAnotherWay, LoginError, lacksTls } from './connect-errors';
import { findPassword } from './pgpass';
import { resolveTarget, type Target } from './target';
import { tlsAttempts } from './tls';

const OLDEST_POSTGRES = 14;

/** Connects to a user's server as psql would. All the ways that the sslmode allows share one time limit. */
export async function connectToServer({ address, password }: Login, env: NodeJS.ProcessEnv): Promise<pg.Client> {
  const target = resolveTarget(address, env);
  const deadline = Date.now() + target.seconds * 1000;
  const config = clientConfig(target, async () => password || (await findPassword(target, env)) || noPassword(target));
  const errors: unknown[] = [];
  for (const ssl of await tlsAttempts(target, env)) {
    const connectionTimeoutMillis = Math.max(1, deadline - Date.now());
    try {
      return await recentEnough(await connectClient({ ...config, ssl, connectionTimeoutMillis }));
    } catch (error) {
      errors.push(error);
      if (!isWorthAnotherWay(error)) break;
    }
  }
  throw explainConnectError(mostTelling(errors), target);
}

/** Where one way is not offered at all, the other one's failure is the news. */
function mostTelling(errors: unknown[]): unknown {
  const offered = errors.filter((error) => !lacksTls(error));
  return offered.find((error) => !isWorthAnotherWay(error)) ?? offered[0] ?? errors[0];
}

function clientConfig(target: Target, password: () => Promise<string>): pg.ClientConfig {
  const { host, port, user, dbname, options, application_name, channel_binding = 'disable' } = target;
  return {
    host,
    port,
    user,
    password,
    database: dbname,
    enableChannelBinding: channel_binding !== 'disable',
    ...(options && { options }),
    ...(application_name && { application_name }),
  };
}

function noPassword({ user }: Target): never {
  throw new LoginError(
    `The server wants a password for the user ${user}, and none is saved.`,
    'Enter it in the connection, or give it in the URL, PGPASSWORD or .pgpass.',
  );
}

async function recentEnough(client: pg.Client): Promise<pg.Client> {
  const timed = { text: 'show server_version', query_timeout: 10_000 };
  try {
    const version: string = (await client.query(timed)).rows[0].server_version;
    if (Number.parseInt(version, 10) >= OLDEST_POSTGRES) return client;
    throw new TagwellError(
      'version',
      `The server runs Postgres ${version}.`,
      `Tagwell needs ${OLDEST_POSTGRES} or later.`,
    );
  } catch (error) {
    await client.end();
    throw error;
  }
}
