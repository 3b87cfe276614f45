// Follows docs/tutorial.md in the real window, and takes its pictures and the README's: npm run pictures
import { newHome } from '../bench/rig';
import { openDesktop } from '../support/desktop';

const [WIDTH, HEIGHT] = [1440, 760];
const [NAME, AWARDS] = [0, 2];

async function followTutorial({ electron, page }) {
  const button = (name) => page.getByRole('button', { name });
  const cell = (index, column) => page.locator(`.grid [row-index="${index}"] [col-id="c${column}"]`);
  const dialog = page.getByRole('dialog');
  const type = (text) => page.keyboard.type(text);
  const press = (key) => page.keyboard.press(key);
  async function picture(name, part = page) {
    await page.mouse.move(0, HEIGHT - 1);
    await page.locator('[aria-busy="true"], [data-saving]').first().waitFor({ state: 'detached' });
    // The header's bars and the Summary load after a pause of their own.
    await page.waitForTimeout(1200);
    const path = `docs/${name}.png`;
    await part.screenshot({ path, animations: 'disabled', style: '.toasts { display: none }' });
  }
  async function search(query) {
    await press('Control+F');
    await press('Backspace');
    await type(`${query}\n`);
    await page.waitForTimeout(1000);
  }
  await page.emulateMedia({ colorScheme: 'light' });
  await electron.evaluate(
    ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setContentSize(...size),
    [WIDTH, HEIGHT],
  );

  await button('Try an example').click();
  await button('Import 306 records').waitFor();
  await picture('pictures/preview', dialog);
  await press('Enter');
  await button('Done').click();

  await cell(1, AWARDS).click();
  await type('5\n40\n');
  await cell(11, AWARDS).click();
  await press('Enter');
  await dialog.getByRole('checkbox').waitFor();
  await picture('pictures/correcting');
  await type('3');
  await dialog.getByRole('checkbox').check();
  await press('Enter');
  await dialog.getByRole('heading', { name: /N\/A|twelve/ }).waitFor();
  await press('Escape');

  await button('Fix').click();
  await page.getByRole('menuitem', { name: 'Clean tags' }).click();
  await button('Tick all but the possible typos').click();
  await dialog.getByRole('checkbox', { name: 'Also do this to later files' }).check();
  await button(/^Change \d+ cells/).waitFor();
  await picture('pictures/cleaning', dialog);
  await button(/^Change \d+ cells/).click();
  await button('Close').click();

  await search('pilot awards>20');
  await press('Control+T');
  await type('veteran');
  await picture('pictures/tagging', dialog);
  await press('Enter');
  await dialog.waitFor({ state: 'detached' });
  await search('');

  await button("Bring in next week's file").click();
  await button(/^Update \d+ rows/).waitFor();
  await picture('pictures/update', dialog);
  await button(/^Update \d+ rows/).click();
  await page.getByText('your corrections stayed').waitFor();
  if (await button('Done').count()) await button('Done').click();

  await page.getByRole('tab', { name: 'Record' }).click();
  await cell(2, NAME).click();
  await button('Hide this hint').click();
  await page.getByText('A later file says').waitFor();
  await picture('screenshot');
  await button('Keep mine: awards').click();
  await button('1 conflict').waitFor({ state: 'detached' });
}

async function main() {
  const home = newHome();
  const desktop = await openDesktop({ ...home, env: { ...home.env, TZ: 'UTC' } });
  try {
    await followTutorial(await desktop.launch());
  } finally {
    await desktop.close();
  }
}

void main();
