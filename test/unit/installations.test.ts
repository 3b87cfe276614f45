import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { usualFolders } from '../../electron/postgres/embedded/installations';
import { asciiPath, explainExitCode } from '../../electron/postgres/embedded/windows';
import { newFolder, runCli } from '../support/cli';

const withShell = test.skipIf(process.platform === 'win32');

/** A folder of programs that only tell their version. */
function standIn(version) {
  const folder = join(newFolder(), 'bin');
  mkdirSync(folder);
  for (const name of ['initdb', 'pg_ctl', 'postgres']) {
    writeFileSync(join(folder, name), `#!/bin/sh\necho "${name} (PostgreSQL) ${version}"\n`, { mode: 0o755 });
  }
  return folder;
}

test.each([
  ['linux', { CONDA_PREFIX: '/env', PATH: '.:bin::/bin' }, '/usr/lib/postgresql/18/bin', ['/env/bin', '/bin']],
  ['darwin', { PATH: '/bin' }, '/Library/PostgreSQL/18/bin', ['/usr/local/opt/postgresql@18/bin', '/bin']],
  ['win32', { ProgramFiles: 'C:\\P', PATH: 'C:\\a;.;D:\\b' }, 'C:\\P\\PostgreSQL\\18\\bin', ['C:\\a', 'D:\\b']],
])('on %s Postgres is looked for where its packages go, and in no relative folder', (platform, env, first, last) => {
  const folders = usualFolders(platform, env);
  expect([folders[0], folders.slice(-2)]).toEqual([first, last]);
});

withShell('an installed Postgres 18 goes before the carried one, and a setting before both', async () => {
  const home = newFolder();
  const [old, beta, installed, chosen] = ['17.9', '18beta1', '18.2', '18.3'].map(standIn);
  const PATH = [old, beta, installed, process.env.PATH].join(':');
  const db = (words, env) => runCli(['db', ...words], { home, env: { PATH, CONDA_PREFIX: '', ...env } });
  const programs = async (env) => (await db(['status', '--json'], env)).json().programs;

  const own = usualFolders(process.platform, {}).find((folder) => existsSync(join(folder, 'initdb')));
  expect(await programs()).toMatchObject({ origin: 'installed', folder: own ?? installed });
  expect((await db(['use', join(chosen, '..')])).stdout).toContain(`Postgres 18.3, chosen in ${chosen}`);
  expect((await db(['use', old])).stderr).toMatch(/is version 17.9, and Tagwell's data needs 18/);
  expect((await db(['use', home])).stderr).toMatch(/no working Postgres/);
  expect(await programs()).toEqual({ origin: 'chosen', folder: chosen, version: '18.3' });
  expect((await db(['status'], { TAGWELL_POSTGRES: 'carried' })).stdout).toMatch(/Postgres 18\.\d+, carried by/);
  expect((await db(['start'], { TAGWELL_POSTGRES: old })).stderr).toMatch(/version 17.9.*not been touched/);
  expect(existsSync(join(home, 'postgres'))).toBe(false);
  await db(['use', 'auto']);
  expect((await programs()).origin).toBe('installed');
});

test('on Windows the exit code of a missing or an old Visual C++ runtime is explained', () => {
  for (const code of [0xc0000135, 0xc0000135 | 0]) {
    expect(explainExitCode(code, 'win32')).toMatchObject({
      message: expect.stringContaining('Visual C++ runtime is missing'),
      remedy: expect.stringContaining('vc_redist.x64.exe'),
    });
  }
  expect(explainExitCode(0xc0000005, 'win32').message).toContain('too old');
  expect([explainExitCode(1, 'win32'), explainExitCode(0xc0000135, 'linux')]).toEqual([undefined, undefined]);
});

withShell('on Windows a folder whose name is not ASCII goes by its short name, if it has one', async () => {
  const [folder, ComSpec] = [newFolder('José 张 '), join(newFolder(), 'cmd')];
  const told = (answer, platform = 'win32') => {
    writeFileSync(ComSpec, `#!/bin/sh\nprintf '%s\\r\\n' '"${answer}"'\n`, { mode: 0o755 });
    return asciiPath(folder, { ComSpec }, platform);
  };
  expect(await told('C:\\Users\\JOS~1')).toBe('C:\\Users\\JOS~1');
  expect([await told('C:\\Users\\Jose ?'), await told('C:\\JOS~1', 'linux')]).toEqual([folder, folder]);
});
