import { join } from 'node:path';
import { openDesktop } from '../support/desktop';
import { dataFile, nextWeek, SETS } from './data';
import { duration, median, percentile, printTable, timed } from './measure';
import { newHome } from './rig';

const FIRST_CELL = '.grid [row-index="0"] [col-id="c0"] .value';
const SAMPLES = 60;

/**
 * Runs in the page and in the main process. Gives the longest gaps between timer ticks since it was last asked:
 * before there is a grid, and from when it is first drawn.
 */
const WATCH_STALLS = `(() => {
  let [last, longest] = [performance.now(), [0, 0]];
  setInterval(() => {
    const phase = globalThis.document?.querySelector('.grid') ? 1 : 0;
    longest[phase] = Math.max(longest[phase], performance.now() - last);
    last = performance.now();
  }, 4);
  globalThis.takeStall = () => longest.splice(0, 2, 0, 0);
})()`;

/** The time from the next key or click to the end of the first frame in which `condition` holds. */
async function untilPainted(page, condition, act) {
  await page.evaluate(`void (window.measured = new Promise((resolve) => {
    const stop = new AbortController();
    const begin = ({ timeStamp }) => {
      stop.abort();
      const check = () => (${condition}) ? setTimeout(() => resolve(performance.now() - timeStamp)) : requestAnimationFrame(check);
      requestAnimationFrame(check);
    };
    for (const type of ['keydown', 'pointerdown']) addEventListener(type, begin, { capture: true, signal: stop.signal });
  }))`);
  await act();
  return page.evaluate('window.measured');
}

/** Playwright's own waiting would need `eval`, which the page forbids, or would poll too coarsely. */
function until(page, condition) {
  return page.evaluate(
    `new Promise(function check(resolve) { (${condition}) ? resolve() : setTimeout(check, 10, resolve); })`,
  );
}

const textOf = (selector) => `document.querySelector(${JSON.stringify(selector)})?.textContent`;

/** Waits until nothing is being counted or loaded, as it is when a user has had a look. */
async function settle(page) {
  await page.waitForTimeout(100);
  await until(page, `!document.querySelector('[aria-busy="true"], [role="progressbar"]')`);
  await page.waitForTimeout(600);
}

/** From now on, the native dialogs to open and to save a file answer with this one. */
function chooseFile({ electron }, file) {
  return electron.evaluate(({ dialog }, path) => {
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
    dialog.showSaveDialog = async () => ({ canceled: false, filePath: path });
  }, file);
}

function takeStalls({ electron, page }) {
  return Promise.all([electron.evaluate('takeStall()'), page.evaluate('takeStall()')]);
}

function stallRows(work, main, renderer) {
  return [
    [`longest stall during ${work}: main process`, duration(main), '50 ms'],
    [`longest stall during ${work}: renderer`, duration(renderer), '50 ms'],
  ];
}

/** Waits for the end of an import, and closes the summary that it shows if it has notices. */
async function finishImport(page) {
  const done = `[...document.querySelectorAll('[role="dialog"] button')].some((button) => button.textContent === 'Done')`;
  await until(page, `!document.querySelector('[role="dialog"]') || ${done}`);
  await page.locator(FIRST_CELL).waitFor();
  if (await page.evaluate(done)) await page.keyboard.press('Enter');
}

async function benchImport(app, file) {
  const { electron, page } = app;
  await chooseFile(app, file);
  await Promise.all([electron.evaluate(WATCH_STALLS), page.evaluate(WATCH_STALLS)]);
  const preview = await untilPainted(page, `document.querySelector('.import-preview input[value="awards"]')`, () =>
    page.keyboard.press('Control+o'),
  );
  await page.getByRole('button', { name: /^Import [\d,]+ records/ }).waitFor();
  await page.getByRole('textbox', { name: 'Into' }).fill('heroes');
  await settle(page);
  await takeStalls(app);
  await page.keyboard.press('Enter');
  await finishImport(page);
  const [[main], [renderer, drawing]] = await takeStalls(app);
  return [
    ['choosing the file to the first preview', duration(preview), ''],
    ...stallRows('an import', main, renderer),
    ['longest stall while the new table is first drawn', duration(drawing), ''],
  ];
}

/** Each is watched from the key that starts it until the window says that it is done. */
async function benchUpdateAndExport(app, file, folder) {
  const { page } = app;
  async function watch(work, isDone) {
    await settle(page);
    await takeStalls(app);
    await page.keyboard.press('Enter');
    await until(page, isDone);
    const [main, renderer] = await takeStalls(app);
    return stallRows(work, Math.max(...main), Math.max(...renderer));
  }
  await chooseFile(app, await nextWeek(file));
  await page.keyboard.press('Control+o');
  await page.getByRole('button', { name: /^Update [\d,]+ rows/ }).waitFor({ timeout: 300_000 });
  const update = await watch('an update', `${textOf('.last-change')}.startsWith('Updated')`);
  await finishImport(page);

  await chooseFile(app, join(folder, 'exported.json'));
  await page.keyboard.press('Control+e');
  return [...update, ...(await watch('an export', `${textOf('.toasts')}.includes('Exported')`))];
}

/** Each keystroke takes back a stray letter, and so turns no rows into those of a tag, common or rare. */
async function benchTyping(page) {
  const box = page.getByRole('combobox', { name: 'Search' });
  const times = [];
  for (const tag of SETS.heroes.tags
    .filter((each) => !each.includes(' '))
    .filter((_, rank) => rank < 20 || rank % 30 === 0)) {
    if (times.length === SAMPLES) break;
    await box.fill(`${tag}q`);
    await page.locator(FIRST_CELL).waitFor({ state: 'hidden' });
    await settle(page);
    const shows = `${textOf('.grid:not(.no-rows) [row-index="0"] [col-id="c1"]')}?.includes(${JSON.stringify(tag)})`;
    times.push(await untilPainted(page, shows, () => box.press('Backspace')));
  }
  await box.fill('');
  await settle(page);
  return [
    ['keystroke to painted results, median', duration(median(times)), ''],
    ['keystroke to painted results, 95th percentile', duration(percentile(times, 0.95)), '80 ms'],
  ];
}

async function benchGrid(page, records) {
  await page.locator(FIRST_CELL).click();
  const lastRow = `${textOf(`.grid [row-index="${records - 1}"] [col-id="c0"] .value`)}?.endsWith(' ${records - 1}')`;
  const jump = await untilPainted(page, lastRow, () => page.keyboard.press('Control+ArrowDown'));
  await page.keyboard.press('Control+Home');
  const rows = [['jump to the last row', duration(jump), '']];
  const cell = (column) => textOf(`.grid [row-index="0"] [col-id="c${column}"] .value`);
  const sorts = { awards: `${cell(2)} === '0'`, name: `${cell(0)}?.startsWith('bababa')` };
  for (const [name, isSorted] of Object.entries(sorts)) {
    await settle(page);
    const title = page.locator('.column-title strong', { hasText: name });
    rows.push([`sort by ${name}`, duration(await untilPainted(page, isSorted, () => title.click())), '']);
  }
  return rows;
}

/** The built app in real Electron, on its embedded server, driven by keys and clicks. */
export async function benchWindow({ records, runs }) {
  const file = await dataFile(SETS.heroes, records, 'array');
  const home = newHome();
  const desktop = await openDesktop(home);
  let app = null;
  async function launch(readySelector) {
    await desktop.quit();
    const { ms } = await timed(async () => {
      app = await desktop.launch();
      await until(app.page, `document.querySelector(${JSON.stringify(readySelector)})`);
    });
    return ms;
  }
  try {
    const rows = [['very first launch to the first screen', duration(await launch('.welcome button')), '']];
    rows.push(
      ...(await benchImport(app, file)),
      ...(await benchTyping(app.page)),
      ...(await benchGrid(app.page, records)),
      ...(await benchUpdateAndExport(app, file, home.folder)),
    );
    const launches = [];
    for (let run = 0; run < runs; run++) launches.push(await launch(FIRST_CELL));
    printTable(
      'The window',
      ['', 'time', 'aim'],
      [...rows, ['launch to rows on screen', duration(median(launches)), '2 s']],
    );
  } finally {
    await desktop.close();
  }
}
