import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkLibraries } from '../../electron/launch/libraries';
import { REGISTRY_RUNTIME, registryRuntime } from '../../electron/launch/registry-runtime';
import { findRuntime } from '../../electron/launch/runtime';
import { newFolder, runCli } from '../support/cli';

function folderWith(files) {
  const folder = newFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { mode: 0o755 });
  }
  return folder;
}

const script = (body) => `#!/bin/sh\n${body}\n`;

describe.runIf(process.platform === 'linux' && process.arch === 'x64')('finding an Electron', () => {
  const CACHED = `cache/tagwell/electron-${REGISTRY_RUNTIME.version}/electron`;

  /** An app whose Electron package can or cannot download its program, with the stand-in already cached. */
  function machine(canDownload, variables = {}) {
    const install = `const fs = require('fs');
      process.chdir(__dirname);
      fs.appendFileSync('attempts', '+');
      if (!${canDownload}) process.exit(1);
      fs.mkdirSync('dist');
      fs.writeFileSync('dist/electron', '');
      fs.writeFileSync('path.txt', 'electron');`;
    const home = 'node_modules/electron';
    const folder = folderWith({ [`${home}/package.json`]: '{}', [`${home}/install.js`]: install, [CACHED]: '' });
    const notices = [];
    const env = { XDG_CACHE_HOME: join(folder, 'cache'), ...variables };
    const find = () => findRuntime({ appFolder: folder, env, notice: (text) => notices.push(text) });
    return { folder, notices, find, attempts: () => readFileSync(join(folder, home, 'attempts'), 'utf8').length };
  }

  test('the official one comes first, and is downloaded once', async () => {
    const { find, attempts } = machine(true);
    expect([(await find()).origin, (await find()).origin, attempts()]).toEqual(['official', 'official', 1]);
  });

  test('the download is told to follow HTTPS_PROXY', async () => {
    const { find } = machine('process.env.ELECTRON_GET_USE_PROXY', { HTTPS_PROXY: 'http://proxy.test' });
    expect((await find()).origin).toBe('official');
  });

  test('the stand-in says what it is on every start, and the download is tried again after a day', async () => {
    const { folder, find, notices, attempts } = machine(false);
    expect(await find()).toEqual({ executable: join(folder, CACHED), origin: 'registry' });
    await find();
    expect(notices.filter((text) => text.includes('old and third-party'))).toHaveLength(2);
    expect(attempts()).toBe(1);
    utimesSync(join(folder, 'cache/tagwell/official-download-failed'), 0, 0);
    await find();
    expect(attempts()).toBe(2);
  });

  /** A tarball laid out like the real one. Its program is nothing but a fuse wire. */
  function smallSource() {
    const cwd = folderWith({
      'Cypress/Cypress': 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x0810100011',
      'Cypress/resources/app/foreign.js': '',
      'Cypress/browser_v8_context_snapshot.bin': '',
      'package/package.json': '{"name": "runtime", "version": "1.0.0"}',
    });
    const zip = 'git init -q && git add Cypress && git archive -o package/Cypress_linux_x64.zip $(git write-tree)';
    execFileSync('sh', ['-c', `${zip} && tar czf runtime.tgz package`], { cwd, env: { PATH: process.env.PATH } });
    const spec = join(cwd, 'runtime.tgz');
    return { spec, version: '1.0.0', sha512: createHash('sha512').update(readFileSync(spec)).digest('base64') };
  }

  test('the stand-in is unpacked without its own app, with the default fuses', async () => {
    const cache = newFolder();
    const executable = await registryRuntime(smallSource(), cache, process.env, () => {});
    expect(readFileSync(executable, 'latin1').slice(-8)).toBe('10110001');
    expect(readdirSync(cache)).toEqual(['electron-1.0.0']);
    expect(readdirSync(dirname(executable))).toEqual(['electron', 'resources']);
    expect(readdirSync(join(dirname(executable), 'resources/app'))).toEqual(['index.js', 'package.json']);
  });

  test('a download with another hash is thrown away', async () => {
    const cache = newFolder();
    const source = { ...smallSource(), sha512: REGISTRY_RUNTIME.sha512 };
    await expect(registryRuntime(source, cache, process.env, () => {})).rejects.toThrow(/expected hash/);
    expect(readdirSync(cache)).toEqual([]);
  });

  test.each([
    [{ 'apt-cache': script('echo libasound2t64') }, 'apt-get install libgtk-3-0 libnss3 libgbm1 libasound2t64'],
    [{}, "dnf install 'libnss3.so()(64bit)'"],
  ])('missing libraries are named with the command that installs them', async (tools, command) => {
    const PATH = folderWith({ ...tools, ldd: script('echo "libnss3.so => not found"; echo "libc.so.6 => /lib"') });
    await expect(checkLibraries('electron', { PATH })).rejects.toMatchObject({
      message: expect.stringMatching(/missing: libnss3\.so\.$/),
      remedy: expect.stringContaining(command),
    });
  });
});

describe.runIf(process.platform === 'linux')('tagwell open', () => {
  const open = (args, body, env) => {
    const folder = folderWith({ electron: script(body) });
    const given = { TAGWELL_ELECTRON: join(folder, 'electron'), DISPLAY: 'unused', WAYLAND_DISPLAY: '', ...env };
    return runCli(['open', ...args], { env: given }).then((result) => ({ ...result, folder }));
  };

  test('gives the window the full paths of the files', async () => {
    const record = 'printf "%s\\n" "$@" "as node: $ELECTRON_RUN_AS_NODE" > "$0.arguments"';
    const { code, folder } = await open(['my heroes.json'], record, { ELECTRON_RUN_AS_NODE: '1' });
    const given = readFileSync(join(folder, 'electron.arguments'), 'utf8').split('\n');
    expect([code, ...given.slice(-4, -1)]).toEqual([0, resolve('.'), resolve('my heroes.json'), 'as node: ']);
  });

  test.each([
    ['exit 0', { DISPLAY: '' }, /no display/],
    ['echo no GPU >&2; exit 3', {}, /ended with exit code 3\.\nno GPU/],
    ['echo No usable sandbox >&2; exit 1', {}, /chmod 4755 .*chrome-sandbox/],
    ['exit 0', { TAGWELL_ELECTRON: '/no/such/electron' }, /does not exist/],
  ])('explains why there is no window: %s, %j', async (body, env, reason) => {
    expect(await open([], body, env)).toMatchObject({ code: 1, stderr: expect.stringMatching(reason) });
  });
});

describe.runIf(process.platform === 'linux')('the start script of the tar.gz and the AppImage', () => {
  /** Starts it as an ordinary user on a system that allows user namespaces or does not. */
  function start({ namespaces, program, env = {}, args = [] }) {
    const folder = folderWith({
      tagwell: readFileSync('resources/linux-launcher.sh'),
      'tagwell-bin': script(program),
      unshare: script(`exit ${namespaces ? 0 : 1}`),
      id: script('echo 1000'),
      zenity: script('echo "dialog: $3"'),
    });
    return spawnSync(join(folder, 'tagwell'), args, { env: { PATH: folder, ...env }, encoding: 'utf8' });
  }

  test('passes its arguments on, but not the flag with which an AppImage would switch the sandbox off', () => {
    const run = { program: 'printf "%s|" "$@"', args: ['--no-sandbox', 'my file'] };
    expect(start({ ...run, namespaces: true }).stdout).toBe('--no-sandbox|my file|');
    expect(start({ ...run, env: { APPIMAGE: 'tagwell.AppImage' } })).toMatchObject({ status: 0, stdout: 'my file|' });
  });

  test('gives the remedy where the sandbox cannot be set up, and only there', () => {
    expect(start({ program: 'exit 133' })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/set up its sandbox.*chmod 4755 ".*chrome-sandbox"/),
      stdout: expect.stringMatching(/^dialog: .*chmod 4755/),
    });
    expect(start({ program: 'exit 133', env: { APPIMAGE: 'a' } }).stderr).toMatch(/Install the .deb package, or use/);
    expect(start({ program: 'exit 133', namespaces: true })).toMatchObject({ status: 133, stderr: '' });
  });
});
