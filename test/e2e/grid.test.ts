import { expect, test } from 'vitest';
import { axeViolations } from '../support/app';
import { comeBack, gridOf, openGrid, press } from '../support/grid';

const heroes = [
  { name: 'Quartz', awards: 0, tags: ['pilot'], active: false, seen: '2022-03-26T13:00:00-0700' },
  { name: '', awards: null, tags: [], active: true },
  { name: 'Vesper', awards: 5, tags: ['pilot', 'healer'] },
  { name: null, awards: 2, tags: null },
];

test('tells the kinds of nothing apart, sorts, filters, and adds and deletes rows', async () => {
  const { page, grid, query } = await openGrid({ tables: { heroes } });
  const column = (at) => Promise.all([0, 1, 2, 3].map((index) => grid.cell(index, at).textContent()));
  await expect.poll(() => column(0)).toEqual(['Quartz', 'empty text', 'Vesper', 'unknown']);
  await expect.poll(() => column(1)).toEqual(['0', 'unknown', '5', '2']);
  await expect.poll(() => column(2)).toEqual(['pilot', 'no tags', 'pilothealer', 'unknown']);
  await expect.poll(() => column(3)).toEqual(['no', 'yes', 'unknown', 'unknown']);

  await grid.click(0, 1);
  await press(page, 'ArrowUp', 'Enter', 'Enter');
  await expect.poll(() => column(1)).toEqual(['5', '2', '0', 'unknown']);
  await press(page, 'Enter');
  await grid.expectText(0, 1, '0');
  const { width } = await grid.header(1).boundingBox();
  await press(page, 'Alt+ArrowRight');
  await expect.poll(async () => (await grid.header(1).boundingBox()).width).toBeGreaterThan(width);
  await press(page, 'Alt+ArrowDown');
  await grid.choose(/^Fill unknown/);
  await page.getByRole('dialog').getByRole('button', { name: 'Cancel' }).click();
  await expect.poll(() => grid.header(1).evaluate((header) => header === document.activeElement)).toBe(true);
  await press(page, 'Alt+ArrowDown');
  await page.getByRole('menu').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await page.keyboard.type('Show k');
  await press(page, 'Enter');
  await grid.expectCount('3 of 4 rows');
  await grid.header(0).getByRole('button', { name: '1 unknown' }).click();
  await grid.expectCount('1 of 4 rows');

  await press(page, 'Control+N');
  await grid.expectFocus(4, 0);
  await grid.expectCount('5 rows');
  await press(page, 'Space');
  await page.getByRole('checkbox', { name: 'Select row 2' }).click();
  await page.getByRole('button', { name: 'Delete 2 selected rows' }).click();
  await grid.expectCount('3 rows');
  expect(await query('select _row from heroes order by 1')).toEqual(['1', '3', '4']);

  await grid.cell(1, 2).getByRole('button', { name: 'healer' }).click();
  await grid.expectCount('1 of 3 rows');
  expect(await page.locator('.grid .tag.matched').allTextContents()).toEqual(['healer']);

  await press(page, 'Control+F', 'Control+A', 'Backspace', 'Escape');
  await grid.expectCount('3 rows');
  await grid.header(2).click({ button: 'right' });
  await grid.choose('Counts as tags');
  await grid.header(2).getByText('list').waitFor();
  await grid.click(1, 2);
  await press(page, 'Enter');
  await grid.editor.getByRole('textbox', { name: 'item 1 of tags' }).fill('Flies, mostly.');
  await grid.save();
  expect(await query('select tags from heroes where _row = 3')).toEqual(['{"Flies, mostly.",healer}']);

  await query('alter table heroes drop column awards');
  await grid.header(0).getByRole('button', { name: /^name/ }).click();
  await expect.poll(() => grid.header(1).textContent()).toContain('tags');
  await grid.expectText(0, 1, 'pilot');
});

test('remembers the table, the widths and the zone, and renames and deletes tables', { tags: 'slow' }, async () => {
  const { app, page, grid } = await openGrid({ tables: { cats: [{ name: 'Tom' }], heroes } });
  await page.getByRole('button', { name: /^heroes/ }).click();
  await grid.expectText(0, 4, '2022-03-26 20:00');
  await page.getByRole('button', { name: 'Times are shown in UTC' }).click();
  await page.keyboard.type('tokyo');
  await grid.choose('Asia/Tokyo');
  await grid.expectText(0, 4, '2022-03-27 05:00');
  const { x, y, width } = await grid.header(0).boundingBox();
  await page.mouse.move(x + width - 1, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + width + 59, y + 20, { steps: 3 });
  await page.mouse.up();
  const widthIn = async (grid) => (await grid.header(0).boundingBox()).width;
  await expect.poll(() => widthIn(grid)).toBe(width + 60);
  await expect
    .poll(async () => (await app.call('desktop.preferences', {})).value.columnWidths)
    .toHaveProperty('heroes');

  const again = await app.restart();
  await gridOf(again).expectText(0, 4, '2022-03-27 05:00');
  expect(await widthIn(gridOf(again))).toBe(width + 60);
  await again.getByRole('button', { name: 'Rename or delete heroes' }).click();
  await gridOf(again).choose('Rename');
  await again.getByRole('textbox', { name: 'New name' }).fill('cats');
  await press(again, 'Enter');
  await again
    .getByRole('dialog')
    .getByText(/is taken/)
    .waitFor();
  await again.getByRole('textbox', { name: 'New name' }).fill('league');
  await press(again, 'Enter');
  await again.getByRole('heading', { name: 'league' }).waitFor();
  await expect.poll(() => widthIn(gridOf(again))).toBe(width + 60);
  await again.getByRole('button', { name: /^league/ }).click({ button: 'right' });
  await gridOf(again).choose('Delete');
  await gridOf(again).expectText(0, 0, 'Tom');
});

test('reaches the last of more rows than a page can be tall, and keeps its place in a refresh', {
  tags: 'slow',
}, async () => {
  const { page, grid, query } = await openGrid({
    sql: `create schema side; create table side.notes (note text);
      create view numbers as select n, (select note from side.notes) from generate_series(1, 1200000) n`,
  });
  await grid.click(0, 0);
  await press(page, 'Control+ArrowDown');
  await grid.expectText(1_199_999, 0, '1200000');
  await grid.expectFocus(1_199_999, 0);
  await query(`insert into side.notes values ('from psql')`);
  await comeBack(page);
  await grid.expectText(1_199_999, 1, 'from psql');
  await grid.expectFocus(1_199_999, 0);

  await press(page, 'Enter');
  expect(await grid.editor.textContent()).toContain('This is a view');
  await press(page, 'Escape', 'Delete');
  await page.getByRole('alert').filter({ hasText: 'This is a view' }).waitFor();
});

test('holds up with 200 columns and very long values in a small window', async () => {
  const record = Object.fromEntries(Array.from({ length: 200 }, (_, at) => [`field_${at}`, `value ${at}`]));
  const { app, page, grid, query } = await openGrid({
    tables: { wide: [{ ...record, field_1: 'long '.repeat(50_000) }] },
  });
  const expectInView = async (locator) => {
    const isInView = (element) => {
      const { left, top, right, bottom } = element.getBoundingClientRect();
      return left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
    };
    await expect.poll(() => locator.evaluate(isInView)).toBe(true);
  };
  await app.resize(1024, 640);
  await grid.click(0, 0);
  await press(page, 'F6');
  expect(await page.locator('.ag-cell:focus').count()).toBe(0);
  await press(page, 'Shift+Tab');
  await grid.expectFocus(0, 0);
  await press(page, 'End');
  await grid.expectText(0, 199, 'value 199');

  await app.resize(1024, 640, 2);
  await expectInView(page.getByRole('button', { name: 'Import', exact: true }));
  await grid.expectFocus(0, 199);
  await page.keyboard.type('last');
  await expectInView(grid.editor);
  await grid.save();
  expect(await query('select field_199 from wide')).toEqual(['last']);
  await press(page, 'Home', 'ArrowRight', 'Enter');
  await expectInView(grid.editor);
  await press(page, 'Escape', 'Control+B');
  await page.getByRole('tab', { name: 'Record' }).click();
  expect(await page.getByRole('textbox', { name: 'field_199' }).inputValue()).toBe('last');
});
