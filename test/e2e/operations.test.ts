import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { axeViolations } from '../support/app';
import { comeBack, openGrid, press } from '../support/grid';
import { whileHolding } from '../support/other-program';

const PEOPLE = [
  { first: 'Marie', last: 'Curie', born: 1867, prizes: [{ subject: 'physics' }, { subject: 'chemistry' }] },
  { first: 'Niels', last: 'Bohr', born: null, prizes: [{ subject: 'Physics' }] },
  { first: 'Red Cross', last: null, born: 'N/A', prizes: [{ subject: 'peace' }] },
];

test('fields are made, looked up, cleaned, kept as rules and exported', async () => {
  const { app, page, grid, query, url } = await openGrid({
    tables: { people: PEOPLE, years: [{ last: 'Bohr', born: 1885 }] },
  });
  await app.resize(1560, 900);
  const dialog = page.getByRole('dialog').first();
  const closed = () => dialog.waitFor({ state: 'detached' });
  const column = (name) => query(`select ${name} from people order by _row`);
  async function open(column, item) {
    await grid.header(column).click({ button: 'right' });
    await grid.choose(item);
    await dialog.waitFor();
  }
  async function openFix(item, field) {
    await page.getByRole('button', { name: 'Fix', exact: true }).click();
    await grid.choose(item);
    await dialog.getByLabel('Field', { exact: true }).selectOption(field);
  }

  await open(0, 'Combine fields');
  await page.keyboard.type('last');
  await dialog.getByText('people has a field “last” already.').waitFor();
  await dialog.getByLabel('Name of the new field').fill('name');
  await dialog.getByRole('cell', { name: 'Marie Curie' }).waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await press(page, 'Enter');
  await closed();
  await grid.expectFocus(0, 4);
  await open(3, 'Extract a nested value');
  await dialog.getByRole('columnheader', { name: '+ subject tags' }).waitFor();
  await press(page, 'Tab', 'Enter');
  await closed();
  await open(4, 'Rename field');
  await page.keyboard.type('who');
  await press(page, 'Enter');
  await closed();
  await open(4, 'Split into several fields');
  await press(page, 'Enter');
  await closed();
  await open(0, 'Delete field');
  await dialog.getByText(/3 values will go with it.*skip the rule “Combine/).waitFor();
  await dialog.getByRole('button', { name: 'Delete' }).click();
  await closed();
  expect(await column('who, who_2, subject')).toEqual([
    'Marie Curie|Curie|{physics,chemistry}',
    'Niels Bohr|Bohr|{Physics}',
    'Red Cross|Cross|{peace}',
  ]);

  await openFix('Look up in another table', 'born');
  await dialog.getByRole('button', { name: 'Change 1 cell' }).click();
  await closed();
  expect(await column('born')).toEqual(['1867', '1885', 'NULL']);

  await openFix('Find and replace', 'who');
  await dialog.getByLabel('Find').fill('Red');
  await dialog.getByText('1 cell will change.').waitFor();
  await press(page, 'Enter', 'Enter', 'Tab');
  await page.keyboard.type('Blue');
  await dialog.getByRole('cell', { name: 'Blue Cross' }).waitFor();
  await press(page, 'Escape');
  await closed();
  expect(await column('who')).toContain('Red Cross');

  await openFix('Clean tags', 'subject');
  await dialog.getByRole('button', { name: 'Tick all but the possible typos' }).click();
  await press(page, 'Escape');
  await page.getByRole('button', { name: 'Keep working' }).press('Enter');
  await dialog.getByRole('checkbox', { name: 'Also do this to later files' }).check();
  await dialog.getByRole('button', { name: 'Change 1 cell' }).click();
  await dialog.getByText('No two tags look alike').waitFor();
  await dialog.getByRole('button', { name: 'Close' }).click();
  await closed();

  await page.getByRole('tab', { name: 'Rules' }).click();
  await page.getByText('Skipped. Its field first is gone.').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await page.getByRole('button', { name: 'Delete rule 1' }).click();
  await page.getByRole('heading', { name: '3 rules' }).waitFor();
  // The second change waits for the first.
  await whileHolding(url, 'lock table people', async () => {
    await page.getByRole('button', { name: 'Move rule 3 up' }).press('Enter');
    await page.getByRole('checkbox', { name: /^Split who/ }).click();
  });
  await expect.poll(() => page.locator('.rule').nth(1).textContent()).toMatch(/^Merge/);
  await expect.poll(() => query('select enabled from tagwell.rules order by position')).toEqual(['t', 't', 'f']);

  const path = join(app.folder, 'out.csv');
  await app.answerFileDialogs(path);
  await page.getByRole('button', { name: 'Export' }).click();
  await dialog.getByRole('radio', { name: 'CSV' }).check();
  await dialog.getByLabel('Fields').selectOption('ticked');
  await dialog.getByLabel('Find a field').pressSequentially('subj\n');
  for (const name of ['born', 'Write tags as plain text']) await dialog.getByRole('checkbox', { name }).check();
  await dialog.getByText('1 cell has an open problem, and goes out as empty.').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await dialog.getByRole('button', { name: 'Export…' }).click();
  await page.getByRole('button', { name: 'Show the file' }).waitFor();
  expect(readFileSync(path, 'utf8')).toBe(
    '\ufeffborn,subject\r\n1867,"physics, chemistry"\r\n1885,physics\r\n,peace\r\n',
  );
});

test('a fix never moves on to another field when its own is renamed by someone else', async () => {
  const { page, grid, query } = await openGrid({ tables: { people: PEOPLE } });
  async function renameOutside(from, to) {
    await query(`alter table people rename ${from} to ${to}`);
    await comeBack(page);
    await expect.poll(() => grid.header(1).textContent()).toContain(to);
  }
  await grid.header(1).click({ button: 'right' });
  await page.getByRole('menu').waitFor();
  await renameOutside('last', 'surname');
  await grid.choose('Split into several fields');
  await page.getByText('The field “last” has been renamed or deleted.').waitFor();

  await grid.header(1).click({ button: 'right' });
  await grid.choose('Delete field');
  const dialog = page.getByRole('dialog', { name: 'Delete field' });
  await dialog.getByText(/2 values will go with it/).waitFor();
  await renameOutside('surname', 'family');
  await dialog.getByText('people has no field “surname”.').waitFor();
  expect(await dialog.getByRole('button', { name: 'Delete' }).isDisabled()).toBe(true);
  await dialog.getByLabel('Field', { exact: true }).selectOption('family');
  await dialog.getByText(/2 values will go with it/).waitFor();
});
