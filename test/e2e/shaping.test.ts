import { expect, test } from 'vitest';
import { axeViolations } from '../support/app';
import { gridOf, openGrid, press, usePalette } from '../support/grid';
import { search } from '../support/steps';

const [NAME, KIND, ARMOR, ACTIONS] = [0, 1, 2, 3];
const monsters = `[
  {"name": "Ash Drake", "kind": "dragon", "armor": 17,
   "actions": [{"name": "Bite", "bonus": 5, "odds": 0.10000000000000000000010}, {"name": "Claw"}]},
  {"name": "Bog Lurker", "kind": "beast", "armor": 11, "actions": []},
  {"name": "Marsh Toad", "kind": "beast", "armor": 9}
]`;

const headers = (page) =>
  page.locator('.column-title strong').evaluateAll((names) => {
    const left = (name) => name.getBoundingClientRect().left;
    return names.sort((a, b) => left(a) - left(b)).map((name) => name.textContent);
  });

test('rows are tagged, values reverted, nested ones corrected, and columns arranged for good', async () => {
  const { app, page, grid, query } = await openGrid({ tables: { monsters, other: [{ a: 1 }] } });
  const column = (name) => query(`select ${name} from monsters order by _row`);

  // A table without tags gets a field for them, and the second time the tag is completed.
  await grid.click(0, NAME);
  await press(page, 'Space');
  await page.getByRole('region', { name: 'Selected rows' }).getByRole('button', { name: 'Tag…' }).click();
  await page.getByText('monsters has no field of tags yet').waitFor();
  await page.keyboard.type('check\n');
  await page.getByText('Added “check” to tags in 1 row.').waitFor();
  await search(page, 'kind:beast');
  await grid.expectCount('2 of 3 rows');
  await press(page, 'Control+T');
  await page.getByRole('dialog', { name: 'Tag 2 rows' }).waitFor();
  await page.keyboard.type('ch');
  await page.getByRole('option', { name: 'check' }).waitFor();
  await press(page, 'ArrowDown', 'Enter');
  await expect.poll(() => column('tags')).toEqual(['{check}', '{check}', '{check}']);
  await page.getByRole('dialog').waitFor({ state: 'detached' });

  // Revert takes a cell, the selected rows or a search.
  await grid.click(0, ARMOR);
  await page.keyboard.type('12\n13\n');
  await grid.cell(1, ARMOR).getByRole('img', { name: 'Corrected: the original is 9' }).waitFor();
  await press(page, 'Control+Shift+R');
  await expect.poll(() => column('armor')).toEqual(['17', '12', '9']);
  await search(page, '');
  await grid.expectCount('3 rows');
  await grid.enter(0, ARMOR, '18');
  await grid.enter(2, KIND, 'toad');
  await grid.enter(2, ARMOR, '1');
  await press(page, 'Space');
  await grid.click(2, NAME, { button: 'right' });
  await grid.choose('Revert 1 selected row');
  await expect.poll(() => column('kind, armor')).toEqual(['dragon|18', 'beast|12', 'beast|9']);
  await search(page, 'armor<13');
  await grid.expectCount('2 of 3 rows');
  await usePalette(page, 'revert search');
  await page.getByRole('dialog').getByRole('button', { name: 'Revert' }).click();
  await expect.poll(() => column('armor')).toEqual(['18', '11', '9']);
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await search(page, '');

  // One nested value is corrected in the tree, and its neighbour keeps every digit.
  await grid.expectText(0, ACTIONS, '2 ▸ Bite, Claw');
  await grid.expectText(1, ACTIONS, 'empty list');
  await usePalette(page, 'record tab');
  const form = page.getByRole('form', { name: 'Record' });
  await form.getByRole('heading', { name: 'Ash Drake row 1' }).waitFor();
  await form.getByRole('textbox', { name: 'actions 1 bonus' }).fill('');
  await page.keyboard.type('-6.50\n');
  const stored = '[{"name": "Bite", "odds": 0.10000000000000000000010, "bonus": -6.50}, {"name": "Claw"}]';
  await expect.poll(() => column('actions')).toEqual([stored, '[]', 'NULL']);
  await form.getByRole('button', { name: 'Edit as JSON' }).click();
  await page.keyboard.type('x');
  await form.getByText('Line 1: x does not belong here.').waitFor();
  await press(page, 'Control+Z');
  await form.getByRole('button', { name: 'Show as a tree' }).click();

  const next = await app.writeFile('next.json', [{ name: 'Ash Drake', armor: 20 }]);
  await app.cli('import', next, '--table', 'monsters', '--mode', 'update', '--key', 'name');
  await page.evaluate(() => window.dispatchEvent(new Event('focus')));
  await grid.cell(0, ARMOR).getByRole('img', { name: 'Conflict: a later file says 20' }).waitFor();
  await form.getByText(/^Corrected today .* by .*\. The original is 17\. A later file says 20\./).waitFor();
  await press(page, 'Control+Shift+F');
  await page.getByRole('textbox', { name: 'Find a field' }).waitFor();
  expect(await axeViolations(page)).toEqual([]);

  await page.keyboard.type('kin');
  await press(page, 'Tab', 'Space', 'Escape');
  await form.getByRole('button', { name: 'Keep mine: armor' }).click();
  await form.getByRole('button', { name: 'Revert: armor' }).click();
  await expect.poll(() => column('armor')).toEqual(['20', '11', '9']);

  // Typing follows the columns as they are shown.
  await usePalette(page, 'pin armor');
  await expect.poll(() => headers(page)).toEqual(['armor', 'name', 'actions', 'tags']);
  await grid.click(1, ARMOR);
  await press(page, '3', 'Tab', 'B', 'Enter', 'Control+ArrowUp', 'ArrowUp', 'Shift+ArrowRight');
  await expect.poll(() => headers(page)).toEqual(['armor', 'actions', 'name', 'tags']);
  await grid.saved();
  expect(await query('select name, kind, armor from monsters where _row = 2')).toEqual(['B|beast|3']);
  await usePalette(page, 'other');
  await page.getByRole('heading', { name: 'other' }).waitFor();

  const again = await app.restart();
  await again.getByRole('button', { name: /^monsters/ }).click();
  await again.getByRole('button', { name: 'Fields 4 of 5' }).waitFor();
  await expect.poll(() => headers(again)).toEqual(['armor', 'actions', 'name', 'tags']);
  await usePalette(again, 'kind', async () => expect(await axeViolations(again)).toEqual([]));
  await gridOf(again).expectFocus(0, KIND);
});
