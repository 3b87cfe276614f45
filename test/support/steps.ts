import { gridOf } from './grid';

export const HEROES = [
  { name: 'Cipher', tags: ['strategist', 'hacker'], awards: 15, nextVaccinationDate: '2022-03-26T13:00:00-0700' },
  { name: 'Night Heron', tags: ['pilot', 'martial artist'], awards: null, nextVaccinationDate: null },
  { name: 'Granite', tags: ['pilot'], awards: 0, nextVaccinationDate: '2024-01-23T13:40:00Z' },
  { name: 'Vesper', tags: [], awards: 3 },
];

/** Fills in Night Heron's unknown awards. */
export async function fillInAwards(page, text) {
  const grid = gridOf(page);
  await grid.expectText(1, 2, 'unknown');
  await grid.enter(1, 2, text);
  await grid.expectText(1, 2, text);
}

export async function search(page, query) {
  await page.getByRole('combobox', { name: 'Search' }).fill(query);
}

/** The first column of the grid, from the top. */
export function shownNames(page) {
  return page.locator('.grid [row-index] [col-id="c0"]').evaluateAll((cells) => {
    const top = (cell) => cell.getBoundingClientRect().top;
    return cells.sort((a, b) => top(a) - top(b)).map((cell) => cell.textContent);
  });
}
