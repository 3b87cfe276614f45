import { expect } from 'vitest';
import { launchApp } from './app';
import { newUsedDatabase } from './database';

/** Opens the app on imported `tables` (records or JSON text), or on what `sql` creates, and waits for the rows. */
export async function openGrid({ tables, sql, env }) {
  const database = await newUsedDatabase();
  if (sql) await database.query(sql);
  const app = await launchApp({ database: database.url, tables, env });
  const grid = gridOf(app.page);
  await grid.cell(0, 0).locator('.value').waitFor();
  return { app, page: app.page, grid, ...database };
}

/** Rows and columns count from 0, and the row numbers are column -1. */
export function gridOf(page) {
  const cell = (index, column) => page.locator(`.grid [row-index="${index}"] [col-id="c${column}"]`);
  const header = (column) => page.locator(`.ag-header-cell[col-id="c${column}"]`);
  const editor = page.locator('.cell-card');
  const grid = {
    cell,
    header,
    editor,
    /** Near the edge, where there is no tag to hit. */
    click: (index, column, options) => cell(index, column).click({ position: { x: 4, y: 4 }, ...options }),
    expectText: (index, column, text) => expect.poll(() => cell(index, column).textContent()).toBe(text),
    expectFocus: (index, column) =>
      expect.poll(() => cell(index, column).evaluate((element) => element === document.activeElement)).toBe(true),
    expectCount: (text) => expect.poll(() => page.getByRole('status', { name: 'Results' }).textContent()).toBe(text),
    /** Types over a cell and saves. */
    async enter(index, column, text) {
      await grid.click(index, column);
      await page.keyboard.type(text);
      await grid.save();
    },
    async save() {
      await page.keyboard.press('Enter');
      await editor.waitFor({ state: 'detached' });
      await grid.saved();
    },
    /** Waits until every typed value has been written, or has failed to be. */
    saved: () => page.locator('[data-saving]').waitFor({ state: 'detached' }),
    async choose(item) {
      await page.getByRole('menuitem', { name: item }).click();
      await page.getByRole('menu').waitFor({ state: 'detached' });
    },
  };
  return grid;
}

export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key.replace('Control+', 'ControlOrMeta+'));
}

/** What the system tells the page when the user comes back from another program. */
export function comeBack(page) {
  return page.evaluate(() => window.dispatchEvent(new Event('focus')));
}

/** Runs the palette's best match for these words. */
export async function usePalette(page, words, whileOpen) {
  await press(page, 'Control+K');
  await page.keyboard.type(words);
  await whileOpen?.();
  await press(page, 'Enter');
}
