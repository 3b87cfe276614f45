import { describe, expect, test } from 'vitest';
import { twins } from '../support/twins';

/** A database on a coordinator with workers. It must be for these tests alone: one of them restores a backup. */
const CITUS_URL = process.env.TAGWELL_TEST_CITUS_URL;

const hero = (id, more = {}) => ({
  code: id,
  name: `Hero ${id}`,
  awards: id % 4,
  score: id + 0.5,
  born: `19${50 + (id % 40)}-01-02`,
  seen: `2024-03-0${1 + (id % 9)}T10:00:00Z`,
  active: id % 2 === 0,
  tags: id % 3 === 0 ? ['pilot', 'Healer'] : ['healer'],
  skills: id % 5 === 0 ? ['Pilot', `skill ${id}`] : [],
  gear: [{ kind: id % 2 ? 'cape' : 'mask', weight: id }],
  ...more,
});
const heroes = (first, last, changes = {}) =>
  Array.from({ length: last - first + 1 }, (_, index) => hero(first + index, changes[first + index]));
const MISFITS = { 5: { awards: 'a few' }, 6: { awards: null, name: ' Hero  6 ' } };
const FILES = {
  'first.json': heroes(1, 60, MISFITS),
  'more.json': heroes(61, 64, { 62: { awards: 'N/A' } }),
  'many.json': heroes(1000, 3100),
  'second.json': heroes(3, 66, {
    ...MISFITS,
    4: { awards: 9, born: '2000-02-03', seen: '2025-01-01T00:00:00.5Z' },
    9: { tags: ['pilot', 'spy'] },
    10: { name: 'Renamed', score: null, gear: [], active: false },
    11: { born: 'long ago' },
  }),
  'wider.json': heroes(1, 62, { 2: { awards: 2.5, city: 'Oslo' }, 7: { ranks: ['first'], name: ['Hero 7', 'Seven'] } }),
  'cities.json': [1, 2, 3].map((id) => ({ code: id, city: `City ${id}` })),
};

async function ownTwins() {
  const both = await twins(CITUS_URL, FILES);
  await both.same('import first.json --table t');
  await both.distribute();
  return both;
}

const FIRST_PAGE = { offset: 0, limit: 20 };

describe.skipIf(!CITUS_URL)('a distributed table behaves as a plain one', () => {
  test('in searches, counts and exports', async () => {
    const { same, change } = await ownTwins();
    await change('set t awards 7 --where code:1');
    expect(await same('search t pilot --count')).toBe(28);
    const queries = ['heal*', '~cape', 'awards>1 OR born:1955', 'awards:problem', 'awards:null', 'corrected:awards'];
    for (const text of [
      ...queries,
      'NOT corrected:*',
      'pilot OR conflict:*',
      'duplicate:born',
      'gear.kind:mask',
      'gear:mask',
      'seen>2024-03-04',
    ]) {
      await same(`search t '${text}'`);
      await same(`search t '${text}' --count`);
      await same(`export t '${text}'`);
      await same(`breakdown t tags awards --where '${text}'`);
    }
    await same("search t --text 'Wanted: a pilot.'");
    await same('breakdown t seen');
  });

  test("in the window's questions", async () => {
    const { same, change } = await ownTwins();
    await change('set t awards 7 --where code:1');
    const inText = {
      text: `pilot, healer, ${heroes(1, 60).map(({ code }) => `skill ${code}`)}`,
      substring: false,
      ignoredTags: [],
    };
    for (const search of [{ query: '' }, { query: 'pilot OR ~cape OR corrected:*' }, { query: '', inText }]) {
      for (const name of ['count', 'completeness', 'warnings', 'suggestions']) await same(`search.${name}`, { search });
      await same('search.facets', { search, limit: 5 });
      for (const field of ['name', 'awards', 'seen', 'active', 'tags', 'gear']) {
        await same('search.page', { search, sort: { field, descending: true }, ...FIRST_PAGE });
        await same('search.profile', { search, field });
        await same('search.values', { search, field, limit: 100 });
      }
      for (const part of ['problems', 'unknown']) {
        await same('search.nextGap', {
          search,
          part,
          sort: { field: 'name', descending: false },
          after: { row: '5', field: 'name' },
        });
      }
    }
    await same('search.tags', { prefix: 'p' });
    await same('search.foundIn', { search: { query: '~cape' } });
    await same('search.read', { draft: 'pilot cape', isTyping: true });
    await same('problems.count');
    await same('fix.tagGroups', { field: 'tags' });
    await same('fix.placeholders', { field: 'awards', scope: { search: { query: '' } } });
  });

  test('far into a large table', async () => {
    const large = Array.from({ length: 25_000 }, (_, n) => ({
      name: `N${(n * 7919) % 25_000}`,
      tags: ['all', `t${n % 9}`],
    }));
    const { same, distribute } = await twins(CITUS_URL, { 'large.json': large });
    await same('import large.json --table t');
    await distribute();
    for (const query of ['', 'all', 't3']) {
      for (const sort of [null, { field: 'name', descending: false }]) {
        for (const offset of [100, 12_000, 24_990])
          await same('search.page', { search: { query }, sort, offset, limit: 5 });
      }
    }
  });

  test("in the window's edits", async () => {
    const { change, thereAndBack } = await ownTwins();
    const edits = [
      { row: '1', field: 'born', expected: '1951-01-02', value: '2001-02-03' },
      { row: '1', field: 'tags', expected: ['healer'], value: ['new'] },
    ];
    await thereAndBack('cells.set', { edits });
    await thereAndBack('rows.add', { values: [{ field: 'seen', value: '2020-01-01T00:00:00Z' }] });
    await thereAndBack('rows.delete', { keys: ['1', '2'] });
    const firstProblem = async (call) => ({ problem: (await call('problems.list', FIRST_PAGE))[0].id, same: true });
    await change('problems.dismiss', firstProblem);
    await change('undo t');
    await thereAndBack('problems.fix', async (call) => ({ ...(await firstProblem(call)), value: '3' }));
  });

  test('when two of one name are undone', async () => {
    const { same, change, distribute } = await ownTwins();
    await same('undo t');
    await same('import more.json --table t');
    await distribute();
    await same('undo t');
    await change('redo t');
  });

  test('when another program made it', async () => {
    const { same, change, thereAndBack, behindItsBack, distribute } = await twins(CITUS_URL, {
      ...FILES,
      'refused.json': [hero(4, { awards: -1 }), hero(70, { awards: -1 }), hero(71, { born: 'never' }), hero(72)],
    });
    await behindItsBack(`create table t (code int primary key, name varchar(20), awards int check (awards >= 0),
      born date, seen timestamptz default '2000-01-01Z', tags varchar(9)[])`);
    await distribute('code');
    await thereAndBack('import first.json --table t --mode append');
    await thereAndBack(`set t name '"Someone"' --where code:10`);
    await same('search.page', { search: { query: '' }, sort: { field: 'name', descending: false }, ...FIRST_PAGE });
    await thereAndBack('import second.json --table t --mode update --remove-missing');
    await change('conflicts t --take-file');
    expect(await same('import refused.json --table t --mode merge')).toMatchObject([{ added: 2, changed: 0 }]);
    await same('export t');
  });

  test('in fixes', async () => {
    const { same, thereAndBack } = await ownTwins();
    await same('import cities.json');
    for (const line of [
      'set t awards 3 --where awards:problem',
      `set t seen '"2020-01-01T00:00:00Z"' --where pilot`,
      `set t born '"2020-01-01"' --where corrected:seen`,
      'fix t awards unknown 0',
      `fix t seen set '"2021-01-01T00:00:00Z"'`,
      `fix t born unknown '"1951-01-02"'`,
      'fix t awards fill-from code',
      'fix t name trim --collapse',
      'fix t name replace Hero Star',
      'fix t tags add-tags new --where code<9',
      'fix t tags merge-tags healer Healer',
      'fix t tags remove-tags pilot',
      'fix t name lookup cities city --on code --overwrite',
      'set t awards null --where code:2',
      'fix t awards lookup cities code --on code',
      'fix t awards revert',
    ]) {
      if (line.startsWith('fix')) await same(`${line} --dry-run`);
      await thereAndBack(line);
    }
  });

  test('when a plain table looks values up in it', async () => {
    const { same } = await ownTwins();
    await same('import cities.json');
    expect(await same('fix cities city lookup t name --on code --overwrite')).toEqual({ changed: 3 });
    expect(await same('fix cities city lookup t born --on code --overwrite')).toEqual({ changed: 3 });
    await same('export cities');
  });

  test('in appends, merges and replacements', async () => {
    const { same, thereAndBack, change } = await ownTwins();
    await change('set t awards 7 --where code:4');
    for (const line of [
      'import more.json --table t --mode append',
      'import many.json --table t --mode append',
      'import second.json --table t --mode merge --key code',
      'import wider.json --table t --mode merge --key code',
      'import first.json --table t --mode replace',
    ]) {
      await same(`${line} --dry-run`);
      await thereAndBack(line);
    }
  });

  test('in updates with corrections, conflicts, rules, missing rows, new fields and wider types', async () => {
    const { same, thereAndBack, change } = await ownTwins();
    await change('set t awards 7 --where code:3..4');
    await change(`set t seen '"2020-01-01T00:00:00Z"' --where code:4`);
    await change('fix t tags add-tags mine --where code:9');
    await change('fix t name trim --collapse --keep');
    await same('import second.json --table t --mode update --key code --remove-missing --dry-run');
    const [counts] = await thereAndBack('import second.json --table t --mode update --key code --remove-missing');
    expect(counts).toMatchObject({ added: 6, removed: 2, conflicts: 2, kept: 2 });
    await thereAndBack('conflicts t --take-file --where conflict:seen');
    await change('conflicts t --keep-mine');
    await change('set t code 800 --where code:8');
    await same('import wider.json --table t --mode update --key code --dry-run');
    await thereAndBack('import wider.json --table t --mode update --key code');
  });

  test('in changes to its fields', async () => {
    const { same, thereAndBack } = await ownTwins();
    for (const line of [
      'field t add note text',
      'field t rename score points',
      "field t split name ' ' first rest",
      'field t combine both - first born',
      'field t extract gear.kind kinds',
      'field t delete seen',
      'fix t awards type text',
      'fix t born type timestamptz',
    ]) {
      await same(`${line} --dry-run`);
      await thereAndBack(line);
    }
  });

  test('when a backup replaces it', async () => {
    const { same, change, once, distribute } = await twins(CITUS_URL, FILES);
    await same('import first.json --table t');
    await distribute();
    await change('set t awards 7 --where pilot');
    await once('backup all.tagwell');
    await once('restore all.tagwell --replace');
    await distribute();
    await change('undo t');
  });

  test('in going over what another program has changed', async () => {
    const { change, behindItsBack } = await ownTwins();
    for (const line of [
      `set t seen '"2020-01-01T00:00:00Z"' --where code<4`,
      'import more.json --table t --mode append',
      'fix t seen type text',
    ]) {
      await change(line);
      await behindItsBack(
        `update t set seen = '2001-01-01 00:00:00+00' where code in (2, 61); delete from t where code in (3, 63)`,
      );
      await change('undo t --overwrite');
      await change('redo t --overwrite');
    }
  });
});
