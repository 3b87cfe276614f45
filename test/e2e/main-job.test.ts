import { expect, test } from 'vitest';
import { dropFiles, launchApp } from '../support/app';
import { fillInAwards, HEROES, search, shownNames } from '../support/steps';

test('drop a file, correct an unknown value, search both ways, and find it all there after a restart', async () => {
  const app = await launchApp();
  const { page } = app;
  await page.getByRole('heading', { name: 'Drop a JSON file here' }).waitFor();
  await dropFiles(page, [await app.writeFile('heroes.json', HEROES)], {
    whileOver: () => page.getByText('Drop to import').waitFor(),
  });
  await page.getByRole('button', { name: 'Import 4 records' }).waitFor();
  await page.keyboard.press('Enter');
  // The file's times have several offsets, which a summary points out.
  await page.getByRole('button', { name: 'Done' }).click();
  await fillInAwards(page, '7');

  await search(page, 'pilot');
  await expect.poll(() => shownNames(page)).toEqual(['Night Heron', 'Granite']);
  await search(page, 'next_vaccination_date:null');
  await expect.poll(() => shownNames(page)).toEqual(['Night Heron', 'Vesper']);
  await search(page, '');
  await page.getByRole('radio', { name: 'Tags in a text' }).click();
  // Dropped on the text box, a file is searched with and not imported.
  const advert = await app.writeFile('advert.txt', 'Wanted: a Hacker, and a martial\nartist or a strategist.');
  await dropFiles(page, [advert], { on: page.locator('[data-own-drop]') });
  await expect.poll(() => shownNames(page)).toEqual(['Cipher', 'Night Heron']);
  expect(await page.getByRole('dialog').count()).toBe(0);

  const again = await app.restart();
  await expect.poll(() => shownNames(again)).toEqual(HEROES.map((hero) => hero.name));
  expect(await app.query('select * from heroes order by _row')).toEqual([
    '1|Cipher|{strategist,hacker}|15|2022-03-26 20:00:00+00',
    '2|Night Heron|{pilot,"martial artist"}|7|NULL',
    '3|Granite|{pilot}|0|2024-01-23 13:40:00+00',
    '4|Vesper|{}|3|NULL',
  ]);
  expect(
    await app.query('select pg_typeof(tags), pg_typeof(awards), pg_typeof(next_vaccination_date) from heroes limit 1'),
  ).toEqual(['text[]|bigint|timestamp with time zone']);
});
