import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdtemp, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { TagwellError } from '../../../shared/errors';
import { POSTGRES_MAJOR } from './installations';
import type { Programs } from './programs';

/** The superuser only looks after the server. The data belongs to an ordinary role. */
export const ADMIN_ROLE = 'tagwell_admin';
export const USER_ROLE = 'tagwell';
export const DATABASE = 'tagwell';

export type Role = typeof ADMIN_ROLE | typeof USER_ROLE;

/** The database `postgres`, which `initdb` makes last. Users' databases have higher numbers. */
const LAST_INITDB_OID = 5;

/** A locale of Postgres's own, which no upgrade of the system can change under the indexes. */
const LOCALE = ['--encoding=UTF8', '--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'];

/** The same for the user's database, whichever encoding the cluster had to be given. */
export const DATABASE_LOCALE = `template template0 encoding 'UTF8' locale_provider builtin builtin_locale 'C.UTF-8'`;

export async function readPassword(folder: string, role: Role): Promise<string> {
  const file = join(folder, `${role}.password`);
  return readFile(file, 'utf8').catch((cause: unknown) => {
    throw new TagwellError(
      'connection',
      `The database's password file ${file} cannot be read.`,
      `Put it back, or move ${folder} away and restore a backup.`,
      { cause },
    );
  });
}

/** Whether the folder holds a cluster. One that this Postgres cannot open is refused, untouched. */
export async function hasCluster(folder: string): Promise<boolean> {
  const major = (await readFile(join(folder, 'data', 'PG_VERSION'), 'utf8').catch(() => '')).trim();
  if (major !== '' && major !== POSTGRES_MAJOR) {
    throw new TagwellError(
      'version',
      `The data in ${folder} was written by Postgres ${major}, and this Tagwell carries Postgres ${POSTGRES_MAJOR}. It has not been touched.`,
      'Make a backup with the Tagwell that wrote it, move that folder away, and restore the backup here.',
    );
  }
  const base = join(folder, 'data', 'base');
  return existsSync(base) && (await readdir(base)).some((oid) => Number(oid) >= LAST_INITDB_OID);
}

/** Builds the cluster beside its place and moves it there when whole, so an interruption leaves nothing in the way. */
export async function createCluster(folder: string, programs: Programs): Promise<void> {
  await removeDrafts(folder);
  const draft = await mkdtemp(`${folder}.new-`);
  for (const role of [ADMIN_ROLE, USER_ROLE]) {
    await writeFile(join(draft, `${role}.password`), randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
  }
  await programs.handOver(draft);
  const login = [`--username=${ADMIN_ROLE}`, `--pwfile=${ADMIN_ROLE}.password`, '--auth=scram-sha-256'];
  const initdb = (locale: string[]): ReturnType<Programs['run']> =>
    programs.run('initdb', ['--pgdata=data', ...login, ...locale], draft);
  const first = await initdb(LOCALE);
  // initdb puts its own path into SQL. Under C:\Users\José that is not UTF-8, and only SQL_ASCII takes any bytes.
  const { ok, errors } = /invalid byte sequence/.test(first.errors)
    ? await initdb(['--encoding=SQL_ASCII', '--locale=C'])
    : first;
  if (!ok) {
    await removeDrafts(folder);
    throw serverFailure('be set up', errors, folder);
  }
  // What is there holds no database, but it is not Tagwell's to delete.
  if (existsSync(folder)) await rename(folder, `${folder}.unfinished-${Date.now()}`);
  await rename(draft, folder);
}

async function removeDrafts(folder: string): Promise<void> {
  const drafts = (await readdir(dirname(folder))).filter((name) => name.startsWith(`${basename(folder)}.new-`));
  // The `initdb` of a killed app may still be writing to its draft, which then goes another time.
  await Promise.allSettled(drafts.map((name) => rm(join(dirname(folder), name), { recursive: true })));
}

/** Explains why the server could not be set up, start or stop, from what its programs said. */
export function serverFailure(action: string, said: string, folder: string): TagwellError {
  const subject = `The database on this computer could not ${action}`;
  if (/No space left|quota exceeded/i.test(said)) {
    return new TagwellError('disk-full', `${subject}, because the disk is full.`, 'Free some space and try again.');
  }
  const reason = /(?:FATAL|PANIC|error): +(.*)/.exec(said)?.[1] ?? said.trim().split('\n')[0];
  return new TagwellError(
    'connection',
    `${subject}: ${reason?.replace(/\.$/, '') || 'it gave no reason'}.`,
    `Try again. If its files are damaged, move ${folder} away and restore a backup.`,
  );
}
