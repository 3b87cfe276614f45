import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CURRENT_VERSION } from '../../electron/postgres/migrate';
import { jsonFromCli, newFolder } from '../support/cli';
import { commandLine } from '../support/commands';
import { newDatabase } from '../support/database';
import { importRecords } from '../support/import';
import { recordFormat, settingsIn, stateOf } from '../support/record-format';
import { searcher } from '../support/search';
import { updating } from '../support/updates';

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

  test.runIf(version >= 8)('keeps its rules, originals and conflicts, which hold for the next file', async () => {
    const books = updating(await restored(), 'books');
    expect(await books.conflicts()).toEqual(['2|pages|20|21|22']);
    const next = [
      { id: 1, tags: ['b'] },
      { id: 2, pages: 22 },
      { id: 3, by: 'Cy Young', pages: 0 },
    ];
    expect(await books.update(next)).toMatchObject({ added: 1, changed: 1, conflicts: 1, missing: 0 });
    expect(await books.rows('id, last, pages, tags')).toEqual([
      '1|King|NULL|{mine,b}',
      '2|Li|21|NULL',
      '3|Young|NULL|NULL',
      '9|NULL|NULL|NULL',
    ]);
  });

  test('keeps its settings, connections and passwords', async () => {
    const home = newFolder();
    cpSync(folder, home, { recursive: true });
    expect(await settingsIn(home)).toMatchObject(settings);
  });
});

test('a rules file of format 1, with every kind of rule, still does what it did', async () => {
  const { load, ok } = await commandLine();
  await load('lengths', [{ id: 2, pages: 200 }]);
  await load('books', [
    { id: 1, by: ' Ada  King', pages: 0, words: 7, tags: ['sf', 'old'], about: [{ city: 'Oslo' }], shelf: 'a-1' },
    { id: 2, by: 'Bo Li', pages: null, words: null, tags: [], about: [], shelf: null },
  ]);
  await ok('rules', 'books', '--import', 'test/fixtures/rules-files/1.json');
  expect((await ok('export', 'books', '--fields', 'by,pages,words,tags,shelf,first,last,label,cities')).json()).toEqual(
    [
      {
        by: 'Ada King',
        pages: 7,
        words: 7,
        tags: ['Sci-fi', 'new'],
        shelf: 'a/1',
        first: 'Ada',
        last: 'King',
        label: 'King, Ada',
        cities: ['Oslo'],
      },
      {
        by: 'Bo Li',
        pages: 200,
        words: 1,
        tags: ['new'],
        shelf: 'b',
        first: 'Bo',
        last: 'Li',
        label: 'Li, Bo',
        cities: [],
      },
    ],
  );
});
