import { execFile } from 'node:child_process';
import { appendFile, readFile, readlink, realpath, rm, stat, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { rotate } from '../../app/log';
import { serverFailure } from './cluster';
import type { Programs } from './programs';

export const LOOPBACK = '127.0.0.1';

/** Long enough to replay the write-ahead log of a large import after a power cut. */
const PATIENCE = '--timeout=600';

/** Given on the command line at each start, so they follow the release and no edited file can weaken them. */
function settings(port: number): Record<string, string | number> {
  const megabytes = (share: number, most: number): string =>
    `${Math.floor(Math.min(most, (totalmem() / 2 ** 20) * share))}MB`;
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

/** The port that the server's lock file names, or null if there is none. The server may have died since. */
export async function recordedPort(folder: string): Promise<number | null> {
  return Number((await readLockFile(folder))[3]) || null;
}

function readLockFile(folder: string): Promise<string[]> {
  return readFile(join(folder, 'data', 'postmaster.pid'), 'utf8').then(
    (text) => text.split(/\r?\n/),
    () => [],
  );
}

/** Whether the process in the lock file is this folder's server, and not a program that has its number by now. */
export async function isAlive(folder: string): Promise<boolean> {
  const [pid = '', , , port] = await readLockFile(folder);
  if (!/^\d+$/.test(pid)) return false;
  const list = async (file: string, args: string[]): Promise<string> => (await promisify(execFile)(file, args)).stdout;
  try {
    if (process.platform === 'linux') {
      return (await readlink(`/proc/${pid}/cwd`)) === (await realpath(join(folder, 'data')));
    }
    if (process.platform === 'win32') return (await list('tasklist', ['/FI', `PID eq ${pid}`])).includes('postgres');
    return (await list('ps', ['-ww', '-o', 'args=', '-p', pid])).includes(`port=${port}`);
  } catch {
    return false;
  }
}

/** Starts a server that is not alive. Returns false if something passing was in the way. */
export async function startPostmaster(folder: string, programs: Programs): Promise<boolean> {
  // Postgres itself still refuses to start while any process of the last server is using the data.
  await rm(join(folder, 'data', 'postmaster.pid'), { force: true });
  const logFile = join(folder, 'server.log');
  rotate(logFile);
  await appendFile(logFile, '', { mode: 0o600 });
  const logged = (await stat(logFile)).size;
  const options = Object.entries(settings(await choosePort(folder))).map(([name, value]) => `-c ${name}=${value}`);
  await programs.handOver(folder);
  const start = ['start', '--pgdata=data', '--log=server.log', PATIENCE, '-o', options.join(' ')];
  const { ok, errors } = await programs.run('pg_ctl', start, folder);
  if (ok) return true;
  const said = (await readFile(logFile)).subarray(logged).toString();
  if (/could not bind|still in use/.test(said)) return false;
  throw serverFailure('start', said + errors, folder);
}

export async function stopPostmaster(folder: string, programs: Programs): Promise<void> {
  if (!(await isAlive(folder))) return;
  const { ok, errors } = await programs.run('pg_ctl', ['stop', '--pgdata=data', '--mode=fast', PATIENCE], folder);
  if (!ok && (await isAlive(folder))) throw serverFailure('stop', errors, folder);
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
