import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { launchApp } from '../support/app';
import { newDatabase } from '../support/database';

const launch = async (options) => launchApp({ database: (await newDatabase()).url, ...options });
const preview = (page, name) => page.getByRole('dialog', { name: `Import ${name}` });

test('files from the command line, a second start, the system and Ctrl+O all come to the one window', async () => {
  const args = [];
  const app = await launch({ args, before: async (app) => args.push(await app.writeFile('first.json', [{ a: 1 }])) });
  await preview(app.page, 'first.json').waitFor();

  await app.writeFile('second one.json', [{ a: 2 }]);
  const [executable, ...rest] = app.command;
  await promisify(execFile)(executable, [...rest, 'second one.json'], { env: app.env, cwd: app.folder });
  // A file that comes while a preview is open joins it.
  const joined = (name) => app.page.getByRole('dialog').getByText(name).first().waitFor();
  await joined('second one.json');

  const third = await app.writeFile('third.jsonl', '{"a": 3}\n');
  await app.inMain(({ app }, path) => app.emit('open-file', { preventDefault() {} }, path), third);
  await joined('third.jsonl');

  await app.answerFileDialogs(await app.writeFile('fourth.json', [{ a: 4 }]));
  await app.page.keyboard.press('ControlOrMeta+o');
  await joined('fourth.json');
  await preview(app.page, '4 files').waitFor();
  expect(app.electron.windows()).toHaveLength(1);
});

test('the size of the window, the last table and the recent files are there after a restart', async () => {
  const app = await launch({ tables: { ants: [{ a: 1 }] } });
  await app.resize(1100, 700);
  await app.answerFileDialogs(await app.writeFile('zebras.json', [{ stripes: 26 }]));
  await app.menu('import');
  await app.page.getByRole('button', { name: 'Import 1 record' }).click();
  await app.page.getByText('Imported into zebras: 1 row added.').waitFor();

  const page = await app.restart();
  await page.getByRole('heading', { name: 'zebras' }).waitFor();
  expect(await page.evaluate(() => [innerWidth, innerHeight])).toEqual([1100, 700]);
  await app.menu('recent-0');
  // The preview is headed "Import" only until Tagwell has found the table that the file belongs to.
  const update = page.getByRole('dialog', { name: 'Update zebras from zebras.json' });
  await update.getByText('No value in the table changes.').waitFor();
  await update.getByText(/^zebras\.json was already imported into zebras on [\d-]+\.$/).waitFor();
});

test('Help gives the version, the Postgres, the licences, the shortcuts and the logs', async () => {
  const app = await launch();
  const { page } = app;
  const { version, commit, date } = JSON.parse(await app.cli('--version', '--json'));
  expect(version).toMatch(/^\d+\.\d+\.\d+/);
  await app.menu('about');
  await page.getByText(`${commit}, ${date}`).waitFor();
  await page.getByText(/^Postgres 18\.\d+, (carried by Tagwell|installed in)/).waitFor();
  await page.getByRole('button', { name: 'Third-party licences' }).click();
  expect(await page.getByRole('textbox', { name: 'Third-party licences' }).inputValue()).toMatch(
    /PostgreSQL.*## pg .*## react /s,
  );
  await page.keyboard.press('ControlOrMeta+/');
  await page.getByRole('dialog', { name: 'Keyboard shortcuts' }).getByText('Import files').waitFor();

  const shown = await app.inMain(({ shell, Menu }) => {
    const { promise, resolve } = Promise.withResolvers();
    shell.openPath = resolve;
    Menu.getApplicationMenu().getMenuItemById('show-logs').click();
    return promise;
  });
  expect(readFileSync(join(shown, 'tagwell.log'), 'utf8')).toContain('"call":"desktop.about"');
});

test('damaged settings, an uncaught error and a crash of the page are each told, and the app goes on', async () => {
  const tables = { heroes: [{ name: 'Night Heron' }] };
  const app = await launch({ tables, before: (app) => app.writeFile('home/settings.json', '{"bounds": {"x"') });
  await app.page.getByText('The settings file was damaged').waitFor();

  await app.inMain(() => {
    setImmediate(() => {
      throw new Error('a stray bug');
    });
  });
  await app.page.getByText('a stray bug').waitFor();

  // Playwright loses a page that has crashed, so the new one is read through the main process.
  await app.inMain(async ({ BrowserWindow }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows();
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    await new Promise((resolve) => webContents.once('did-finish-load', resolve));
  });
  const text = ({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.executeJavaScript('document.body.innerText');
  await expect.poll(() => app.inMain(text)).toMatch(/Night Heron.*stopped working and was opened again/s);
});
