import { once } from 'node:events';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { axeViolations, dropFiles, launchApp } from '../support/app';
import { newUsedDatabase } from '../support/database';
import { whileHolding } from '../support/other-program';

async function launch() {
  const { url, query } = await newUsedDatabase();
  const app = await launchApp({ database: url });
  const { page } = app;
  const drop = async (name, content) => dropFiles(page, [await app.writeFile(name, content)]);
  const press = (name, role = 'button') => page.getByRole(role, { name }).click();
  return { app, page, query, drop, press };
}

test('choices in the preview shape the table, the summary leads to the problems, and a second file merges', async () => {
  const { page, query, drop, press } = await launch();
  const items = [
    { id: 1, heroName: 'Cipher', awards: '15', teams: 'north, reserve', note: 'a' },
    { id: 2, heroName: 'Granite', awards: 'twelve', teams: 'north, south', note: 'b' },
    { id: 3, heroName: 'Vesper', awards: null, teams: 'south, reserve' },
  ];
  await drop('heroes.json', { links: [{ rel: 'next' }], result: { items } });
  await press('Where the records are: result.items');
  await press(/^links/, 'menuitem');
  await page.getByRole('button', { name: 'Import 1 record' }).waitFor();
  await press('Where the records are: links');
  await press(/^result\.items/, 'menuitem');

  await page.getByRole('combobox', { name: 'Type of awards' }).selectOption('Whole number');
  await page.getByText('1 null · 1 does not fit').waitFor();
  await page.getByRole('checkbox', { name: 'Import note' }).uncheck();
  await press(/^Split/);
  await press('Show the SQL');
  await page.getByRole('textbox', { name: 'Column for heroName' }).fill('name');
  await expect.poll(() => page.getByRole('region', { name: 'SQL' }).textContent()).toMatch(/\bname"? text.*text\[\]/s);
  expect(await axeViolations(page)).toEqual([]);
  await page.keyboard.press('Enter');

  await page.getByText('heroes: 3 rows added.').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await press('Review 1 problem');
  await page
    .getByRole('dialog', { name: /problem/i })
    .getByText('twelve')
    .first()
    .waitFor();
  await page.keyboard.press('Escape');

  await drop('week two.jsonl', '{"id": 3, "awards": 4}\n{"id": 9, "heroName": "Quartz", "teams": "east, west"}\n');
  await press('Merge by key', 'radio');
  await page.getByRole('button', { name: 'Key: id' }).waitFor();
  await press('Merge 2 records');
  await page.getByText(/heroes: 1 row added, 1 changed\./).waitFor();
  expect(await query('select id, name, awards, teams from heroes order by _row')).toEqual([
    '1|Cipher|15|{north,reserve}',
    '2|Granite|NULL|{north,south}',
    '3|Vesper|4|{south,reserve}',
    '9|Quartz|NULL|{east,west}',
  ]);
});

test('a file that breaks off is located and can be salvaged, and its encoding can be changed', async () => {
  const { page, query, drop, press } = await launch();
  await drop('cut.json', Buffer.from('[{"city": "\xcc\xe8\xf0"},\n {"city": "Oslo"},\n {"city": "Ber', 'latin1'));
  await page
    .getByRole('alert')
    .getByText(/line 3/)
    .waitFor();
  expect(await page.getByRole('button', { name: /^Import all/ }).isDisabled()).toBe(true);
  expect(await axeViolations(page)).toEqual([]);
  await page.getByRole('combobox', { name: 'Encoding' }).selectOption('windows-1251');
  await press('Keep the complete records');
  await page.getByRole('button', { name: 'Import 2 records' }).waitFor();
  await page.keyboard.press('Enter');
  await page.getByText(/cut: 2 rows added/).waitFor();
  expect(await query('select city from cut order by _row')).toEqual(['Мир', 'Oslo']);
});

test('a folder goes into a table for each file or into one, and any of 300 fields can be reached', {
  tags: 'slow',
}, async () => {
  const { app, page, query, press } = await launch();
  await app.writeFile('week/ants.json', [{ legs: 6 }]);
  await app.writeFile('week/bees.jsonl', '{"legs": 6}\n{"wings": 4}\n');
  await app.writeFile('week/wide.json', [Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`f${at}`, at]))]);
  await dropFiles(page, [join(app.folder, 'week')]);
  await press(/^wide\.json/, 'radio');
  await page.getByRole('checkbox', { name: 'Import all of these fields' }).uncheck();
  await page.getByRole('textbox', { name: 'Find a field' }).fill('f299');
  await page.getByRole('checkbox', { name: 'Import f299' }).check();
  await page.getByText('1 of 300 fields will be imported').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await press('Import 4 records');
  await press('Done');
  expect(await query('select (select count(*) from ants), (select count(*) from bees), * from wide')).toEqual([
    '1|2|1|299',
  ]);

  await app.answerFileDialogs(join(app.folder, 'week'));
  await app.menu('import-folder');
  await press(/^wide\.json/, 'radio');
  await press('Leave this file out');
  await press('All in one table', 'radio');
  await page.getByRole('textbox', { name: 'Into table' }).fill('insects');
  await press('Import 3 records');
  await page.getByText(/insects: 3 rows added/).waitFor();
  expect(await query('select legs, wings from insects order by _row')).toEqual(['6|NULL', '6|NULL', 'NULL|4']);
});

test('an import shows its progress, can be cancelled, and is not quit without asking', async () => {
  const { app, page, query, drop, press } = await launch();
  // The trigger holds the import for as long as the test needs.
  await query(`create table slow (id integer primary key);
    create function hold() returns trigger language plpgsql as 'begin perform pg_sleep(600); return new; end';
    create trigger hold after insert on slow for each row execute function hold()`);
  const held = () =>
    query(`select count(*) from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'`);
  await app.inMain(({ BrowserWindow }) => {
    globalThis.taskbar = [];
    BrowserWindow.getAllWindows()[0].setProgressBar = (fraction) => globalThis.taskbar.push(fraction);
  });
  await drop('slow.json', [{ id: 1 }]);
  await press('Append', 'radio');
  await press('Append 1 record');
  await expect.poll(held).toEqual(['1']);
  await page.getByRole('progressbar', { name: 'Import' }).waitFor();
  expect(await axeViolations(page)).toEqual([]);

  await app.answerQuestions(1);
  await app.inMain(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  await expect.poll(app.questions).toEqual(['An import is still running. Quit anyway?']);
  await expect.poll(held).toEqual(['1']);

  await press('Cancel');
  await page.getByText('The import was cancelled.').waitFor();
  const taskbar = await app.inMain(() => globalThis.taskbar);
  expect([taskbar[0] >= 0, taskbar.at(-1)]).toEqual([true, -1]);

  await press('Append 1 record');
  await expect.poll(held).toEqual(['1']);
  const ended = once(app.electron.process(), 'exit');
  await app.quit();
  expect(await ended).toEqual([0, null]);
  await expect.poll(held).toEqual(['0']);
  expect(await query('select count(*) from slow')).toEqual(['0']);
});

test('a click on the mode that is on show keeps a proposal from replacing it', async () => {
  const { url, query } = await newUsedDatabase();
  const app = await launchApp({ database: url, tables: { ants: [{ id: 1 }] } });
  const { page } = app;
  await page.getByRole('button', { name: /^ants/ }).waitFor();
  // The proposal reads the table's rows, and the preview of a new table does not.
  await whileHolding(url, 'lock table ants', async () => {
    await dropFiles(page, [await app.writeFile('bees.json', [{ id: 1 }])]);
    await page.getByRole('button', { name: 'Import 1 record' }).waitFor();
    await page.getByRole('radio', { name: 'New table', checked: true }).click();
  });
  await page.getByRole('button', { name: 'Import 1 record' }).click();
  await page.getByText('Imported into bees: 1 row added.').waitFor();
  expect(await query('select id from bees')).toEqual(['1']);
});

test('pasted cells, a second drop, another place and suggestions all go into one import', async () => {
  const { page, query, drop, press } = await launch();
  await page.getByRole('button', { name: 'Try an example' }).waitFor();
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', 'Prices\n\ncode\tprice\n004\t1.234,50\n120\t3,20\n');
    document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  });
  await page.getByRole('button', { name: 'Column names: names in row 3' }).waitFor();
  await page.getByRole('textbox', { name: 'Into table' }).fill('prices');

  await drop('depots.json', [
    {
      depot: 'North',
      opened: '26/03/1990',
      staff: '12',
      vans: [
        { name: 'a', km: 10 },
        { name: 'b', km: 20 },
      ],
    },
    { depot: 'South', opened: '02/11/1985', staff: '7', vans: [{ name: 'c', km: 5 }] },
  ]);
  await page.getByText('added for searching').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await press(/Remove.*Read as numbers/);
  await press('Import *.vans too, as a table of its own');
  await page.getByRole('checkbox', { name: 'staff', exact: true }).uncheck();
  await press('Import 7 records');
  await press('Done');
  expect(await query('select code, price from prices order by _row')).toEqual(['004|1234.50', '120|3.20']);
  expect(await query(`select opened, pg_typeof(staff), vans_name from depots where _row = 1`)).toEqual([
    '1990-03-26|text|{a,b}',
  ]);
  expect(await query('select * from depots_vans where _row = 3')).toEqual(['3|South|1985-11-02|c|5']);
});
