import { describeAddress, parseDatabaseUrl } from '../../shared/addresses';
import {
  type Connection,
  type ConnectionDraft,
  type ConnectionsState,
  EMBEDDED_ID,
  GIVEN_ID,
  type PostgresBuild,
  type ServerFacts,
} from '../../shared/calls/connections';
import { TagwellError } from '../../shared/errors';
import type { Logger } from '../app/log';
import { type HomePaths, homePaths } from '../app/paths';
import type { Database } from '../postgres/database';
import { embeddedServer } from '../postgres/embedded/server';
import { type WatchedDatabase, watchDatabase } from './health';
import { inspectServer } from './inspect';
import { openEmbedded, openServer } from './open';
import { openSavedConnections } from './saved';
import type { Secrets } from './secrets';
import { resolveTargets } from './target';

export interface ConnectionsOptions {
  env: NodeJS.ProcessEnv;
  log: Logger;
  secrets: Secrets;
  emit(name: 'connections.changed', state: ConnectionsState): void;
}

export interface Connections {
  readonly paths: HomePaths;
  /** The current database. A call keeps the one that it was given, even if the user switches meanwhile. */
  database(): Promise<Database>;
  state(): ConnectionsState;
  test(draft: ConnectionDraft, signal?: AbortSignal): Promise<ServerFacts>;
  save(draft: ConnectionDraft): Promise<Connection>;
  remove(id: string): void;
  use(id: string): void;
  retry(): Promise<void>;
  postgresBuild(): Promise<PostgresBuild>;
  /** Lends any of the databases for a piece of work, without making it the current one. */
  withDatabase<Result>(id: string, work: (database: Database) => Promise<Result>): Promise<Result>;
  /** Waits for the work in progress, and leaves the embedded server. */
  close(): Promise<void>;
}

const EMBEDDED: Connection = {
  id: EMBEDDED_ID,
  name: 'On this computer',
  address: null,
  readOnly: false,
  password: 'none',
};

/** The window's databases, of which one is current. It starts connecting at once. */
export function openConnections({ env, log, secrets, emit }: ConnectionsOptions): Connections {
  const paths = homePaths(env);
  const saved = openSavedConnections(paths, secrets, log);
  const givenUrl = env.TAGWELL_DATABASE_URL;
  const list = (): Connection[] => [EMBEDDED, ...(givenUrl ? [givenConnection(givenUrl)] : []), ...saved.list()];
  const state = (): ConnectionsState => ({
    connections: list(),
    currentId,
    generation,
    health: current.health(),
    damagedSettings: saved.damagedCopy,
  });
  const announce = (): void => emit('connections.changed', state());

  function open(id: string, onTrouble?: () => void): Database {
    const connection = list().find((each) => each.id === id);
    if (!connection) throw new TagwellError('not-found', 'That connection has been removed.', 'Choose another.');
    const { address, readOnly } = connection;
    const options = { env, log, readOnly, onTrouble };
    if (address === null) return openEmbedded(options);
    return openServer(
      async () => (id === GIVEN_ID ? parseDatabaseUrl(givenUrl ?? '') : saved.loginFor({ id, address })),
      options,
    );
  }

  const watch = (id: string): WatchedDatabase => watchDatabase((onTrouble) => open(id, onTrouble), announce, log);
  let currentId = givenUrl ? GIVEN_ID : (saved.list().find(({ id }) => id === saved.lastId())?.id ?? EMBEDDED_ID);
  let current = watch(currentId);
  let generation = 0;
  let closingOthers: Promise<unknown> = Promise.resolve();

  function use(id: string): void {
    const next = watch(id);
    closingOthers = Promise.allSettled([closingOthers, current.close()]);
    [currentId, current] = [id, next];
    generation++;
    if (id !== GIVEN_ID) saved.rememberLast(id);
    announce();
  }

  return {
    paths,
    state,
    use,
    database: async () => current.database,
    postgresBuild: async () => (await embeddedServer({ paths, env, log }).status()).programs,
    retry: () => current.check(),
    test: async (draft, signal) => inspectServer(await saved.loginFor(draft), { env, log, signal }),
    async save(draft) {
      resolveTargets(draft, env);
      const isSaved = saved.list().some(({ id }) => id === draft.id);
      const connection = await saved.save({ ...draft, id: isSaved ? draft.id : undefined });
      if (connection.id === currentId) use(currentId);
      else announce();
      return connection;
    },
    remove(id) {
      saved.remove(id);
      if (id === currentId) use(EMBEDDED_ID);
      else announce();
    },
    async withDatabase(id, work) {
      if (id === currentId) return work(current.database);
      const database = open(id);
      return work(database).finally(database.close);
    },
    async close() {
      await Promise.all([closingOthers, current.close()]);
    },
  };
}

function givenConnection(url: string): Connection {
  const connection = { id: GIVEN_ID, readOnly: false, password: 'none' } as const;
  try {
    const { address } = parseDatabaseUrl(url);
    return { ...connection, name: describeAddress(address), address };
  } catch {
    // The window still opens, and connecting says what is wrong with the URL.
    return { ...connection, name: 'The given URL', address: {} };
  }
}
