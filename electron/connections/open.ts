import type pg from 'pg';
import { type Login, parseDatabaseUrl } from '../../shared/addresses';
import { TagwellError } from '../../shared/errors';
import type { Logger } from '../app/log';
import { homePaths } from '../app/paths';
import type { Database } from '../postgres/database';
import { embeddedServer } from '../postgres/embedded/server';
import { openDatabase } from '../postgres/pool';
import { connectToServer } from './connect';
import { OutageError } from './connect-errors';

export interface OpenOptions {
  env: NodeJS.ProcessEnv;
  log: Logger;
  readOnly?: boolean;
  onTrouble?: () => void;
}

/** The database on this computer. Its server starts on first use, and closing leaves it. */
export function openEmbedded({ env, ...options }: OpenOptions): Database {
  const server = embeddedServer({ paths: homePaths(env), env, log: options.log });
  const database = openDatabase({ ...options, config: server.connect });
  const { close } = database;
  return Object.assign(database, { close: () => close().finally(server.leave) });
}

/** A database on a server. The login is asked for at each connection, so a keyring opens only when it must. */
export function openServer(login: () => Promise<Login>, { env, ...options }: OpenOptions): Database {
  let wasReached = false;
  async function connect(): Promise<pg.Client> {
    try {
      const client = await connectToServer(await login(), env);
      wasReached = true;
      return client;
    } catch (cause) {
      // Advice on checking the address would mislead someone whose address has just worked.
      if (!wasReached || !(cause instanceof OutageError)) throw cause;
      throw new TagwellError('connection', 'The connection to the database was lost.', 'Wait until it is back.', {
        cause,
      });
    }
  }
  return openDatabase({ ...options, config: connect });
}

/** The database that TAGWELL_DATABASE_URL names, or else the embedded one. */
export function openByEnvironment(options: OpenOptions): Database {
  const url = options.env.TAGWELL_DATABASE_URL;
  if (!url) return openEmbedded(options);
  const login = parseDatabaseUrl(url);
  return openServer(async () => login, options);
}
