import { execFile, spawn } from 'node:child_process';
import { constants, existsSync } from 'node:fs';
import { access, chmod, cp, mkdir, mkdtemp, readdir, readFile, rename, rm, stat, symlink } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { promisify } from 'node:util';
import type { PostgresBuild } from '../../../shared/calls/connections';
import { TagwellError } from '../../../shared/errors';
import { chooseBuild, type InstallationOptions, programPath } from './installations';
import { asciiPath, explainExitCode } from './windows';

export interface ProgramOptions extends InstallationOptions {
  /** The system to behave as, if not this one. */
  platform?: NodeJS.Platform;
}

export interface Programs {
  /** With the folder that they really run from. */
  build: PostgresBuild;
  /** Runs one of Postgres's programs in a folder. Paths within it then need no quoting, whatever its name. */
  run(name: 'initdb' | 'pg_ctl', args: string[], folder: string): Promise<{ ok: boolean; errors: string }>;
  /** Lets the account that the programs run as own a folder. */
  handOver(folder: string): Promise<void>;
}

/** How the programs are run: behind a prefix, or as another user. */
interface Account {
  prefix: string[];
  ids?: { uid: number; gid: number };
}

const NOBODY = 65534;
const execute = promisify(execFile);

/** The Postgres that the next start would use. */
export async function nextBuild(options: ProgramOptions): Promise<PostgresBuild> {
  return chooseBuild(options, async (program) => canReach(await chooseAccount(options), program));
}

/** `running` is the build of a server that is to be stopped, which the setting may no longer name. */
export async function preparePrograms(options: ProgramOptions, running?: PostgresBuild): Promise<Programs> {
  const account = await chooseAccount(options);
  if (!(await canReach(account, options.paths.home))) {
    throw new TagwellError(
      'connection',
      `Postgres does not run as root, and no other user may enter ${options.paths.home}.`,
      'Run Tagwell as an ordinary user, or set TAGWELL_HOME to a folder that the user "nobody" can reach.',
    );
  }
  const { platform = process.platform } = options;
  const isThere = running && existsSync(programPath(running.folder, 'pg_ctl'));
  const build = isThere ? running : await makeRunnable(await nextBuild(options), account, options);
  const bin = await asciiPath(build.folder, options.env, platform);
  const inherited = Object.entries(options.env).filter(([name]) => !/^(PG|LC_|LANG|TAGWELL_)/.test(name));
  const env = { ...Object.fromEntries(inherited), LC_ALL: 'C', TAGWELL_PG_CTL: programPath(bin, 'pg_ctl') };
  return {
    build,
    async run(name, args, folder) {
      const cwd = await asciiPath(folder, options.env, platform);
      const { code, errors } = await runAs(account, [programPath(bin, name), ...args], { cwd, env });
      const failure = explainExitCode(code, platform);
      if (failure) throw failure;
      return { ok: code === 0, errors };
    },
    async handOver(folder) {
      if (account.ids) await execute('chown', ['-R', `${account.ids.uid}:${account.ids.gid}`, folder]);
    },
  };
}

async function makeRunnable(build: PostgresBuild, account: Account, options: ProgramOptions): Promise<PostgresBuild> {
  if (build.origin !== 'carried') return build;
  const root = dirname(dirname(build.folder));
  // An AppImage is unmounted when the window closes, and the server may outlive that.
  const runsInPlace =
    !options.env.APPIMAGE && (await isWhole(root)) && (await canReach(account, programPath(build.folder, 'pg_ctl')));
  return runsInPlace
    ? build
    : { ...build, folder: join(await workingCopy(root, options.paths.runtime), 'native', 'bin') };
}

/** Postgres refuses to run as root. A user namespace keeps the files root's own, and `nobody` serves without one. */
async function chooseAccount({ paths, env }: ProgramOptions): Promise<Account> {
  if (process.getuid?.() !== 0) return { prefix: [] };
  const owner = await stat(paths.postgres).catch(() => null);
  if (owner && owner.uid !== 0) return { prefix: [], ids: { uid: owner.uid, gid: owner.gid } };
  const inNamespace = { prefix: ['unshare', '--user', `--map-user=${NOBODY}`, `--map-group=${NOBODY}`] };
  const { code } = await runAs(inNamespace, ['/bin/sh', '-c', ''], { cwd: '/', env });
  return code === 0 ? inNamespace : { prefix: [], ids: { uid: NOBODY, gid: NOBODY } };
}

async function canReach(account: Account, path: string): Promise<boolean> {
  if (!account.ids) return true;
  return (await runAs(account, ['/bin/sh', '-c', 'test -x "$0"', path], { cwd: '/', env: {} })).code === 0;
}

function runAs(
  { prefix, ids }: Account,
  command: string[],
  where: { cwd: string; env: NodeJS.ProcessEnv },
): Promise<{ code: number | null; errors: string }> {
  const [file = '', ...args] = [...prefix, ...command];
  return new Promise((resolve) => {
    let errors = '';
    const child = spawn(file, args, { ...where, ...ids, stdio: ['ignore', 'ignore', 'pipe'], windowsHide: true });
    child.stderr.on('data', (text) => {
      errors += text;
    });
    child.on('error', (error) => resolve({ code: null, errors: error.message }));
    child.on('close', (code) => resolve({ code, errors }));
    // On Windows a started server inherits the pipe, which then never closes.
    child.on('exit', (code) => code === 0 && child.stderr.destroy());
  });
}

/** The links between libraries, which an install script makes, and so are missing where scripts are off. */
async function libraryLinks(root: string): Promise<{ source: string; target: string }[]> {
  return JSON.parse(await readFile(join(root, 'native', 'pg-symlinks.json'), 'utf8').catch(() => '[]'));
}

async function isWhole(root: string): Promise<boolean> {
  const runnable = await access(programPath(join(root, 'native', 'bin'), 'postgres'), constants.X_OK).then(
    () => true,
    () => false,
  );
  return runnable && (await libraryLinks(root)).every((link) => existsSync(join(root, link.target)));
}

/** The installation may be read-only or shared, so it is mended in a copy, made once for each version. */
async function workingCopy(installed: string, runtime: string): Promise<string> {
  const { version } = JSON.parse(await readFile(join(installed, 'package.json'), 'utf8'));
  const copy = join(runtime, version);
  if (await isWhole(copy)) return copy;
  await rm(runtime, { recursive: true, force: true });
  await mkdir(runtime, { recursive: true });
  const draft = await mkdtemp(`${copy}-`);
  await copyWritable(join(installed, 'native'), join(draft, 'native'));
  for (const { source, target } of await libraryLinks(draft)) {
    await rm(join(draft, target), { force: true });
    await symlink(relative(dirname(target), source), join(draft, target));
  }
  await chmod(draft, 0o755);
  await rename(draft, copy);
  return copy;
}

async function copyWritable(from: string, to: string): Promise<void> {
  await mkdir(to);
  for (const entry of await readdir(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) await copyWritable(source, target);
    else await cp(source, target, { verbatimSymlinks: true });
    if (basename(from) === 'bin') await chmod(target, 0o755);
  }
}
