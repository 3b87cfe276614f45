import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../electron/postgres/embedded/postmaster';
import { newServerFolder } from './server-folder';

const VERSIONS = '/usr/lib/postgresql';

/** The programs of the newest Postgres that Debian's packages installed, if any. */
export const systemPrograms = (existsSync(VERSIONS) ? readdirSync(VERSIONS) : [])
  .sort((a, b) => b - a)
  .map((version) => join(VERSIONS, version, 'bin'))
  .find((folder) => existsSync(join(folder, 'initdb')));

/** Neither Postgres nor PgBouncer runs as root. */
export const unprivileged = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

/** Writes a file that only the account of the test servers can read. */
export function writePrivate(file, text) {
  writeFileSync(file, text);
  chmodSync(file, 0o600);
  if (unprivileged.uid) chownSync(file, unprivileged.uid, unprivileged.gid);
}

/** A throwaway cluster on loopback, whose superuser `admin` needs no password. `files` go into its data folder. */
export async function startSystemServer({ settings = '', files = {} } = {}) {
  if (!systemPrograms) throw new Error('Install Postgres first: apt-get install postgresql');
  const folder = newServerFolder();
  if (unprivileged.uid) chownSync(folder, unprivileged.uid, unprivileged.gid);
  const run = (program, ...args) =>
    execFileSync(join(systemPrograms, program), ['-D', 'data', ...args], { cwd: folder, ...unprivileged });
  run('initdb', '-U', 'admin', '-A', 'trust', '-E', 'UTF8', '--locale=C.UTF-8', '--no-sync');
  for (const [name, text] of Object.entries(files)) writePrivate(join(folder, 'data', name), text);
  const port = await freePort();
  run('pg_ctl', '-l', 'log', '-o', `-p ${port} -h 127.0.0.1 -k ${folder} -c fsync=off ${settings}`, 'start');
  return {
    port,
    folder,
    adminUrl: `postgres://admin@127.0.0.1:${port}/postgres`,
    stop() {
      run('pg_ctl', '-m', 'immediate', 'stop');
      rmSync(folder, { recursive: true });
    },
  };
}
