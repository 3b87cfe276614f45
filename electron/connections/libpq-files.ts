import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Login, loginFromParameters } from '../../shared/addresses';
import { TagwellError } from '../../shared/errors';
import { quoted } from '../../shared/wording';
import { userFolder } from '../app/paths';

/** Where libpq looks for a file of the user's, which differs on Windows. */
export function libpqFile(env: NodeJS.ProcessEnv, inHome: string, onWindows: string): string {
  return process.platform === 'win32'
    ? join(env.APPDATA ?? '', 'postgresql', onWindows)
    : join(userFolder(env), inHome);
}

/** The parameters under `[name]` in the user's service file, or else in the system's. */
export function readService(name: string, env: NodeJS.ProcessEnv): Login {
  const own = env.PGSERVICEFILE || libpqFile(env, '.pg_service.conf', '.pg_service.conf');
  const files = [own, join(env.PGSYSCONFDIR || '/etc/postgresql-common', 'pg_service.conf')];
  const sections = files.flatMap((file) => (existsSync(file) ? readFileSync(file, 'utf8').split(/^\s*(?=\[)/m) : []));
  const section = sections.find((text) => text.startsWith(`[${name}]`));
  if (section === undefined) {
    throw new TagwellError('not-found', `The service ${quoted(name)} is not defined.`, `Add it to ${own}.`);
  }
  const lines = [...section.matchAll(/^[ \t]*(\w+)[ \t]*=(.*)$/gm)];
  return loginFromParameters(lines.map(([, parameter = '', value = '']) => [parameter, value.trim()]));
}
