import { expect, test } from 'vitest';
import { openGrid, press } from '../support/grid';

const isCutOff = (locator) => locator.evaluate((element) => element.scrollWidth > element.clientWidth);

/** Whether a click in its middle would reach it. */
const isOnTop = (locator) =>
  locator.evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });

test('figures and matched tags are shown whole, and a small window keeps what matters in reach', async () => {
  const events = Array.from({ length: 40 }, (_, at) => ({
    at: '2022-05-23T20:23:41.686379Z',
    n: at === 0 ? 1234567890123456 : at === 39 ? 'many' : at,
    tags: ['strategist', 'Strategist', 'martial artist', 'pilot'],
  }));
  const { app, page, grid } = await openGrid({ tables: { events, other: [{ a: 1 }] } });
  await page.evaluate(() => document.fonts.ready);
  expect(await isCutOff(grid.cell(0, 0).locator('.value'))).toBe(false);
  expect(await isCutOff(grid.cell(0, 1).locator('.value'))).toBe(false);

  await page.getByRole('radio', { name: 'Tags in a text' }).check();
  await page.getByRole('textbox', { name: 'Text', exact: true }).fill('A strategist and martial artist');
  await expect.poll(() => grid.cell(0, -2).locator('.numeric').textContent()).toBe('2');
  expect(await isCutOff(grid.cell(0, -2).locator('.value'))).toBe(false);
  await app.resize(1024, 640, 2);
  await expect.poll(() => isOnTop(grid.cell(1, -2))).toBe(true);

  await page.getByRole('button', { name: '1 problem' }).first().click();
  await expect.poll(() => isOnTop(page.getByRole('button', { name: 'Dismiss', exact: true }))).toBe(true);
  expect((await page.getByRole('cell', { name: 'is not a whole number' }).boundingBox()).height).toBeLessThan(60);
  await press(page, 'Escape');

  await page.getByRole('button', { name: 'Show the tables' }).click();
  await page.getByRole('button', { name: 'Rename or delete other' }).click();
  await grid.choose('Delete');
  await page.getByRole('button', { name: 'Bring it back' }).waitFor();
  await press(page, 'Control+E');
  const exporting = page.getByRole('dialog', { name: 'Export events' });
  await exporting.waitFor();
  await press(page, 'Control+,');
  expect(await page.getByRole('dialog', { name: 'Connections' }).count()).toBe(0);
  expect(await isOnTop(exporting.getByRole('button', { name: 'Cancel' }))).toBe(true);
});
