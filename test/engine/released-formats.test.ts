import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CURRENT_VERSION } from '../../electron/postgres/migrate';
import { jsonFromCli, newFolder } from '../support/cli';
import { newDatabase } from '../support/database';
import { importRecords } from '../support/import';
import { recordFormat, settingsIn, stateOf } from '../support/record-format';
import { searcher } from '../support/search';

const FORMATS = 'test/fixtures/formats';

test('the current format is on record', async () => {
  const folder = join(FORMATS, String(CURRENT_VERSION));
  if (process.env.RECORD_FORMAT && !existsSync(folder)) await recordFormat(folder);
  expect(existsSync(folder), 'Record it: see "A migration" in docs/architecture.md').toBe(true);
});

describe.each(readdirSync(FORMATS))('what format %s stored', (version) => {
  const folder = join(FORMATS, version);
  const { states, settings } = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));

  async function restored() {
    const database = await newDatabase();
    const ok = (...args) => jsonFromCli(args, database);
    await ok('restore', join(folder, 'all.tagwell'));
    return { ...database, ok };
  }

  test('opens with every value and problem, and each change can still be undone and redone', async () => {
    const { url, ok } = await restored();
    for (const state of states.slice(1).reverse()) {
      expect(await stateOf(url, 'heroes')).toMatchObject(state);
      await ok('undo', 'heroes');
    }
    expect(await stateOf(url, 'heroes')).toMatchObject(states[0]);
    for (const _ of states.slice(1)) await ok('redo', 'heroes');
    expect(await stateOf(url, 'heroes')).toMatchObject(states.at(-1));
  });

  test('keeps its searches, import choices, deleted table and the history of a table of others', async () => {
    const { db, query, ok } = await restored();
    const heroes = searcher(db, 'heroes');
    expect(await heroes.call('search.saved')).toMatchObject([{ name: 'Pilots', search: { query: 'pilot' } }]);
    const again = await importRecords(db, 'heroes', [{ id: 4, tags: ['PILOT'] }], { mode: undefined });
    expect(again).toMatchObject({ mode: 'merge', changed: 1 });
    expect(await heroes.count('pilot')).toBe(2);
    await ok('undo', 'deleted');
    await ok('undo', 'deleted');
    await ok('undo', 'theirs');
    expect(await query('select kept, theirs.* from first_name, theirs')).toEqual(['t|1|x|1']);
  });

  test('keeps its settings, connections and passwords', async () => {
    const home = newFolder();
    cpSync(folder, home, { recursive: true });
    expect(await settingsIn(home)).toMatchObject(settings);
  });
});
