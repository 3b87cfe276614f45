import { appendFile, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import type { PostgresBuild } from '../../../shared/calls/connections';
import { TagwellError } from '../../../shared/errors';
import { rotate } from '../../app/log';
import { serverFailure } from './cluster';
import { LOOPBACK, liveness, lockFileIn } from './liveness';
import { type ProgramOptions, type Programs, preparePrograms } from './programs';

const BUILD_FILE = 'build.json';

/** Long enough to replay the write-ahead log of a large import after a power cut. */
const PATIENCE = '--timeout=600';

/** Given on the command line at each start, so they follow the release and no edited file can weaken them. */
function settings(port: number): Record<string, string | number> {
  const megabytes = (share: number, most: number): string =>
    `${Math.floor(Math.min(most, (totalmem() / 2 ** 20) * share))}MB`;
  // More processes than cores make a statement slower, and take turns from the window.
  const parallelWorkers = Math.min(2, availableParallelism() - 1);
  return {
    port,
    listen_addresses: LOOPBACK,
    unix_socket_directories: '',
    fsync: 'on',
    synchronous_commit: 'on',
    full_page_writes: 'on',
    // With no replica to feed, a new table is synced once at commit instead of being written twice.
    wal_level: 'minimal',
    max_wal_senders: 0,
    max_wal_size: '2GB',
    shared_buffers: megabytes(1 / 16, 512),
    maintenance_work_mem: megabytes(1 / 16, 512),
    work_mem: megabytes(1 / 128, 64),
    random_page_cost: 1.1,
    max_parallel_maintenance_workers: parallelWorkers,
    max_parallel_workers_per_gather: parallelWorkers,
    // A backup or a restore locks every table and index at once.
    max_locks_per_transaction: 256,
    // Ends the statement of a killed app, which would otherwise hold its locks to the end. Windows cannot.
    client_connection_check_interval: process.platform === 'win32' ? 0 : 1000,
    // Errors and statements quote cells, so they stay out of the server's log.
    log_min_messages: 'log',
    log_min_error_statement: 'panic',
    log_error_verbosity: 'terse',
    log_checkpoints: 'off',
  };
}

/** The Postgres that started the server last, if that was noted. */
export function recordedBuild(folder: string): Promise<PostgresBuild | undefined> {
  return readFile(join(folder, BUILD_FILE), 'utf8')
    .then(JSON.parse)
    .catch(() => undefined);
}

/** Starts a server that does not seem alive. Returns false if something passing was in the way. */
export async function startPostmaster(options: ProgramOptions, programs: Programs): Promise<boolean> {
  const folder = options.paths.postgres;
  const state = await liveness(options);
  if (state === 'alive') return true;
  // Postgres itself still refuses to start while any process of the last server is using the data.
  if (state === 'dead') await rm(lockFileIn(folder), { force: true });
  await writeFile(join(folder, BUILD_FILE), JSON.stringify(programs.build));
  const logFile = join(folder, 'server.log');
  rotate(logFile);
  await appendFile(logFile, '', { mode: 0o600 });
  const logged = (await stat(logFile)).size;
  const flags = Object.entries(settings(await choosePort(folder))).map(([name, value]) => `-c ${name}=${value}`);
  await programs.handOver(folder);
  const start = ['start', '--pgdata=data', '--log=server.log', PATIENCE, '-o', flags.join(' ')];
  const { ok, errors } = await programs.run('pg_ctl', start, folder);
  if (ok) return true;
  const said = (await readFile(logFile)).subarray(logged).toString();
  if (/could not bind|still in use/.test(said)) return false;
  if (/lock file .* already exists/.test(said)) {
    throw new TagwellError(
      'connection',
      'The database on this computer does not answer, and the system will not say whether it is still running.',
      `Try again. If no program called postgres is running, delete ${lockFileIn(folder)}.`,
    );
  }
  throw serverFailure('start', said + errors, folder);
}

export async function stopPostmaster(options: ProgramOptions): Promise<void> {
  const folder = options.paths.postgres;
  if ((await liveness(options)) === 'dead') return;
  const programs = await preparePrograms(options, await recordedBuild(folder));
  const { ok, errors } = await programs.run('pg_ctl', ['stop', '--pgdata=data', '--mode=fast', PATIENCE], folder);
  if (!ok && (await liveness(options)) !== 'dead') throw serverFailure('stop', errors, folder);
}

/** The port of the last start if it is still free, so that a URL saved in another tool keeps working. */
async function choosePort(folder: string): Promise<number> {
  const file = join(folder, 'port');
  const last = Number(await readFile(file, 'utf8').catch(() => 0));
  const port = await freePort(last).catch(() => freePort());
  if (port !== last) await writeFile(file, String(port));
  return port;
}

export function freePort(wanted = 0): Promise<number> {
  return new Promise((resolve, reject) => {
    const probe = createServer().on('error', reject);
    probe.listen(wanted, LOOPBACK, () => {
      const { port } = probe.address() as AddressInfo;
      probe.close(() => resolve(port));
    });
  });
}
