import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { axeViolations, dropFiles } from '../support/app';
import { gridOf, openGrid, press } from '../support/grid';
import { whileHolding } from '../support/other-program';

const heroes = [
  { name: 'Dancer', tags: ['artist'], awards: 40 },
  { name: 'Batman', tags: ['martial artist', 'strategist'], awards: 15 },
  { name: 'Oracle', tags: ['strategist', 'hacker', 'a:b "c"'], awards: 0 },
  { name: 'Painter', tags: ['art', 'strong'], awards: null },
  { name: 'Super Woman', tags: null, awards: null },
];

function partsOf(page) {
  const box = page.getByRole('combobox', { name: 'Search' });
  return {
    box,
    button: (name) => page.getByRole('button', { name, exact: true }),
    expectQuery: (query) => expect.poll(() => box.inputValue()).toBe(query),
    expectOptions: (options) =>
      expect.poll(() => page.getByRole('listbox').getByRole('option').allTextContents()).toEqual(options),
  };
}

test('the query box completes, answers while typing, explains a mistake and helps with no results', async () => {
  const { page, grid } = await openGrid({ tables: { heroes } });
  const { box, expectQuery, expectOptions } = partsOf(page);
  await page.keyboard.press('ControlOrMeta+f');
  await page.keyboard.type('str');
  await expectOptions(['strategist 2', 'strong 1']);
  await grid.expectCount('3 of 5 rows');
  await press(page, 'ArrowDown');
  expect(await axeViolations(page)).toEqual([]);
  await press(page, 'Enter');
  await expectQuery('strategist ');
  await grid.expectCount('2 of 5 rows');

  await page.keyboard.type('aw');
  await expectOptions(['awards field · whole number']);
  await press(page, 'Tab');
  await page.getByRole('option', { name: 'awards> is more than' }).click();
  await page.keyboard.type('10');
  await expectQuery('strategist awards>10');
  await grid.expectCount('1 of 5 rows');

  await box.fill('martial ');
  await expectOptions(['martial artist 1']);
  await page.keyboard.type('ar');
  await page.getByRole('option', { name: 'martial artist 1' }).click();
  await expectQuery('"martial artist" ');
  await box.fill('name:su');
  await page.getByRole('option', { name: 'Super Woman 1' }).click();
  await grid.expectText(0, 0, 'Super Woman');

  await box.fill('hacker award>1');
  await expect.poll(() => page.getByRole('alert').textContent()).toMatch(/Did you mean awards\?/);
  expect(await page.locator('.query-mistake').textContent()).toBe('award');
  await grid.expectText(0, 0, 'Super Woman');

  await box.fill('stratgist');
  await page.getByRole('button', { name: /^strategist 2 rows/ }).waitFor();
  await grid.header(0).focus();
  await press(page, 'ArrowDown');
  await press(page, 'ArrowRight');
  await page.locator('.ag-header-cell[col-id="c1"]:focus').waitFor();
  expect(await page.locator('.grid .cell:visible').count()).toBe(0);
  expect(await axeViolations(page)).toEqual([]);
  await box.fill('name:atman');
  await page.getByRole('button', { name: /^name~atman 1 row/ }).click();
  await grid.expectText(0, 0, 'Batman');

  await box.fill('ar');
  await grid.expectCount('2 of 5 rows');
  await press(page, 'Enter');
  await expectQuery('ar*');
});

test('facets, tags in the grid and the profile write into the query', async () => {
  const { page, grid } = await openGrid({ tables: { heroes } });
  const { box, button, expectQuery } = partsOf(page);
  await button('strategist 2').click();
  await expectQuery('strategist');
  await button('art 1').waitFor({ state: 'detached' });
  await button('hacker 1').click({ modifiers: ['Alt'] });
  await expectQuery('strategist -hacker');
  await grid.expectCount('1 of 5 rows');
  expect(await grid.cell(0, 1).locator('.matched').allTextContents()).toEqual(['strategist']);
  await button('hacker excluded').click();
  await button('hacker 1').press('Shift+Enter');
  await expectQuery('strategist -hacker');
  await button('hacker excluded').press('Enter');
  await grid.expectCount('2 of 5 rows');
  await grid.cell(1, 1).getByRole('button', { name: 'a:b "c"' }).click();
  await expectQuery('strategist "a:b \\"c\\""');
  await grid.expectText(0, 0, 'Oracle');

  await box.fill('');
  await grid.expectCount('5 rows');
  await grid.click(0, 2);
  await button('15 to under 20: 1 row').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  // The panel moves as its answers come, so a click waits for the last of them.
  async function clickWhenShowing(rows, name) {
    await grid.expectCount(rows);
    await expect.poll(() => page.locator('.summary [aria-busy=true]').count()).toBe(0);
    await button(name).click();
  }
  await clickWhenShowing('5 rows', 'Unknown 2');
  await expectQuery('awards:unknown');
  await clickWhenShowing('2 of 5 rows', 'Unknown 2');
  await clickWhenShowing('5 rows', '15 to under 20: 1 row');
  await expectQuery('awards>=15 awards<20');
  await grid.expectCount('1 of 5 rows');
  await box.fill('');
  await clickWhenShowing('5 rows', 'Fill 2 unknown…');
  await page.getByRole('dialog').waitFor();
});

test('a pasted or dropped text finds and ranks the rows whose tags appear in it', async () => {
  const { app, page, grid } = await openGrid({ tables: { heroes } });
  const { box, button } = partsOf(page);
  await page.getByRole('radio', { name: 'Tags in a text' }).check();
  const text = page.getByRole('textbox', { name: 'Text', exact: true });
  await box.focus();
  await page.keyboard.press('ControlOrMeta+f');
  await page.keyboard.insertText('Wanted: a Martial\n  Artist and strategist.');
  await grid.expectCount('3 of 5 rows');
  await grid.expectText(0, 0, 'Batman');
  await expect.poll(() => page.locator('mark').allTextContents()).toEqual(['Martial\n  Artist', 'strategist']);
  await page.getByRole('region', { name: 'Tags in a text' }).getByRole('button', { name: 'strategist 2' }).click();
  await grid.expectCount('2 of 5 rows');
  expect(await axeViolations(page)).toEqual([]);
  await page.getByRole('radio', { name: 'Substring' }).check();
  await grid.expectCount('3 of 5 rows');
  await text.focus();
  await page.keyboard.press('ControlOrMeta+f');
  await page.keyboard.insertText('awards:null');
  await grid.expectText(0, 0, 'Painter');
  await button('Clear the query').click();

  const long = await app.writeFile('long.txt', `${'Nothing to see.\r\n'.repeat(200_000)}A HACKER at last.`);
  await dropFiles(page, [long], { on: text });
  await grid.expectText(0, 0, 'Oracle');
  await page.getByText('All 3,200,017 characters are searched').waitFor();
});

test('a search is counted in all tables, exported, saved and remembered', { tags: 'slow' }, async () => {
  const villains = [{ name: 'Joker', traits: ['Strategist'] }];
  const { app, page, grid } = await openGrid({ tables: { heroes, villains } });
  const { box, button } = partsOf(page);
  await box.fill('strategist');
  await grid.expectCount('2 of 5 rows');
  const out = join(app.folder, 'out.jsonl');
  await app.answerFileDialogs(out);
  await button('Export').click();
  await page.getByRole('radio', { name: 'JSON Lines' }).check();
  expect(await axeViolations(page)).toEqual([]);
  await button('Export…').click();
  await page.getByText('Exported 2 rows').waitFor();
  expect(
    readFileSync(out, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual(heroes.slice(1, 3));

  await button('Save search').click();
  await page.getByRole('textbox', { name: 'Name' }).fill('Planners');
  await press(page, 'Enter');
  await button('Planners').waitFor();
  await button('All tables').click();
  await page.getByRole('dialog').getByRole('button', { name: 'villains 1' }).click();
  await grid.expectText(0, 0, 'Joker');
  await partsOf(page).expectQuery('strategist');
  await button('Planners').waitFor({ state: 'detached' });

  const reopened = await app.restart();
  await reopened.getByRole('navigation').getByText('heroes').click();
  await partsOf(reopened).button('Planners').waitFor();
  await partsOf(reopened).box.click();
  await reopened.getByRole('option', { name: 'strategist recent' }).waitFor();
  await partsOf(reopened).button('Planners').click();
  await gridOf(reopened).expectCount('2 of 5 rows');
});

test('what follows a query is about that query, though the database has not answered yet', async () => {
  const { app, page, grid, query, url } = await openGrid({ tables: { heroes } });
  const { box, button, expectQuery } = partsOf(page);
  const aheadOfDatabase = (steps) => whileHolding(url, 'lock table heroes', steps);

  await grid.click(0, 0);
  await press(page, 'Space');
  await aheadOfDatabase(async () => {
    await box.fill('awards<20');
    await press(page, 'Control+T');
    await page.keyboard.type('few\n');
  });
  await page.getByText('Added “few” to tags in 2 rows.').waitFor();
  await aheadOfDatabase(async () => {
    await box.fill('awards<many');
    await press(page, 'Control+T');
    await page.keyboard.type('none\n');
  });
  await page.getByText('The query has a mistake, so it does not say which rows to tag.').waitFor();
  await page.getByText('What you typed after that was not entered: none').waitFor();
  expect(await query(`select name from heroes where tags && '{few,none}' order by 1`)).toEqual(['Batman', 'Oracle']);

  const out = join(app.folder, 'out.json');
  await app.answerFileDialogs(out);
  await aheadOfDatabase(async () => {
    await box.fill('awards>20');
    await press(page, 'Control+E');
  });
  await button('Export…').click();
  await page.getByText('Exported 1 row').waitFor();
  expect(JSON.parse(readFileSync(out, 'utf8'))).toEqual([heroes[0]]);

  await box.fill('hack');
  await button('Search all text instead').waitFor();
  await aheadOfDatabase(async () => {
    await page.keyboard.type('er');
    await button('Search all text instead').click();
  });
  await expectQuery('~hacker');
  await aheadOfDatabase(async () => {
    await box.fill('~hacker awards:0');
    await page.getByRole('button', { name: /^Remove: / }).press('Enter');
  });
  await expectQuery('awards:0');
});

test('a newer query stops the older one in Postgres', async () => {
  const sql = `create view slow as select name, array[name] as tags,
    (select name from pg_sleep(case when current_query() like '%strpos(%"note"::text collate%' then 100 else 0 end)) as note
    from unnest('{a,b}'::text[]) as name`;
  const { page, grid, query } = await openGrid({ sql });
  const sleepers = async () =>
    Number(
      await query(
        `select count(*) from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'`,
      ),
    );
  await partsOf(page).box.fill('~aa');
  await expect.poll(sleepers).toBeGreaterThan(0);
  await partsOf(page).box.fill('b');
  await grid.expectText(0, 0, 'b');
  await expect.poll(sleepers).toBe(0);
});
