import { expect, test } from 'vitest';
import { axeViolations } from '../support/app';
import { gridOf, openGrid, press } from '../support/grid';
import { whileHolding } from '../support/other-program';
import { stallWrites } from '../support/processes';
import { search } from '../support/steps';

const [NAME, N, OK, NOTE, DATA] = [0, 1, 2, 3, 4];
const LONG = 'A long note. '.repeat(40).trim();
const t = Array.from({ length: 260 }, (_, at) => ({
  name: `r${at + 1}`,
  n: at === 11 ? 'many' : at < 130 && at > 19 ? null : at,
  ok: true,
  note: at === 5 ? LONG : 'x',
  data: [[at]],
}));

test('the grid takes the keys and clicks of a spreadsheet, however slow the database is', async () => {
  const { app, page, grid, query, url } = await openGrid({ tables: { t } });
  const stored = (columns, from, to) =>
    query(`select ${columns} from t where _row between ${from} and ${to} order by _row`);

  // Tab passes through a grid that it has only just entered.
  await page.getByRole('button', { name: 'Add a row' }).focus();
  await press(page, 'Shift+Tab');
  await grid.expectFocus(0, NAME);
  await press(page, 'Tab');
  expect(await page.locator('.grid:focus-within').count()).toBe(0);

  // Keys for rows that cannot even be read yet wait for them, and so does a click.
  await grid.expectCount('260 rows');
  await grid.click(0, NAME);
  await whileHolding(url, 'lock table t', async () => {
    await press(page, 'Control+ArrowDown', 'ArrowUp', 'u', 'v', 'Backspace', 'w', 'Tab', '-', '1', 'Enter', '-', '2');
    await grid.click(257, N);
    await page.keyboard.type('-3\n');
  });
  await expect.poll(() => stored('name, n', 258, 260)).toEqual(['r258|-3', 'uw|-1', 'r260|-2']);
  await grid.saved();
  await press(page, 'Control+Home');

  // Nothing can be written until all of this has been typed.
  const stall = await stallWrites(url, 't');
  await grid.click(0, NAME);
  await page.keyboard.type('Ash');
  await press(page, 'Tab', '7', 'Tab', 'n', 'o', 'Tab', 'a', 'Enter', 'b', 'Shift+Tab', 'n', 'ArrowLeft', '8');
  await grid.click(2, N);
  await page.keyboard.type('9');
  await grid.click(3, N);
  await press(page, 'Control+D', 'ArrowUp', '1', '0', 'Enter');
  // Postgres respells JSON, and the second edit of the cell must not take that for someone else's change.
  await press(page, 'End', '[', '1', ',', '2', ']', 'Enter', 'ArrowUp', '[', '3', ']', 'Tab', 'E', 'Enter');
  await grid.expectFocus(5, NAME);
  await grid.expectText(2, N, '10');
  await stall.reached();
  await stall.release();
  await grid.saved();
  expect(await stored('name, n, ok, note, data', 1, 5)).toEqual([
    'Ash|7|f|a|[[0]]',
    'r2|8|f|b|[[1]]',
    'r3|10|t|x|[[2]]',
    'r4|9|t|x|[3]',
    'E|4|t|x|[[4]]',
  ]);

  await grid.click(5, NOTE);
  await press(page, 'Enter', '!', 'Enter', 'Shift+ArrowUp', 'Control+D');
  await expect.poll(() => stored('note', 6, 8)).toEqual([`${LONG}!`, `${LONG}!`, 'x']);

  // A problem on the way down a column is a cell like any other, and Undo waits for the edits before it.
  await grid.click(10, N);
  await page.keyboard.type('1\n2\n3\n4\n');
  await press(page, 'Control+Z');
  await expect.poll(() => stored('n', 11, 14)).toEqual(['1', '2', '3', '13']);

  // Edited rows stay though the search no longer finds them, and the next page goes on where the first one ends.
  await search(page, 'n:null');
  await grid.expectCount('110 of 260 rows');
  await grid.click(0, N);
  await page.keyboard.type('501\n502\n503\n');
  await grid.expectCount('107 of 260 rows');
  await grid.expectText(0, NAME, 'r21');
  await grid.expectFocus(3, N);
  await press(page, 'Control+ArrowDown');
  await page.keyboard.type('610\n');
  await grid.expectText(100, NAME, 'r121');
  await expect
    .poll(() => query('select _row, n from t where n > 500 order by 1'))
    .toEqual(['21|501', '22|502', '23|503', '130|610']);
  await grid.saved();
  expect(await axeViolations(page)).toEqual([]);
  await page.getByRole('button', { name: 'Search again' }).click();
  await grid.click(100, NAME);
  await press(page, 'Control+Home');
  await grid.expectText(0, NAME, 'r24');

  await search(page, '');
  await grid.expectCount('260 rows');
  await grid.header(NAME).getByRole('button', { name: /^name/ }).click();
  await grid.expectText(1, NAME, 'E');
  await grid.click(0, NAME);
  await page.keyboard.type('zz\nzy\n');
  await grid.saved();
  await grid.expectText(0, NAME, 'zz');
  await grid.expectText(2, NAME, 'r2');
  await expect.poll(() => query(`select _row from t where name like 'z%' order by name`)).toEqual(['5', '1']);

  // The Record tab follows the cursor and saves what it leaves. A draft outlasts the window too.
  await page.getByRole('tab', { name: 'Record' }).click();
  const form = page.getByRole('form', { name: 'Record' });
  await form.getByRole('textbox', { name: 'note' }).fill('left behind');
  await grid.click(3, DATA);
  await form.getByRole('heading', { name: /row 3$/i }).waitFor();
  await grid.saved();
  expect(await stored('note', 2, 2)).toEqual(['left behind']);
  await form.getByRole('textbox', { name: 'note' }).fill('half typed');
  const again = await app.restart();
  await again.getByText('Not saved: “half typed” for note in row 3.').waitFor();
  await again.getByRole('button', { name: 'Try again' }).click();
  await gridOf(again).saved();
  expect(await stored('note, ok', 3, 3)).toEqual(['half typed|t']);
  await gridOf(again).expectText(2, OK, 'yes');
});
