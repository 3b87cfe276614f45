import { lookup } from 'node:dns/promises';
import type pg from 'pg';
import type { Login } from '../../shared/addresses';
import type { TagwellError } from '../../shared/errors';
import { connectClient } from '../postgres/client';
import { admitServer, WrongRoleError } from './admit';
import { explainConnectError, isWorthAnotherWay, LoginError, lacksTls } from './connect-errors';
import { guardLogin } from './login-guard';
import { findPassword } from './pgpass';
import { isSocket, resolveTargets, type Target } from './target';
import { tlsAttempts } from './tls';

/** Connects to a user's server as psql would: to the first of its hosts that answers and suits. */
export async function connectToServer(login: Login, env: NodeJS.ProcessEnv): Promise<pg.Client> {
  const failures: TagwellError[] = [];
  for (const target of inOrderOfPreference(resolveTargets(login, env))) {
    try {
      return await connectToTarget(target, env);
    } catch (error) {
      const failure = explainConnectError(error, target);
      if (failure instanceof LoginError || failure.kind !== 'connection') throw failure;
      failures.push(failure);
    }
  }
  throw failures.find((failure) => !(failure instanceof WrongRoleError)) ?? failures[0];
}

function inOrderOfPreference(targets: Target[]): Target[] {
  if (targets[0]?.target_session_attrs !== 'prefer-standby') return targets;
  return ['standby', 'any'].flatMap((role) => targets.map((target) => ({ ...target, target_session_attrs: role })));
}

/** All the ways that the sslmode allows share one time limit. */
async function connectToTarget(target: Target, env: NodeJS.ProcessEnv): Promise<pg.Client> {
  const deadline = Date.now() + target.seconds * 1000;
  const config = await clientConfig(target, env);
  const refusal = (message: string): Error =>
    new LoginError(message, "Check the host and the sslmode, or ask the server's administrator.");
  const errors: unknown[] = [];
  for (const ssl of await tlsAttempts(target, env)) {
    const connectionTimeoutMillis = Math.max(1, deadline - Date.now());
    const sslnegotiation = ssl && target.sslnegotiation === 'direct' ? 'direct' : 'postgres';
    let client: pg.Client | undefined;
    try {
      client = await connectClient({ ...config, ssl, sslnegotiation, connectionTimeoutMillis }, (connecting) =>
        guardLogin(connecting, target, refusal),
      );
      await admitServer(client, target);
      return client;
    } catch (error) {
      await client?.end();
      errors.push(error);
      if (!isWorthAnotherWay(error)) break;
    }
  }
  throw mostTelling(errors);
}

/** Where one way is not offered at all, the other one's failure is the news. */
function mostTelling(errors: unknown[]): unknown {
  const offered = errors.filter((error) => !lacksTls(error));
  return offered.find((error) => !isWorthAnotherWay(error)) ?? offered[0] ?? errors[0];
}

async function clientConfig(target: Target, env: NodeJS.ProcessEnv): Promise<pg.ClientConfig> {
  const { host, hostaddr, port, user, dbname, options, application_name, channel_binding = 'disable' } = target;
  // pg tells the server the host's name unless it is given a number.
  const hidesName = target.sslsni === '0' && !isSocket(target);
  const idleSeconds = Number(target.keepalives_idle);
  return {
    host: hostaddr ?? (hidesName ? (await lookup(host)).address : host),
    port,
    user,
    password: async () => target.password || (await findPassword(target, env)) || noPassword(target),
    database: dbname,
    enableChannelBinding: channel_binding !== 'disable',
    keepAlive: target.keepalives !== '0',
    ...(idleSeconds > 0 && { keepAliveInitialDelayMillis: idleSeconds * 1000 }),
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
