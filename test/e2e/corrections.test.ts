import { expect, test } from 'vitest';
import { axeViolations, launchApp } from '../support/app';
import { otherTable, ownTable } from '../support/corrections';
import { gridOf, openGrid, press } from '../support/grid';
import { whileHolding } from '../support/other-program';

const FIELDS = { name: 'text', awards: 'bigint', tags: 'text[]' };
const HEROES = [
  `'Batman', -99, '{strategist,"martial artist"}'`,
  `'Night Heron', null, '{pilot,stratgist}'`,
  `'Gridlock', null, '{Pilot,strategist}'`,
  `'Captain Tide', null, '{pilot,Martial-Artist,"martial artist"}'`,
  `'Quartz', null, '{healer}'`,
  `'Ember Fox', null, null`,
];
const PROBLEMS = [
  [2, 'awards', '"twelve"'],
  [3, 'awards', '"many"'],
  [4, 'awards', '"twelve"'],
  [5, 'awards', '1.5'],
];

async function open(t) {
  const app = await launchApp({ database: t.url });
  await gridOf(app.page).cell(0, 0).locator('.value').waitFor();
  return app;
}

const isFocused = (locator) => locator.evaluate((element) => element === document.activeElement);

async function tabTo(page, locator) {
  await locator.waitFor();
  for (let presses = 0; presses < 40 && !(await isFocused(locator)); presses++) await page.keyboard.press('Tab');
  expect(await isFocused(locator)).toBe(true);
}

async function openFix(page, name) {
  await page.getByRole('button', { name: 'Fix', exact: true }).click();
  await page.getByRole('menuitem', { name }).click();
  return page.getByRole('dialog', { name });
}

test('problems are cleared by keyboard alone, and a bulk fix is undone after a restart', async () => {
  const t = await ownTable(FIELDS, HEROES, PROBLEMS);
  const app = await open(t);
  let { page } = app;
  const asksAbout = async (original) => {
    await page.getByRole('heading', { name: original }).waitFor();
    await expect.poll(() => isFocused(page.getByRole('textbox', { name: 'awards' }))).toBe(true);
  };
  await tabTo(page, page.getByRole('button', { name: '4 problems' }).first());
  await press(page, 'Enter');
  await page.getByRole('cell', { name: '"many"' }).waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await tabTo(page, page.getByRole('button', { name: 'Correct one by one' }));
  await press(page, 'Enter');

  await asksAbout('twelve');
  await page.keyboard.type('12');
  await tabTo(page, page.getByRole('checkbox', { name: 'Also the other cell' }));
  await press(page, 'Space', 'Enter');
  await asksAbout('many');
  await tabTo(page, page.getByRole('button', { name: 'Leave unknown' }));
  await press(page, 'Enter');
  await asksAbout('1.5');
  await press(page, '2', 'Enter');
  await page.getByText('No more problems').waitFor();
  expect(await t.problems()).toEqual([]);
  const corrected = ['-99', '12', 'NULL', '12', '2', 'NULL'];
  expect(await t.column('awards')).toEqual(corrected);

  const dialog = await openFix(page, 'Turn placeholders into unknown');
  await dialog.getByLabel('Field').selectOption('awards');
  await dialog.getByRole('checkbox', { name: '-99 in 1 row' }).check();
  await dialog.getByText('1 cell will change.').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await dialog.getByRole('button', { name: 'Change 1 cell' }).click();
  await gridOf(page).expectText(0, 1, 'unknown');

  page = await app.restart();
  await page.getByRole('status', { name: 'Latest change' }).getByText('Turned -99 in awards into unknown').waitFor();
  await press(page, 'ControlOrMeta+z');
  await gridOf(page).expectText(0, 1, '-99');
  expect(await t.column('awards')).toEqual(corrected);

  await page.getByRole('tab', { name: 'History' }).click();
  await page.getByRole('button', { name: /^Corrected awards from "twelve" to 12 in 2 rows/ }).click();
  await page.getByText('Row 4 · awards').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await page.getByRole('button', { name: 'Undo this and 2 later changes' }).click();
  await expect.poll(async () => (await t.problems()).length).toBe(4);
});

test('tags are merged, a type is changed, and an undo stops at a later change', async () => {
  const t = await ownTable(FIELDS, HEROES, PROBLEMS);
  const { page } = await open(t);
  const cleaner = await openFix(page, 'Clean tags');
  await cleaner.getByRole('button', { name: 'Tick all but the possible typos' }).click();
  await cleaner.getByText('2 cells will change.').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await cleaner.getByRole('button', { name: 'Change 2 cells' }).click();
  await cleaner.getByText('1 group', { exact: true }).waitFor();
  await cleaner.getByRole('radio', { name: 'Rename or merge' }).check();
  await cleaner.getByRole('checkbox', { name: 'healer' }).check();
  await cleaner.getByLabel('New name').fill('medic');
  await cleaner.getByRole('region', { name: 'Sample' }).getByText('medic').waitFor();
  await cleaner.getByRole('button', { name: 'Change 1 cell' }).click();
  await expect
    .poll(async () => (await t.column('tags')).slice(2, 5))
    .toEqual(['{pilot,strategist}', '{pilot,"martial artist"}', '{medic}']);
  await cleaner.getByRole('button', { name: 'Close' }).click();

  const retype = await openFix(page, 'Change type');
  await retype.getByLabel('Field').selectOption('awards');
  await retype.getByLabel('From whole number to').selectOption('Decimal');
  await retype.getByText('2 values will be converted. 3 values do not fit').waitFor();
  await retype.getByRole('button', { name: 'Change type' }).click();
  await retype.waitFor({ state: 'detached' });
  expect(await t.problems()).toHaveLength(3);

  await t.query('update t set awards = 8 where _row = 1');
  await page.getByRole('button', { name: 'Undo' }).first().click();
  const conflict = page.getByRole('dialog', { name: 'This has changed' });
  await conflict.getByRole('row', { name: '1 awards -99 8' }).waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await conflict.getByRole('button', { name: 'Undo anyway' }).click();
  await expect.poll(() => t.query('select awards, pg_typeof(awards) from t where _row = 1')).toEqual(['-99|bigint']);
});

test('the list of problems keeps the focus in its place while they are settled, and loses no press', async () => {
  const t = await ownTable(FIELDS, HEROES, PROBLEMS);
  const { page } = await open(t);
  const second = (name) => page.getByRole('dialog').getByRole('button', { name, exact: true }).nth(1);
  await page.getByRole('button', { name: '4 problems' }).first().click();
  await second('Correct').press('Enter');
  await page.getByRole('textbox', { name: 'In place of "many"' }).fill('9');
  await press(page, 'Enter');
  await page.getByRole('button', { name: 'Dismiss all 3' }).waitFor();
  await page.getByRole('cell', { name: '"many"' }).waitFor({ state: 'detached' });
  await expect.poll(() => isFocused(second('Correct'))).toBe(true);
  await press(page, 'Tab', 'Enter');
  await page.getByRole('button', { name: 'Dismiss all 2' }).waitFor();
  await expect.poll(() => page.getByRole('button', { name: 'Dismiss', exact: true }).count()).toBe(2);
  await expect.poll(() => isFocused(second('Dismiss'))).toBe(true);
  expect(await t.column('awards')).toEqual(['-99', 'NULL', '9', 'NULL', 'NULL', 'NULL']);

  await whileHolding(t.url, 'lock table t', async () => {
    await press(page, 'Enter', 'Enter');
    await page.getByRole('button', { name: 'Dismiss', exact: true }).first().click();
  });
  await page.getByText('No open problems').waitFor();
  expect(await page.getByRole('dialog').getByRole('alert').count()).toBe(0);
});

test('an undone import comes back from the deleted tables, and history can be cleared', { tags: 'slow' }, async () => {
  const t = await ownTable(FIELDS, HEROES);
  const { page } = await open(t);
  await page.getByRole('status', { name: 'Latest change' }).getByRole('button', { name: 'Undo' }).click();
  await page.getByRole('button', { name: 'Deleted tables' }).click();
  await page.getByRole('button', { name: 'Bring back' }).waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await page.getByRole('button', { name: 'Bring back' }).click();
  await gridOf(page).expectText(0, 0, 'Batman');
  await page.getByRole('tab', { name: 'History' }).click();
  await page.getByRole('button', { name: 'Clear…' }).click();
  await page.getByRole('button', { name: 'Clear for good' }).click();
  await page.getByText('No changes yet').waitFor();
  expect(await t.column('name')).toHaveLength(6);
});

test("a new row in someone else's table asks for the values that it needs", async () => {
  const t = await otherTable(
    `create table t (id serial primary key, name text not null unique); insert into t (name) values ('a')`,
  );
  const app = await open(t);
  await app.menu('add-row');
  const dialog = app.page.getByRole('dialog', { name: 'Add a row' });
  await dialog.getByRole('textbox', { name: 'name' }).fill('a');
  await press(app.page, 'Enter');
  await dialog.getByText('Another row already has').waitFor();
  await dialog.getByRole('textbox', { name: 'name' }).fill('b');
  await press(app.page, 'Enter');
  await expect.poll(() => t.query('select name from t order by id')).toEqual(['a', 'b']);
});

test('a broken line is mended, a walk leaves the search behind, and an edit stops at a later change', async () => {
  const lines = [
    ...Array.from({ length: 20 }, (_, k) => `{"k": ${k}, "s": " a  ${k}"}`),
    '{"k": "x"}',
    '{"k": 21, "s": "cut',
  ];
  const { page, grid, query } = await openGrid({ tables: { t: `${lines.join('\n')}\n{"k": 22}` } });
  await page.getByRole('combobox', { name: /query|search/i }).fill('k:1');
  await grid.expectCount('1 of 22 rows');
  await page.getByRole('button', { name: '2 problems' }).first().click();
  await page.getByRole('button', { name: 'Mend' }).click();
  await page.getByRole('textbox', { name: 'Its text' }).fill('{"k": 21, "s": "cut"');
  await page.getByRole('button', { name: 'Load' }).click();
  await page.getByRole('dialog', { name: 'Mend this record' }).getByRole('alert').waitFor();
  await page.getByRole('textbox', { name: 'Its text' }).fill('{"k": 21, "s": "cut"}');
  await page.getByRole('button', { name: 'Load' }).click();
  await page.getByRole('button', { name: 'Dismiss it' }).waitFor();
  expect(await query('select s from t where k = 21')).toEqual(['cut']);
  await page.getByRole('button', { name: 'Correct one by one' }).click();
  await page.getByRole('heading', { name: '“x” is not a whole number' }).waitFor();

  await query('update t set k = 8 where k is null');
  await page.getByRole('textbox', { name: 'k' }).fill('20');
  await press(page, 'Enter');
  await page.getByRole('row', { name: '21 k unknown 8 20' }).waitFor();
  await page.getByRole('button', { name: 'Overwrite with mine' }).click();
  await page.getByText('No more problems').waitFor();
  expect(await query('select k from t where _row = 21')).toEqual(['20']);
});
