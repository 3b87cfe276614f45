import { join } from 'node:path';
import { expect, test } from 'vitest';
import { axeViolations, launchApp } from '../support/app';
import { newDatabase } from '../support/database';
import { gridOf } from '../support/grid';
import { newRelay } from '../support/relay';

const LEADS = `create table leads (id int primary key, name text not null, score smallint);
  insert into leads values (1, 'Acme', null), (2, 'Bolt', 3)`;

const button = (page, name) => page.getByRole('button', { name, exact: true });
const switcher = (page, state) => page.getByRole('button', { name: `Database: ${state}`, exact: true });

async function chooseInSwitcher(page, name) {
  await page.getByRole('button', { name: /^Database:/ }).click();
  await page.getByRole('menuitem', { name }).click();
}

test('a connection is added, a row of an existing table corrected, and a table copied there', async () => {
  const shop = await newDatabase();
  await shop.query(LEADS);
  const app = await launchApp({ tables: { heroes: [{ name: 'Quartz', tags: ['pilot'] }] } });
  const { page } = app;
  const grid = gridOf(page);
  await switcher(page, 'On this computer, connected').waitFor();
  await chooseInSwitcher(page, 'Connect to a server…');
  await page.getByLabel('Paste a URL').fill(`${shop.url}_typo`);
  await page.keyboard.press('Enter');
  await page.getByRole('alert').getByText('The server has no database').waitFor();
  await page.getByLabel('Database', { exact: true }).fill(new URL(shop.url).pathname.slice(1));
  await page.getByLabel('Name in Tagwell').fill('Shop');
  await button(page, 'Test').click();
  await page.getByText('The connection works.').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await button(page, 'Save and connect').click();
  await switcher(page, 'Shop, connected').waitFor();
  await grid.expectText(0, 1, 'Acme');
  expect(await shop.query(`select to_regnamespace('tagwell')`)).toEqual(['NULL']);
  await grid.enter(0, 2, '7');
  expect(await shop.query('select score from leads order by id')).toEqual(['7', '3']);

  await chooseInSwitcher(page, 'On this computer');
  await page.getByRole('navigation').getByText('heroes').waitFor();
  await chooseInSwitcher(page, 'Copy a table to a server…');
  await button(page, 'Copy').click();
  await button(page, 'Open it there').click();
  await switcher(page, 'Shop, connected').waitFor();
  await grid.expectText(0, 0, 'Quartz');
  expect(await shop.query('select name, tags from heroes')).toEqual(['Quartz|{pilot}']);
});

test('a dropped connection shows a banner, keeps the edit in progress, and comes back by itself', async () => {
  const { url, query } = await newDatabase();
  await query(LEADS);
  const relay = await newRelay(url);
  const { page } = await launchApp({ database: relay.url });
  const grid = gridOf(page);
  await grid.expectText(0, 1, 'Acme');
  await grid.click(0, 2);
  await page.keyboard.type('42');

  relay.goDown();
  const banner = page.getByText(/Not connected to .* Reconnecting…/);
  await banner.waitFor();
  await page.keyboard.press('Enter');
  await page
    .getByRole('alert')
    .filter({ hasText: /Not saved: “42”.*The connection to the database was lost./ })
    .waitFor();
  expect(await axeViolations(page)).toEqual([]);

  relay.comeBack();
  await banner.waitFor({ state: 'detached' });
  expect(await query('select score from leads where id = 1')).toEqual(['NULL']);
  await page.locator('.unsaved-note').getByRole('button', { name: 'Try again' }).click();
  await grid.saved();
  expect(await query('select score, (select count(*) from tagwell.history) from leads where id = 1')).toEqual(['42|1']);
});

test('the menu backs up, and restores after saying what that replaces', async () => {
  const app = await launchApp({ tables: { heroes: [{ name: 'Quartz' }] } });
  const { page } = app;
  const grid = gridOf(page);
  await grid.expectText(0, 0, 'Quartz');
  await app.answerFileDialogs(join(app.folder, 'all.tagwell'));
  await app.menu('backup');
  await page.getByText('Saved 1 table of this computer').waitFor();
  await grid.enter(0, 0, 'Vesper');

  await app.menu('restore');
  await page.getByText('This replaces what is here now: heroes.').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await button(page, 'Replace and restore').click();
  await page.getByText('What was there before is saved in').waitFor();
  await button(page, 'Done').click();
  await grid.expectText(0, 0, 'Quartz');
});
