import { expect, test } from 'vitest';
import { axeViolations, dropFiles, launchApp } from '../support/app';
import { newUsedDatabase } from '../support/database';
import { gridOf } from '../support/grid';

const WEEK_1 = [
  { isbn: 'a1', title: 'Garden Sensors', pages: 0, status: 'Draft', categories: ['software'] },
  { isbn: 'b2', title: 'Tide Tables', pages: null, status: 'Draft', categories: ['sea'] },
  { isbn: 'c3', title: 'Small Compilers', pages: 212, status: 'Published', categories: ['software'] },
  { isbn: 'd4', title: 'Night Shift Statistics', pages: 90, status: 'Published', categories: [] },
];
const changed = (books, changes) => books.map((book) => ({ ...book, ...changes[book.isbn] }));
const WEEK_2 = [
  ...changed(WEEK_1, { a1: { status: 'Published' }, c3: { pages: 304 }, d4: { pages: 95 } }),
  { isbn: 'e5', title: 'Maps Without Borders', pages: 0, status: 'Draft', categories: ['maps'] },
];
const WEEK_3 = changed(WEEK_2, { e5: { title: 'Maps Without Borders, 2nd edition' } }).slice(1);

test('three weeks: corrections and a rule outlive the next files, and conflicts are settled by keyboard', async () => {
  const { url, query } = await newUsedDatabase();
  const app = await launchApp({ database: url });
  const { page } = app;
  const grid = gridOf(page);
  const dialog = page.getByRole('dialog');
  const count = (name) => dialog.getByRole('button', { name, exact: true });
  const pages = () => query('select isbn, pages from books order by 1');

  await dropFiles(page, [await app.writeFile('books.json', WEEK_1)]);
  await count('Import 4 records').waitFor();
  await page.keyboard.press('Enter');
  await grid.expectText(1, 2, 'unknown');
  for (const [row, value] of [
    [1, '120'],
    [2, '296'],
    [3, '91'],
  ])
    await grid.enter(row, 2, value);
  const table = { schema: 'public', name: 'books' };
  await app.call('operation.apply', {
    table,
    operation: { kind: 'placeholders', field: 'pages', values: ['0'] },
    keep: true,
  });

  await dropFiles(page, [await app.writeFile('download (7).json', WEEK_2)]);
  await page.getByRole('heading', { name: 'Update books from download (7).json' }).waitFor();
  await dialog.getByText('Unique, and 4 of 5 match a row').waitFor();
  for (const name of ['1 new row', '1 changed row', '1 correction kept', '2 conflicts', 'Key: isbn'])
    await count(name).waitFor();
  await dialog.getByRole('checkbox', { name: /unknown.*2 cells/ }).waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await dialog
    .getByRole('row', { name: /Night Shift/ })
    .getByRole('button', { name: "Take the file's" })
    .click();
  await count('1 changed row').click();
  await dialog.getByRole('row', { name: /Garden Sensors status Draft Published/ }).waitFor();
  await count('Update 2 rows').click();
  await expect.poll(pages).toEqual(['a1|NULL', 'b2|120', 'c3|296', 'd4|95', 'e5|NULL']);

  await page.getByRole('button', { name: '1 conflict', exact: true }).click();
  await dialog.getByRole('row', { name: /Small Compilers pages 212 296 304/ }).waitFor();
  await page.keyboard.press('k');
  await dialog.getByText('No conflicts').waitFor();
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: /conflict/ }).waitFor({ state: 'detached' });

  await dropFiles(page, [await app.writeFile('download (8).json', WEEK_3)]);
  for (const name of ['2 corrections kept', '0 conflicts', '1 row not in the file', 'Update 1 row'])
    await count(name).waitFor();
  await page.keyboard.press('Enter');
  await expect
    .poll(() => query(`select title from books where isbn = 'e5'`))
    .toEqual(['Maps Without Borders, 2nd edition']);
  expect(await pages()).toEqual(['a1|NULL', 'b2|120', 'c3|296', 'd4|95', 'e5|NULL']);
});

test('the keyboard reaches the last line of a long list in the preview', async () => {
  const { url } = await newUsedDatabase();
  const books = Array.from({ length: 150 }, (_, id) => ({ isbn: `x${id}`, title: `Book ${id}`, status: 'Draft' }));
  const app = await launchApp({ database: url, tables: { books } });
  const { page } = app;
  await gridOf(page).expectText(0, 1, 'Book 0');
  const published = books.map((book) => ({ ...book, status: 'Published' }));
  await dropFiles(page, [await app.writeFile('books.json', published)]);
  await page.getByRole('button', { name: 'Update 150 rows' }).waitFor();
  const list = page.locator('.differences');
  const lastLine = async () => {
    await list.press('End');
    return list.locator('tbody th').last().textContent();
  };
  await expect.poll(lastLine).toBe('Book 149');
  expect(await list.locator('tbody tr').count()).toBe(150);
});

test('the example leads on to its next file, which a correction outlives', async () => {
  const { url, query } = await newUsedDatabase();
  const { page } = await launchApp({ database: url });
  await page.getByRole('button', { name: 'Try an example' }).click();
  await page.getByRole('button', { name: 'Import 306 records' }).click();
  await page.getByRole('button', { name: 'Done' }).click();
  await page.getByText('Correct something').waitFor();
  await gridOf(page).enter(0, 2, '77');
  await page.getByText('The cell now carries a mark').waitFor();
  await page.getByRole('button', { name: "Bring in next week's file" }).click();
  await page.getByRole('button', { name: '1 correction kept' }).waitFor();
  await page.getByRole('button', { name: /^Update \d+ rows/ }).click();
  await page.getByText('your corrections stayed').waitFor();
  expect(await query('select max(awards), count(*) from heroes')).toEqual(['77|308']);
});
