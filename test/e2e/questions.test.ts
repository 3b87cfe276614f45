import { expect, test } from 'vitest';
import { axeViolations } from '../support/app';
import { openGrid, press } from '../support/grid';
import { shownNames } from '../support/steps';

const coaches = [
  { surname: 'Okafor', muscles: ['lower back', 'chest'], since: 2020, score: '-0.5', medals: [{ sport: 'rowing' }] },
  { surname: 'Lindqvist', muscles: ['lower back'], since: 2021, score: '-12', medals: [{ sport: 'judo' }] },
  { surname: 'Moreau', muscles: ['chest'], since: 2020, score: '3', medals: [{ sport: 'judo', note: 'Beat Okafor' }] },
  { surname: 'OKAFOR', muscles: ['neck'], since: null, score: '20', medals: [] },
];

test('an analyst finds, filters and counts rows without typing any syntax', async () => {
  const { page, grid, query } = await openGrid({ tables: { coaches } });
  const box = page.getByRole('combobox', { name: 'Search' });
  const button = (name) => page.getByRole('button', { name, exact: true });
  const expectQuery = (text) => expect.poll(() => box.inputValue()).toBe(text);
  const expectRows = (...names) => expect.poll(() => shownNames(page)).toEqual(names);
  async function choose(field, item) {
    await button(`Menu of ${field}`).click();
    await grid.choose(item);
  }
  await page.getByRole('region', { name: 'Gaps in these rows' }).getByText('25% unknown').waitFor();

  await box.pressSequentially('lower back');
  await expectRows('Okafor', 'Lindqvist');
  await button('Search all text instead').click();
  await expectQuery('~"lower back"');
  await button('Search the tags instead').click();
  await expectQuery('"lower back"');
  await button('Remove: has the tag “lower back”').click();
  await box.pressSequentially('okafor');
  await expectRows('Okafor', 'Moreau', 'OKAFOR');
  await button('medals.note').waitFor();
  expect(await page.locator('.grid mark').allTextContents()).toHaveLength(3);
  expect(await grid.cell(1, 4).textContent()).toMatch(/^note: Beat Okafor/);
  await box.fill('spo');
  await page.getByRole('option', { name: /^medals\.sport/ }).click();
  await page.getByRole('option', { name: 'judo 2' }).click();
  await expectRows('Lindqvist', 'Moreau');
  await button('Clear the query').click();

  await choose('muscles', 'Filter…');
  await page.getByRole('checkbox', { name: 'chest 2' }).check();
  await page.getByRole('checkbox', { name: 'neck 1' }).check();
  await expectRows('Okafor', 'Moreau', 'OKAFOR');
  expect(await axeViolations(page)).toEqual([]);
  await press(page, 'Escape');
  await choose('since', 'Filter…');
  await page.getByRole('textbox', { name: 'From' }).fill('2019');
  await page.getByRole('textbox', { name: 'To' }).fill('2020');
  await press(page, 'Enter');
  await expectQuery('(muscles:chest OR muscles:neck) since:2019..2020');
  await expectRows('Okafor', 'Moreau');
  await button('Clear the query').click();

  await choose('surname', 'Show duplicates');
  await expectRows('Okafor', 'OKAFOR');
  await button('Remove: has a duplicate in surname').click();

  await button('Breakdown').click();
  await button('lower back: 2 rows').waitFor();
  await page.getByRole('combobox', { name: 'And by' }).selectOption('since');
  await button('neck, unknown: 1 row').waitFor();
  await button('chest, 2020: 2 rows').click();
  await expectRows('Okafor', 'Moreau');
  await press(page, 'ArrowDown', 'ArrowRight', 'Enter');
  await expectQuery('muscles:"lower back" since:2021');
  await button('Copy').click();
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toMatch(/^muscles by since\t2020\t2021\tunknown\tall\r?\nchest\t2\t0\t0\t2\r?\n.*all\t2\t1\t1\t4$/s);

  await query('alter table coaches alter score type text');
  await page.evaluate(() => window.dispatchEvent(new Event('focus')));
  await box.fill('score<-1');
  await button('Change to Decimal').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await button('Change to Decimal').click();
  await expectRows('Lindqvist');
  await button('Change to Decimal').waitFor({ state: 'detached' });
  await page.keyboard.press('ControlOrMeta+z');
  await button('Change to Decimal').waitFor();
});
