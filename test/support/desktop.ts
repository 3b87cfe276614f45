import { rmSync } from 'node:fs';
import { _electron } from 'playwright-core';
import { runtimeFlags } from '../../electron/launch/runtime';
import prepareDesktop from './e2e-setup';

/** Builds the app and gives it a display, for scripts that drive the real window outside of a test. */
export async function openDesktop({ folder, env }) {
  const desktop = {};
  const stopScreen = await prepareDesktop({
    config: { root: process.cwd() },
    provide: (_, given) => Object.assign(desktop, given),
  });
  let electron = null;
  async function quit() {
    await electron?.close();
    electron = null;
  }
  return {
    quit,
    async launch() {
      const args = [...runtimeFlags(), ...desktop.flags, desktop.appFolder];
      electron = await _electron.launch({ executablePath: desktop.executable, args, env: { ...env, ...desktop.env } });
      const page = await electron.firstWindow();
      page.setDefaultTimeout(60_000);
      return { electron, page };
    },
    /** Also deletes the folder with the app's home. */
    async close() {
      await quit();
      stopScreen();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
