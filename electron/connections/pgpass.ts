import { readFile, stat } from 'node:fs/promises';
import { TagwellError } from '../../shared/errors';
import { libpqFile } from './libpq-files';
import { isSocket, type Target } from './target';

const FIELD = String.raw`((?:\\.|[^\\:])*)`;
const LINE = new RegExp(`^(?!#)${Array(5).fill(FIELD).join(':')}`);

/** The password that libpq would use if given none: PGPASSWORD, or the first line of .pgpass that matches. */
export async function findPassword(target: Target, env: NodeJS.ProcessEnv): Promise<string | undefined> {
  if (env.PGPASSWORD) return env.PGPASSWORD;
  const file = target.passfile || env.PGPASSFILE || libpqFile(env, '.pgpass', 'pgpass.conf');
  const text = await readFile(file, 'utf8').catch(() => '');
  const wanted = [
    [target.host, isSocket(target) && 'localhost'],
    [String(target.port)],
    [target.dbname],
    [target.user],
  ];
  const plain = (field = ''): string => field.replace(/\\(.)/g, '$1');
  const entry = text
    .split(/\r?\n/)
    .map((line) => LINE.exec(line)?.slice(1))
    .find((fields) => fields && wanted.every((any, at) => fields[at] === '*' || any.includes(plain(fields[at]))));
  if (!entry) return undefined;
  if (process.platform !== 'win32' && ((await stat(file)).mode & 0o077) !== 0) {
    throw new TagwellError(
      'connection',
      `The password file ${file} is not used, because other users can open it.`,
      'Make it private with "chmod 600".',
    );
  }
  return plain(entry[4]);
}
