import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chmod, mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { AxeBuilder } from '@axe-core/playwright';
import { _electron } from 'playwright-core';
import { expect, inject, onTestFinished } from 'vitest';
import { runtimeFlags } from '../../electron/launch/runtime';
import { cleanEnv, jsonFromCli, newFolder } from './cli';
import { query } from './database';
import { addDelays } from './delays';

/**
 * Starts the built app in real Electron, on a new home with its own embedded Postgres. It is closed when the test ends.
 *
 * `database` is a URL to use instead, which saves a second or two. `tables` is `{ name: records }`, imported first.
 * `before(app)` runs before the window opens. `args` go to the app. `page` and `electron` change with each restart.
 */
export async function launchApp({ database, tables = {}, env = {}, args = [], before } = {}) {
  const desktop = inject('desktop');
  const folder = newFolder('tagwell-e2e-');
  await chmod(folder, 0o755);
  const home = join(folder, 'home');
  const { ELECTRON_RUN_AS_NODE: _, ...inherited } = cleanEnv();
  const own = { TAGWELL_HOME: home, TZ: 'UTC', ...(database && { TAGWELL_DATABASE_URL: database }) };

  const app = {
    folder,
    home,
    env: { ...inherited, ...desktop.env, ...own, ...env },
    /** The executable and the arguments that start this app. */
    command: [desktop.executable, ...runtimeFlags(), ...desktop.flags, desktop.appFolder],
    electron: null,
    page: null,

    async start(extra = []) {
      const [executablePath, ...rest] = app.command;
      const options = { executablePath, args: [...rest, ...extra], env: app.env, chromiumSandbox: true };
      app.electron = await _electron.launch(options);
      app.page = await app.electron.firstWindow();
      app.page.setDefaultTimeout(30_000);
      await addDelays(app);
      await app.page.locator('#root > *').first().waitFor({ state: 'attached' });
      return app.page;
    },
    async quit() {
      // Says yes to "quit during an import?". It fails if the app has already gone, which is as good.
      await app.answerQuestions(0).catch(() => {});
      await app.electron?.close().catch(() => {});
    },
    /** Returns the new page. */
    async restart() {
      await app.quit();
      return app.start();
    },

    /** Writes text, bytes or anything else as JSON, and returns the path. */
    async writeFile(name, content) {
      const path = join(folder, name);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(
        path,
        typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
      );
      return path;
    },
    /** Runs the built command line on the same home and database, and returns its standard output. */
    cli: (...words) => runBuiltCli(words, app.env),
    /** Makes a call as the page would, and returns the whole reply. */
    call: (name, input) =>
      app.page.evaluate(([name, input]) => window.tagwell.call(crypto.randomUUID(), name, input), [name, input]),
    /** Asks Postgres itself, while the window is open. Each row comes back as `a|b|NULL`. */
    async query(text, values) {
      // Once the window has an answer, its server is up.
      if (!database) await app.call('tables.list', {});
      return query(database ?? (await app.cli('db', 'url')).trim(), text, values);
    },

    /** Runs `step(electron, argument)` in the main process, once, and returns its result. */
    inMain: (step, argument) => runOnce(app.electron, step, argument),

    /** Clicks an item of the native menu, by its id: a name from shared/shortcuts.ts. */
    menu: (id) => app.inMain(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(), id),
    /** From now on the native file dialogs answer with these paths. None means that the user backed out. */
    answerFileDialogs: (...paths) =>
      app.inMain(({ dialog }, paths) => {
        dialog.showOpenDialog = async () => ({ canceled: paths.length === 0, filePaths: paths });
        dialog.showSaveDialog = async () => ({ canceled: paths.length === 0, filePath: paths[0] ?? '' });
      }, paths),
    /** From now on native message boxes get this button. `questions()` lists what they asked. */
    answerQuestions: async (response) =>
      app.inMain(({ dialog }, response) => {
        globalThis.questions ??= [];
        dialog.showMessageBox = async (...given) => {
          globalThis.questions.push(given.at(-1).message);
          return { response };
        };
      }, response),
    questions: () => app.inMain(() => globalThis.questions),
    async resize(width, height, zoom = 1) {
      const apply = ({ BrowserWindow }, [width, height, zoom]) => {
        const [window] = BrowserWindow.getAllWindows();
        window.setContentSize(width, height);
        window.webContents.setZoomFactor(zoom);
      };
      await app.inMain(apply, [width, height, zoom]);
      await app.page.waitForFunction(
        ([width, height]) => Math.abs(innerWidth - width) + Math.abs(innerHeight - height) < 3,
        [width / zoom, height / zoom],
      );
    },
  };

  onTestFinished(app.quit);
  const files = await Promise.all(Object.entries(tables).map(([name, rows]) => app.writeFile(`${name}.json`, rows)));
  // In this process where it can be, which spares the command line's start.
  if (files.length > 0)
    await (database ? jsonFromCli(['import', ...files], { url: database, home }) : app.cli('import', ...files));
  await before?.(app);
  await app.start(args);
  return app;
}

/** Returns its standard output. */
export async function runBuiltCli(words, env) {
  const script = join(inject('desktop').appFolder, 'out/main/cli.js');
  return (await promisify(execFile)(process.execPath, [script, ...words], { env })).stdout;
}

/** The inspector now and then loses the reply to code that it has run, so the result is kept and asked for again. */
async function runOnce(electron, step, argument) {
  const given = [crypto.randomUUID(), String(step), argument];
  const run = (modules, [id, source, argument]) => {
    globalThis.steps ??= {};
    globalThis.steps[id] ??= Promise.resolve(new Function(`return ${source}`)()(modules, argument));
    return globalThis.steps[id];
  };
  for (;;) {
    try {
      return await electron.evaluate(run, given);
    } catch (error) {
      if (!error.message.includes('garbage collected')) throw error;
    }
  }
}

/** Drags files in from outside, as the system would, and drops them on a locator or in the middle of the window. */
export async function dropFiles(page, files, { on = page.locator('body'), whileOver } = {}) {
  expect(files.filter((file) => !existsSync(file))).toEqual([]);
  const box = await on.boundingBox();
  const at = { x: box.x + box.width / 2, y: box.y + box.height / 2, data: { items: [], files, dragOperationsMask: 1 } };
  const session = await page.context().newCDPSession(page);
  await session.send('Input.dispatchDragEvent', { type: 'dragEnter', ...at });
  await session.send('Input.dispatchDragEvent', { type: 'dragOver', ...at });
  await whileOver?.();
  await session.send('Input.dispatchDragEvent', { type: 'drop', ...at });
  await session.detach();
}

/** Writes `<path>-light.png` and `<path>-dark.png`. @public Contributors call it while they work on the window. */
export async function screenshot(page, path) {
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await page.screenshot({ path: `${path}-${colorScheme}.png`, animations: 'disabled' });
  }
}

/** What axe finds serious or critical on the screen as it now is, in light and in dark. Expect `[]`. */
export async function axeViolations(page) {
  const found = [];
  // A first, small analysis leaves axe in the page. Legacy mode, because the other opens a second window.
  if (!(await page.evaluate(() => 'axe' in window)))
    await new AxeBuilder({ page }).setLegacyMode().withRules('document-title').analyze();
  // An answer is dimmed on purpose while a newer one loads, which may start at any moment.
  await page.evaluate(() => {
    const undimmed = new CSSStyleSheet();
    undimmed.replaceSync('.stale, .stale > * { opacity: 1 !important; transition: none !important }');
    document.adoptedStyleSheets = [undimmed];
  });
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await page.evaluate(() => {
      // Colours that are still on their way would be measured for contrast.
      for (const each of document.getAnimations()) if (each.effect.getTiming().iterations === 1) each.finish();
    });
    // Nothing but the colours differs in the dark.
    const options = { resultTypes: ['violations'], ...(colorScheme === 'dark' && { runOnly: ['color-contrast'] }) };
    const violations = await page.evaluate(async (options) => (await window.axe.run(options)).violations, options);
    for (const { id, nodes } of violations.filter(({ impact }) => impact === 'serious' || impact === 'critical')) {
      found.push(...nodes.map((node) => `${colorScheme} ${id}: ${node.html.slice(0, 160)} ${node.failureSummary}`));
    }
  }
  return found;
}
