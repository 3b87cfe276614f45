import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { PostgresBuild } from '../../../shared/calls/connections';
import { TagwellError } from '../../../shared/errors';
import { explainFileError } from '../../app/file-errors';
import type { Logger } from '../../app/log';
import { connectClient } from '../client';
import { isConnectionLoss } from '../explain';
import {
  ADMIN_ROLE,
  createCluster,
  DATABASE,
  DATABASE_LOCALE,
  hasCluster,
  type Role,
  readPassword,
  serverFailure,
  USER_ROLE,
} from './cluster';
import { REFRESH_COLLATIONS } from './collations';
import { claimIfDeserted, claimIfUnused, KEPT_FILE, leaveWatcher, takeLease } from './lease';
import { LOOPBACK, recordedPort, seemsAlive } from './liveness';
import { recordedBuild, startPostmaster, stopPostmaster } from './postmaster';
import { nextBuild, type ProgramOptions, preparePrograms } from './programs';

export interface EmbeddedOptions extends ProgramOptions {
  log: Logger;
}

export interface ServerStatus {
  running: boolean;
  /** It runs on with no users, until it is told to stop. */
  kept: boolean;
  port: number | null;
  version: string | null;
  folder: string;
  /** The Postgres that runs, or that the next start would use. */
  programs: PostgresBuild;
}

export interface EmbeddedServer {
  /** Makes this program a user of the server, which is set up and started if need be. */
  connect(): Promise<pg.Client>;
  /** Stops the server if this program was its last user. */
  leave(): Promise<void>;
  keepRunning(): Promise<void>;
  stop(): Promise<void>;
  status(): Promise<ServerStatus>;
  url(role?: Role): Promise<string>;
}

/** How long to wait for a server that someone else is starting or stopping, or that is recovering from a crash. */
const WAIT_MS = 120_000;

export function embeddedServer(options: EmbeddedOptions): EmbeddedServer {
  const folder = options.paths.postgres;
  const keptFile = join(folder, 'data', KEPT_FILE);
  let lease: Promise<pg.Client> | undefined;

  function use(): Promise<pg.Client> {
    if (lease) return lease;
    const joining = joinServer(options);
    const forget = (): void => {
      if (lease === joining) lease = undefined;
    };
    joining.then((admin) => admin.on('error', forget).on('end', forget), forget);
    lease = joining;
    return joining;
  }

  async function stopIf(admin: pg.Client, mayStop: (admin: pg.Client) => Promise<boolean>): Promise<boolean> {
    try {
      if (!(await mayStop(admin))) return false;
      await withServerLock(options, () => stopPostmaster(options));
      options.log.info('stopped the embedded server');
      return true;
    } finally {
      await admin.end();
    }
  }

  const server: EmbeddedServer = {
    async connect() {
      const admin = await use();
      return connectAs(USER_ROLE, folder).catch(async (error: unknown) => {
        if (!isConnectionLoss(error)) throw error;
        // The server went away, and the lease has not noticed yet.
        await admin.end();
        await use();
        return connectAs(USER_ROLE, folder);
      });
    },
    async leave() {
      const admin = await lease?.catch(() => undefined);
      if (!admin) return;
      // The watcher stops the server if this cannot.
      await stopIf(admin, claimIfDeserted).catch((err: unknown) =>
        options.log.warn({ err }, 'could not stop the server'),
      );
    },
    async keepRunning() {
      await use();
      try {
        await writeFile(keptFile, '');
      } finally {
        await server.leave();
      }
    },
    async stop() {
      await rm(keptFile, { force: true });
      const admin = await findServer(options);
      if (!admin || (await stopIf(admin, claimIfUnused))) return;
      // The watcher may have come first, in which case the server is on its way down.
      const other = await findServer(options, takeLease);
      if (!other) return;
      await other.end();
      throw new TagwellError(
        'locked',
        'A Tagwell window or command is still using the database.',
        'It stops by itself when they have finished.',
      );
    },
    async status() {
      await hasCluster(folder);
      const admin = await findServer(options);
      if (!admin)
        return { running: false, kept: false, port: null, version: null, folder, programs: await nextBuild(options) };
      const { rows } = await admin.query('show server_version').finally(() => admin.end());
      const version = rows[0].server_version;
      const programs = (await recordedBuild(folder)) ?? (await nextBuild(options));
      return { running: true, kept: existsSync(keptFile), port: admin.port, version, folder, programs };
    },
    async url(role = USER_ROLE) {
      const { port } = await server.status();
      if (port === null) {
        throw new TagwellError('connection', 'The database on this computer is stopped.', 'Run "tagwell db start".');
      }
      return `postgres://${role}:${await readPassword(folder, role)}@${LOOPBACK}:${port}/${DATABASE}`;
    },
  };
  return server;
}

async function connectAs(
  user: Role,
  folder: string,
  database = user === ADMIN_ROLE ? 'postgres' : DATABASE,
): Promise<pg.Client> {
  const port = await recordedPort(folder);
  if (port === null) throw new Error('Connection terminated');
  const password = await readPassword(folder, user);
  // pg would fill empty options from PGOPTIONS, which is not meant for this server.
  return connectClient({ host: LOOPBACK, port, user, database, password, options: ' ' });
}

/** A connection that `admits` accepts, or null once no server is alive. It waits out a start or a stop. */
async function findServer(
  options: EmbeddedOptions,
  admits: (admin: pg.Client) => Promise<boolean> = async () => true,
): Promise<pg.Client | null> {
  const folder = options.paths.postgres;
  const deadline = Date.now() + WAIT_MS;
  while (await seemsAlive(options)) {
    let admin: pg.Client | undefined;
    try {
      admin = await connectAs(ADMIN_ROLE, folder);
      if (await admits(admin)) return admin;
    } catch (error) {
      if (error instanceof pg.DatabaseError && !isConnectionLoss(error)) {
        throw serverFailure('be opened', error.message, folder);
      }
      if (!isConnectionLoss(error)) throw error;
    }
    await admin?.end();
    if (Date.now() > deadline) throw serverFailure('be opened', 'it does not answer', folder);
    await sleep(50);
  }
  return null;
}

/** Returns the connection that holds this program's lease. */
async function joinServer(options: EmbeddedOptions): Promise<pg.Client> {
  const folder = options.paths.postgres;
  const deadline = Date.now() + WAIT_MS;
  try {
    while (Date.now() < deadline) {
      const admin = await findServer(options, async (admin) => {
        if (!(await takeLease(admin))) return false;
        await leaveWatcher(await connectAs(ADMIN_ROLE, folder));
        return true;
      });
      if (admin) return await withDatabase(admin, options);
      if (!(await withServerLock(options, () => startServer(options)))) await sleep(500);
    }
  } catch (error) {
    throw explainFileError(error, options.paths.home);
  }
  throw serverFailure('start', 'a process of its last run is still busy', folder);
}

async function startServer(options: EmbeddedOptions): Promise<boolean> {
  const folder = options.paths.postgres;
  if (await seemsAlive(options)) return true;
  const exists = await hasCluster(folder);
  const programs = await preparePrograms(options);
  if (!exists) await createCluster(folder, programs);
  await readPassword(folder, ADMIN_ROLE);
  await rm(join(folder, 'data', KEPT_FILE), { force: true });
  options.log.info({ created: !exists, ...programs.build }, 'starting the embedded server');
  if (!(await startPostmaster(options, programs))) return false;
  if (exists) {
    await connectAs(ADMIN_ROLE, folder, DATABASE)
      .then((admin) => admin.query(REFRESH_COLLATIONS).finally(() => admin.end()))
      .catch((err: unknown) => options.log.warn({ err }, 'could not bring the collations up to date'));
  }
  return true;
}

/** Makes the role and its database if they are missing. Each step can be repeated after an interruption. */
async function withDatabase(admin: pg.Client, options: EmbeddedOptions): Promise<pg.Client> {
  const lacks = async (query: string): Promise<boolean> => (await admin.query(query)).rowCount === 0;
  const lacksDatabase = (): Promise<boolean> => lacks(`select from pg_database where datname = '${DATABASE}'`);
  try {
    if (!(await lacksDatabase())) return admin;
    const password = pg.escapeLiteral(await readPassword(options.paths.postgres, USER_ROLE));
    await withServerLock(options, async () => {
      if (await lacks(`select from pg_roles where rolname = '${USER_ROLE}'`)) {
        await admin.query(`create role ${USER_ROLE} login password ${password};
          alter role ${USER_ROLE} set search_path = public`);
      }
      if (await lacksDatabase()) await admin.query(`create database ${DATABASE} owner ${USER_ROLE} ${DATABASE_LOCALE}`);
    });
    return admin;
  } catch (error) {
    await admin.end();
    throw error instanceof pg.DatabaseError ? serverFailure('be set up', error.message, options.paths.postgres) : error;
  }
}

/** Lets one program at a time set up, start or stop the server. The lock of a killed one lapses by itself. */
async function withServerLock<Result>({ paths, log }: EmbeddedOptions, work: () => Promise<Result>): Promise<Result> {
  const { default: lockfile } = await import('proper-lockfile');
  await mkdir(paths.home, { recursive: true });
  const deadline = Date.now() + WAIT_MS;
  const onCompromised = (err: unknown): void => log.warn({ err }, 'lost the lock on the embedded server');
  for (;;) {
    const unlock = await lockfile
      .lock(paths.postgres, { realpath: false, stale: 6000, update: 1000, onCompromised })
      .catch((error: NodeJS.ErrnoException) => {
        if (error.code !== 'ELOCKED') throw error;
      });
    if (unlock) return work().finally(() => unlock().catch(onCompromised));
    if (Date.now() > deadline) throw serverFailure('start', 'another Tagwell is still starting it', paths.postgres);
    await sleep(50);
  }
}
