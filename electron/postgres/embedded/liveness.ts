import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readFile, readlink, realpath } from 'node:fs/promises';
import { connect } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { errorCode } from '../../app/file-errors';
import type { ProgramOptions } from './programs';

export const LOOPBACK = '127.0.0.1';

/** `unknown` if the system would not say what the process in the lock file is. That must never be taken for dead. */
type Liveness = 'alive' | 'dead' | 'unknown';

export const lockFileIn = (folder: string): string => join(folder, 'data', 'postmaster.pid');

async function readLockFile(folder: string): Promise<{ pid: number; port: number | null } | 'unreadable'> {
  try {
    const [pid, , , port] = (await readFile(lockFileIn(folder), 'utf8')).split(/\r?\n/);
    return { pid: Number(pid), port: Number(port) || null };
  } catch (error) {
    return /^(ENOENT|ENOTDIR)$/.test(errorCode(error) ?? '') ? { pid: 0, port: null } : 'unreadable';
  }
}

/** The port that the server's lock file names, or null if there is none. The server may have died since. */
export async function recordedPort(folder: string): Promise<number | null> {
  const lock = await readLockFile(folder);
  return lock === 'unreadable' ? null : lock.port;
}

/** Whether the process in the lock file is this folder's server, and not a program that has its number by now. */
export async function liveness({ paths, env, platform = process.platform }: ProgramOptions): Promise<Liveness> {
  const folder = paths.postgres;
  const lock = await readLockFile(folder);
  if (lock === 'unreadable') return 'unknown';
  const { pid, port } = lock;
  if (!mayBeOurs(pid, platform)) return 'dead';
  async function listingHas(word: string, tool: string, args: string[]): Promise<Liveness> {
    const { stdout } = await promisify(execFile)(tool, args, { env, timeout: 30_000, windowsHide: true });
    if (stdout.includes(word)) return 'alive';
    // Only a line about that very process shows that it is another program.
    return new RegExp(`\\b${pid}\\b`).test(stdout) ? 'dead' : 'unknown';
  }
  try {
    if (platform === 'win32') return await listingHas('postgres', 'tasklist', ['/FI', `PID eq ${pid}`, '/FO', 'CSV']);
    if (platform === 'linux') return (await worksIn(pid, join(folder, 'data'))) ? 'alive' : 'dead';
    return await listingHas(`port=${port ?? ''}`, 'ps', ['-ww', '-o', 'pid=', '-o', 'args=', '-p', String(pid)]);
  } catch {
    return mayBeOurs(pid, platform) ? 'unknown' : 'dead';
  }
}

/** Signal 0 is not delivered: it only asks whether the process is there. Another user's cannot be using our folder. */
function mayBeOurs(pid: number, platform: NodeJS.Platform): boolean {
  if (!Number.isInteger(pid) || pid <= 0 || pid >= 2 ** 31) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    // On Windows the same user's process is out of reach if it was started as administrator.
    return platform === 'win32' && errorCode(error) !== 'ESRCH';
  }
}

async function worksIn(pid: number, folder: string): Promise<boolean> {
  try {
    return (await readlink(`/proc/${pid}/cwd`, 'buffer')).equals(await realpath(folder, 'buffer'));
  } catch (error) {
    // A process that has ended but has not been waited for has no folder.
    if (errorCode(error) === 'ENOENT' && existsSync('/proc/self')) return false;
    throw error;
  }
}

/** Whether the server is worth connecting to. Where the system will not say, its port is asked. */
export async function seemsAlive(options: ProgramOptions): Promise<boolean> {
  const state = await liveness(options);
  const port = state === 'unknown' ? await recordedPort(options.paths.postgres) : null;
  if (port === null) return state === 'alive';
  return new Promise((resolve) => {
    const probe = connect(port, LOOPBACK, () => {
      probe.destroy();
      resolve(true);
    }).on('error', () => resolve(false));
  });
}
