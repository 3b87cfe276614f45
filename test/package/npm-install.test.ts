import { exec, execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, inject, onTestFinished, test } from 'vitest';
import { cleanEnv, newFolder } from '../support/cli';

test('a global installation that lacks the tools to build says how to install instead', () => {
  const env = { ...process.env, npm_config_global: 'true' };
  const prepare = (cwd) =>
    spawnSync(process.execPath, [resolve('scripts/prepare.mjs')], { cwd, env, encoding: 'utf8' });
  expect(prepare(newFolder())).toMatchObject({ status: 1, stderr: expect.stringContaining('npm pack URL') });
  expect(prepare('.').status).toBe(0);
});

// Windows has no signal with which to ask the window to close.
test.skipIf(process.platform === 'win32')(
  'the packed tarball, installed elsewhere, is a working tagwell',
  { tags: 'slow' },
  async () => {
    const desktop = inject('desktop');
    const folder = newFolder('tagwell install ');
    const outer = Object.entries(cleanEnv()).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name));
    const env = { ...Object.fromEntries(outer), ...desktop.env, TAGWELL_HOME: join(folder, 'home') };
    const npm = async (words, cwd) =>
      (await promisify(exec)(`npm ${words} --loglevel=error`, { cwd, env })).stdout.trim();
    const tarball = await npm(`pack --ignore-scripts --pack-destination "${folder}"`, desktop.appFolder);
    writeFileSync(join(folder, 'package.json'), '{}');
    // Without install scripts, as many have set up their npm.
    await npm(`install ./${tarball} --ignore-scripts --prefer-offline --no-audit --no-fund`, folder);

    const bin = join(folder, 'node_modules', '.bin', 'tagwell');
    const tagwell = async (...args) => (await promisify(execFile)(bin, args, { cwd: folder, env })).stdout;
    writeFileSync(join(folder, 'heroes.json'), '[{"tags": ["pilot"]}, {"tags": ["healer"]}, {"tags": ["pilot"]}]');
    await tagwell('import', 'heroes.json');
    expect(await tagwell('search', 'heroes', 'pilot', '--count')).toBe('2\n');

    const window = spawn(bin, ['open', 'heroes.json'], { cwd: folder, env, stdio: 'ignore' });
    const ended = once(window, 'exit');
    onTestFinished(async () => {
      window.kill();
      await ended;
    });
    const log = () => readFileSync(join(folder, 'home', 'logs', 'tagwell.log'), 'utf8');
    await expect.poll(log).toMatch(/"call":"import.preview".*"answered"/);
    window.kill();
    await ended;
    expect(log()).toMatch(/"ended"/);
    expect(await tagwell('db', 'status')).toMatch(/Stopped/);
  },
);
