import { expect, test } from 'vitest';
import { axeViolations, launchApp } from '../support/app';
import { newUsedDatabase } from '../support/database';
import { gridOf } from '../support/grid';

test('axe finds nothing serious on the main screens, and dialogs fit a small window at 200%', {
  tags: 'slow',
}, async () => {
  const app = await launchApp({ database: (await newUsedDatabase()).url });
  const { page } = app;
  const check = async (screen) => expect.soft(await axeViolations(page), screen).toEqual([]);
  const dialog = page.getByRole('dialog');
  async function checkDialog(screen) {
    await expect.poll(() => dialog.count(), { message: screen }).toBe(1);
    await check(screen);
    const outside = await dialog.locator('.dialog-footer button').evaluateAll((buttons) => {
      const isInside = ({ top, left, bottom, right }) =>
        top >= 0 && left >= 0 && bottom <= innerHeight && right <= innerWidth;
      return buttons.filter((button) => !isInside(button.getBoundingClientRect())).map((button) => button.textContent);
    });
    expect.soft(outside, screen).toEqual([]);
  }

  await app.resize(1024, 640);
  await page.getByRole('heading', { name: 'Drop a JSON file here' }).waitFor();
  await check('the first screen');
  await page.getByRole('button', { name: 'Try an example' }).click();
  await page.getByRole('button', { name: /^Import \d+ records/ }).waitFor();
  await app.resize(1024, 640, 2);
  await checkDialog('the preview');
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Done' }).click();

  await app.resize(1024, 640);
  await gridOf(page).cell(0, 0).click();
  for (const name of ['Summary', 'Record', 'History']) {
    await page.getByRole('tab', { name }).click();
    await check(`the table beside ${name}`);
  }

  await app.resize(1024, 640, 2);
  for (const command of ['export', 'connections', 'shortcuts', 'about']) {
    await app.menu(command);
    await checkDialog(command);
    await page.keyboard.press('Escape');
    await dialog.waitFor({ state: 'detached' });
  }
});
