import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { checkLibraries } from '../../electron/launch/libraries';
import { findRuntime } from '../../electron/launch/runtime';

/** Builds the app, finds an Electron, and on Linux starts a display of its own, so no test takes the user's focus. */
export default async function setup(project) {
  const appFolder = project.config.root;
  const { env } = process;
  if (!env.TAGWELL_TEST_BUILT)
    execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: appFolder, stdio: 'inherit' });
  const { executable } = await findRuntime({ appFolder, env, notice: (text) => process.stderr.write(`${text}\n`) });
  await checkLibraries(executable, env);
  const screen = process.platform === 'linux' ? await startScreen() : { env: {}, flags: [], stop() {} };
  project.provide('desktop', { appFolder, executable, env: screen.env, flags: screen.flags });
  return screen.stop;
}

async function startScreen() {
  const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-nolisten', 'tcp', '-noreset'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    await once(server, 'spawn');
  } catch {
    if (process.env.DISPLAY || process.env.WAYLAND_DISPLAY) return { env: {}, flags: [], stop() {} };
    throw new Error('Without a display the window tests need Xvfb. Install it: sudo apt-get install xvfb');
  }
  const [number] = await once(server.stdout, 'data');
  const env = { DISPLAY: `:${String(number).trim()}`, WAYLAND_DISPLAY: '' };
  return {
    env,
    flags: ['--ozone-platform=x11', '--disable-gpu', '--force-prefers-reduced-motion'],
    stop: () => void server.kill(),
  };
}
