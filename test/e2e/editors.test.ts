import { expect, inject, test } from 'vitest';
import { axeViolations } from '../support/app';
import { query as queryAt } from '../support/database';
import { comeBack, openGrid, press } from '../support/grid';
import { whileHolding } from '../support/other-program';

const [TEXT, WHOLE, DECIMAL, FLAG, DAY, TIME, TAGS, JSON_] = [0, 1, 2, 3, 4, 5, 6, 7];
const kinds = `[
  {"t": "one\\r\\ntwo", "n": 9007199254740993, "d": 1.10, "b": true, "day": "2020-01-02",
   "at": "2022-03-26T13:00:00.000001-0700", "tags": ["pilot", "healer"], "j": [1, {"a": 2}]},
  {"t": "", "n": 0, "d": 0.5, "b": false, "tags": [], "j": [[3]]},
  {"t": null}
]`;
const openKinds = () => openGrid({ tables: { kinds }, env: { TZ: 'America/Los_Angeles' } });

test('each type has its editor, which keeps every digit and tells unknown from empty', { tags: 'slow' }, async () => {
  const { page, grid, query } = await openKinds();
  await grid.click(2, TEXT);
  await page.keyboard.type('first');
  await press(page, 'Shift+Enter');
  await page.keyboard.type('second');
  await grid.save();
  await grid.expectFocus(2, TEXT);
  await grid.enter(2, WHOLE, '-9223372036854775807');
  await grid.enter(2, DECIMAL, '0.10000000000000000000010');
  await grid.enter(2, FLAG, 'n');
  await grid.enter(2, DAY, '2024-02-29');
  await grid.enter(2, TIME, '2024-07-01 09:30:00.123456');
  await grid.click(2, TAGS);
  await page.keyboard.type('pi');
  await page.getByRole('option', { name: 'pilot' }).waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await press(page, 'ArrowDown', 'Enter');
  await page.keyboard.type('new, odd');
  await press(page, 'Enter');
  await grid.save();
  await press(page, 'ArrowRight');
  await grid.expectFocus(2, JSON_);
  await page.keyboard.type('{"n": 12345678901234567890.10}');
  await grid.save();
  expect(await query('select t, n, d, b, day, at, tags, j from kinds where _row = 3')).toEqual([
    'first\nsecond|-9223372036854775807|0.10000000000000000000010|f|2024-02-29|2024-07-01 16:30:00.123456+00|' +
      '{pilot,"new, odd"}|{"n": 12345678901234567890.10}',
  ]);

  await grid.click(2, TAGS);
  await press(page, 'Enter', 'Backspace', 'Backspace', 'F6', 'ArrowRight');
  await grid.save();
  await press(page, 'Home', 'Enter', 'Control+A', 'Backspace');
  await page.getByRole('radio', { name: 'Empty text' }).check();
  await grid.save();
  await grid.click(2, WHOLE);
  await press(page, 'Delete');
  await grid.expectText(2, WHOLE, 'unknown');
  await expect.poll(() => query('select t, n, tags from kinds where _row = 3')).toEqual(['|NULL|{}']);
});

test('opening a cell changes nothing, and a wrong value is refused in place', async () => {
  const { app, page, grid, query } = await openKinds();
  const before = await query('select xmin, * from kinds order by _row');
  for (const row of [0, 1, 2]) {
    await grid.click(row, TEXT);
    for (let column = TEXT; column <= JSON_; column++) {
      await grid.expectFocus(row, column);
      await press(page, 'Enter');
      await grid.editor.waitFor();
      await press(page, 'Tab');
    }
  }

  await grid.click(0, WHOLE);
  await page.keyboard.type('1.5');
  await press(page, 'Enter');
  expect(await grid.editor.getByRole('alert').textContent()).toContain('“1.5” is not a whole number');
  await page.getByRole('heading', { name: 'kinds' }).click();
  expect(await grid.editor.getByRole('textbox').inputValue()).toBe('1.5');
  await press(page, 'Escape');
  await grid.expectFocus(0, WHOLE);
  expect(await query('select xmin, * from kinds order by _row')).toEqual(before);
  expect(JSON.parse(await app.cli('history', 'kinds', '--json'))).toHaveLength(1);

  await grid.click(0, TEXT);
  await press(page, 'Enter', 'Control+End', '!');
  await page.getByRole('heading', { name: 'kinds' }).click();
  await expect.poll(() => query('select t from kinds where _row = 1')).toEqual(['one\r\ntwo!']);
});

test('an edit survives a refresh and a lost connection, and never overwrites in silence', async () => {
  const { page, grid, query, url } = await openKinds();
  await grid.click(1, WHOLE);
  await page.keyboard.type('41');
  await query('update kinds set n = 77 where _row = 2');
  await comeBack(page);
  await grid.expectText(1, WHOLE, '77');
  await press(page, 'Enter');
  const conflict = page.getByRole('dialog').filter({ hasText: '77' });
  expect(await conflict.textContent()).toContain('41');
  expect(await query('select n from kinds where _row = 2')).toEqual(['77']);
  await press(page, 'Escape');
  await grid.saved();
  await grid.expectText(1, WHOLE, '77');

  const name = new URL(url).pathname.slice(1);
  const admin = (text) => queryAt(inject('postgres').adminUrl, text);
  await grid.click(1, WHOLE);
  await page.keyboard.type('42');
  await admin(`alter database ${name} allow_connections false`);
  await admin(`select pg_terminate_backend(pid, 10000) from pg_stat_activity where datname = '${name}'`);
  await grid.save();
  await page.getByRole('alert').getByText('Not saved: “42” for n in row 2.').waitFor();
  await press(page, 'ArrowUp', 'Enter');
  await grid.editor.getByRole('alert').waitFor();
  expect(await grid.editor.getByRole('textbox').inputValue()).toBe('42');
  await admin(`alter database ${name} allow_connections true`);
  await grid.save();
  expect(await query('select n from kinds where _row = 2')).toEqual(['42']);
  expect(await page.getByText('Not saved').count()).toBe(0);

  // Keys that come while a save waits for a lock belong to the next cell.
  await whileHolding(url, 'select from kinds for update', async () => {
    await press(page, 'ArrowUp', '4', '3', 'Enter', '9', 'Enter', 'ArrowUp', 'ArrowRight', '1', '5');
  });
  await expect.poll(() => grid.editor.getByRole('textbox').inputValue()).toBe('15');
  await grid.save();
  expect(await query('select n, d from kinds where _row > 1 order by _row')).toEqual(['43|15', '9|NULL']);
});

test('blocks of cells are copied and pasted whole, as one step', async () => {
  const { page, grid, query } = await openKinds();
  const stored = (row) => query(`select t, n, d, b, day, at, tags, j from kinds where _row = ${row}`);
  const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
  async function paste(text) {
    await page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await press(page, 'Control+V');
  }
  const original = [await stored(1), await stored(2), await stored(3)];
  await grid.click(0, TEXT);
  await press(page, 'Shift+ArrowDown', 'Shift+End', 'Control+C');
  await expect.poll(clipboard).toContain('9007199254740993\t1.10\ttrue');
  await press(page, 'Home', 'Control+V');
  await expect.poll(async () => [await stored(2), await stored(3)]).toEqual(original.slice(0, 2));
  await grid.expectText(2, WHOLE, '0');
  await press(page, 'Control+Z');
  await grid.expectText(2, WHOLE, 'unknown');
  expect([await stored(2), await stored(3)]).toEqual(original.slice(1));

  await grid.click(1, WHOLE);
  await paste('5\t1.25\r\nsix\t2\r\n');
  await page.getByRole('alert').filter({ hasText: 'Row 3, n: “six” is not a whole number' }).waitFor();
  await paste('1\n2\n3');
  await page.getByRole('alert').filter({ hasText: 'there is room for 2 rows' }).waitFor();
  expect(await stored(2)).toEqual(original[1]);
  await grid.click(2, WHOLE, { modifiers: ['Shift'] });
  await page.evaluate(() => navigator.clipboard.writeText('8'));
  await grid.click(2, WHOLE, { button: 'right' });
  await grid.choose('Paste');
  await expect.poll(() => query('select n from kinds where _row > 1')).toEqual(['8', '8']);
  await grid.expectText(2, WHOLE, '8');
  await press(page, 'Control+A');
  await grid.expectFocus(0, TEXT);
  await press(page, 'Delete');
  await expect.poll(() => query('select sum(num_nonnulls(t, n, d, b, day, at, tags, j)) from kinds')).toEqual(['0']);
});

test('problems and unknown cells are walked by keyboard, and a record is edited as a form', {
  tags: 'slow',
}, async () => {
  const odd = { 3: 'twelve', 5: null, 150: 'many', 151: 'twelve', 730: 'ten', 740: null };
  const lines = Array.from({ length: 750 }, (_, at) =>
    JSON.stringify({ name: `n${at}`, awards: at in odd ? odd[at] : 1 }),
  );
  const { page, grid, query } = await openGrid({ tables: { heroes: lines.join('\n') } });
  const card = (name) => page.getByRole('dialog', { name }).waitFor();
  await grid.click(3, 1);
  await press(page, 'Enter');
  await card('“twelve” is not a whole number');
  await page.getByRole('checkbox', { name: 'Also the other cell that says “twelve”' }).waitFor();
  expect(await grid.editor.textContent()).toContain('heroes.json, line 4');
  expect(await axeViolations(page)).toEqual([]);
  await press(page, '1', '2', 'Tab', 'Space', 'Enter');
  await card(/many/);
  await press(page, 'Tab', 'Enter');
  await card(/“ten”/);
  await press(page, '1', '0', 'Enter');
  await page.getByText('No more problems in heroes.').waitFor();
  await grid.expectFocus(730, 1);

  await grid.header(1).click({ button: 'right' });
  await grid.choose('Go through unknown cells');
  for (const [row, keys] of [
    [6, ['7', 'Enter']],
    [151, ['Enter']],
    [741, ['Escape']],
  ]) {
    await grid.editor.getByText(`Row ${row}`, { exact: true }).waitFor();
    await press(page, ...keys);
  }
  expect(await query('select _row, awards from heroes where awards is distinct from 1 order by 1')).toEqual([
    '4|12',
    '6|7',
    '151|NULL',
    '152|12',
    '731|10',
    '741|NULL',
  ]);

  await page.getByRole('tab', { name: 'Record' }).click();
  const form = page.getByRole('form', { name: 'Record' });
  await form.getByRole('textbox', { name: 'name' }).fill('Quartz');
  await form.getByRole('textbox', { name: 'awards' }).fill('x');
  await form.getByRole('button', { name: 'Save 2 changes' }).click();
  await form.getByText('“x” is not a whole number').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await grid.click(739, 0);
  const question = page.getByRole('dialog', { name: 'Row 741 is not saved yet' });
  await question.getByRole('textbox', { name: 'awards' }).fill('0');
  await press(page, 'Enter');
  await form.getByRole('heading', { name: /row 740/i }).waitFor();
  await grid.saved();
  expect(await query('select name, awards from heroes where _row = 741')).toEqual(['Quartz|0']);
});

test('values typed ahead of a slow save go to the next problems, and a wrong one stops there', async () => {
  const odd = { 1: 'one', 2: 'two', 3: 'three', 4: 'four' };
  const t = Array.from({ length: 100 }, (_, at) => ({ n: odd[at] ?? 0 }));
  const { page, grid, query, url } = await openGrid({ tables: { t } });
  await grid.click(1, 0);
  await press(page, 'Enter');
  await whileHolding(url, 'select from t for update', async () => {
    await page.keyboard.type('1\n22\nx\n4\n');
  });
  await grid.editor.getByRole('alert').getByText('“x” is not a whole number').waitFor();
  await page.getByText('What you typed after that was not entered: 4').waitFor();
  expect(await query('select n from t where _row between 2 and 5 order by _row')).toEqual(['1', '22', 'NULL', 'NULL']);
});
