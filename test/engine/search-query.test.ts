import { expect, test } from 'vitest';
import { newDatabase } from '../support/database';
import { addProblem, inText, makeTable, searcher } from '../support/search';

const FIELDS = [
  { name: 'name', type: 'text' },
  { name: 'tags', type: 'text[]' },
  { name: 'awards', type: 'bigint' },
  { name: 'next_date', type: 'timestamptz', sources: [['nextDate']] },
  { name: 'steps', type: 'text[]', isTagField: false },
  { name: 'extra', type: 'jsonb' },
  { name: 'active', type: 'boolean' },
];
const ROWS = [
  ['Batman', ['martial artist', 'strategist'], '15', '2022-03-26 20:00Z', ['Wait for dusk.'], '{"k": "Cave"}', 'true'],
  ['Oracle', ['Strategist', 'hacker', 'cafe\u0301'], '0', '2023-01-01 03:00Z', [], '["x", 3]', 'false'],
  ['Rookie', [], '9007199254740993', '2023-01-31 12:00:00.000001Z', null, '7', null],
  ['Émile Straße', null, null, null, null, null, null],
  ['', ['100%', 'a_b', 'null', null], null, null, null, '""', null],
];

async function expectNames(search, cases) {
  for (const [query, expected] of cases) {
    const label = JSON.stringify(query);
    expect(await search.names(query), label).toEqual(expected);
    expect(await search.count(query), label).toBe(expected.length);
  }
}

test('each form of the query language finds its rows', async () => {
  const { db, query } = await newDatabase();
  await addProblem(query, await makeTable(db, 't', FIELDS, ROWS), '4', 'awards');
  await expectNames(searcher(db, 't'), [
    ['STRATEGIST', ['Batman', 'Oracle']],
    ['strategist "martial artist"', ['Batman']],
    ['strat* -hacker', ['Batman']],
    ['NOT strategist', ['Rookie', 'Émile Straße', '']],
    ['CAFÉ', ['Oracle']],
    ['tags~ART', ['Batman']],
    ['*', ['Batman', 'Oracle', '']],
    ['a_* 100%', ['']],
    ['"\'; drop table t; --"', []],
    ['tags:null', ['Émile Straße']],
    ['tags:"null"', ['']],
    ['tags:empty', ['Rookie']],
    ['name:empty extra:empty', ['']],
    ['"wait for dusk."', []],
    ['steps:"wait for dusk." steps~DUSK', ['Batman']],
    ['name:batman OR name:Or*', ['Batman', 'Oracle']],
    ['name:"e\u0301MILE STRASSE"', ['Émile Straße']],
    ['name~aß name~É', ['Émile Straße']],
    ['name~%', []],
    ['name>=o', ['Oracle', 'Rookie']],
    ['awards:0', ['Oracle']],
    ['_row:2 OR _row>4', ['Oracle', '']],
    ['awards:9007199254740993 -awards:9007199254740992', ['Rookie']],
    ['awards>14.5 awards<1e30', ['Batman', 'Rookie']],
    ['-awards>1', ['Oracle', 'Émile Straße', '']],
    ['awards:problem', ['Émile Straße']],
    ['awards:null -awards:problem', ['']],
    ['awards:known', ['Batman', 'Oracle', 'Rookie']],
    ['nextDate<2023-01-01', ['Batman']],
    [{ query: 'next_date<2023-01-01', zone: 'America/Los_Angeles' }, ['Batman', 'Oracle']],
    ['next_date:2023-01', ['Oracle', 'Rookie']],
    ['next_date<=2023-01-01 next_date>2022', ['Oracle']],
    ['next_date>=2023-01-31', ['Rookie']],
    ['next_date:2022-03-26T13:00:00-0700', ['Batman']],
    ['next_date>"2023-01-31 12:00"', ['Rookie']],
    ['extra~cave', ['Batman']],
    ['extra:X OR extra>5', ['Oracle', 'Rookie']],
    ['active:no', ['Oracle']],
  ]);
});

test('a mistake names its place and its remedy', async () => {
  const { db } = await newDatabase();
  await makeTable(db, 't', FIELDS, ROWS);
  for (const [query, part, remedy] of [
    ['a award>1', 'award', /Did you mean awards/],
    ['mailto:a@example.org', 'mailto', /name, tags, awards.*quotes/],
    ['awards>many', 'many', /digits/],
    ['awards:missing', 'missing', /awards:null/],
    ['awards:1..x', '1..x', /digits/],
    ['extra.k>high', 'high', /number.*date/],
    ['name.first:a', 'name.first', /Only a JSON field/],
    ['exrta.k:a', 'exrta.k', /Did you mean extra\.k/],
    ['duplicate:name,award', 'name,award', /Did you mean awards/],
    ['a ~', 'a ~', /Add one/],
    ['next_date<2023-02-30', '2023-02-30', /exists/],
    ['tags>a', 'tags>a', /tags:tag/],
  ]) {
    const error = await searcher(db, 't')
      .count(query)
      .catch((thrown) => thrown);
    expect(error.remedy).toMatch(remedy);
    expect(query.slice(error.detail.span.start, error.detail.span.end)).toBe(part);
  }
});

test('tags in a text rank the rows, combine with a query, and can be switched off', async () => {
  const { db } = await newDatabase();
  await makeTable(db, 't', { name: 'text', tags: 'text[]', also: 'text[]' }, [
    ['Painter', ['art', '']],
    ['Dancer', ['artist', 'Artist'], ['artist']],
    ['Batman', ['martial artist'], ['strategist']],
  ]);
  const search = searcher(db, 't');
  const text = 'A Martial  Artist, a strategist, an artist.';
  await expectNames(search, [
    [inText(text), ['Batman', 'Dancer']],
    [inText(text, { substring: true }), ['Batman', 'Painter', 'Dancer']],
    [inText(text, { ignoredTags: ['STRATEGIST'] }), ['Dancer', 'Batman']],
    [inText(text, { query: '-strategist' }), ['Dancer']],
    [inText('nothing'), []],
  ]);
  expect((await search.page(inText(text)))[0].matchedTags).toEqual(['martial artist', 'strategist']);
  const { tags, spans } = await search.call('search.inText', { text, substring: false });
  expect(tags.map(({ tag, count, occurrences }) => [tag.toLowerCase(), count, occurrences])).toEqual([
    ['artist', 1, 2],
    ['martial artist', 1, 1],
    ['strategist', 1, 1],
  ]);
  expect(spans[0]).toEqual({ start: 2, end: 17, tag: 1 });
});

test("others' tables and views are searched as they are, and searching creates nothing", async () => {
  const { db, query } = await newDatabase();
  await query(`create type mood as enum ('low', 'high');
    create table t (name char(8), "My Tags" varchar(20)[], f real, m mood, ids int[], at point, j json, d date);
    insert into t values ('one', '{Warm,É}', 0.1, 'high', '{1,2}', '(1,2)', '[]', '2020-02-29'),
      ('two', '{warm}', 'NaN', 'low', '{}', null, '{"a": 1}', 'infinity');
    create view v as select name::text, "My Tags", f, m, ids, at, j, d from t`);
  for (const name of ['t', 'v']) {
    const search = searcher(db, name);
    await expectNames(search, [
      ['WARM', ['one', 'two']],
      ['"my tags":é f:0.1 m>low ids:2 j:empty d:2020 name:ONE', ['one']],
      ['ids:empty m:LOW d>2020-02', ['two']],
      [inText('warm é'), ['one', 'two']],
    ]);
    expect(await search.names('', { sort: { field: 'm', descending: false } })).toEqual(['two', 'one']);
    expect(await search.names('', { sort: { field: 'at', descending: true }, offset: 1 })).toEqual(['two']);
    await expect(search.count('m>middling')).rejects.toMatchObject({ kind: 'invalid-query' });
    expect(await search.call('search.saved')).toEqual([]);
    expect(await search.call('search.completeness', { search: { query: '' } })).toMatchObject({
      at: { known: 1, unknown: 1, problems: 0 },
    });
  }
  await query(`insert into t values ('three', '{brand-new}')`);
  expect(await searcher(db, 't').names(inText('Brand-New'))).toEqual(['three']);
  expect(await query(`select to_regnamespace('tagwell')`)).toEqual(['NULL']);
});

test.each(['UTF8', 'LATIN1', 'SQL_ASCII'])(
  'case is ignored alike in a %s database with the C locale',
  async (encoding) => {
    const { db, query } = await newDatabase(`template template0 encoding '${encoding}' locale 'C'`);
    await makeTable(db, 'own', { name: 'text', tags: 'text[]' }, [['Émile', ['Été']], ['zed'], ['Alf']]);
    await query('create table other as select name, tags from own');
    expect(await query('show server_encoding')).toEqual([encoding]);
    for (const name of ['own', 'other']) {
      await expectNames(searcher(db, name), [
        ['éTÉ name:éMILE name~MILE', ['Émile']],
        ['~ÉMI -duplicate:name " ｅ\u0301té"', ['Émile']],
        ['忍者 OR name~忍 OR name:ZED', ['zed']],
      ]);
      expect((await searcher(db, name).names('', { sort: { field: 'name', descending: false } }))[0]).toBe('Alf');
    }
  },
);

test("in someone else's table a list of sentences is not tags until the user says so", async () => {
  const { db, query } = await newDatabase();
  const sentence = 'Lie back on a flat bench and lift the bar from the rack with a medium grip.';
  await query(
    `create table t as select 'a' as name, '{chest}'::text[] as tags, array['${sentence}', 'repeat', '${sentence}${sentence}'] as steps`,
  );
  const { call, count } = searcher(db, 't');
  expect([await count('chest'), await count('repeat'), await count('steps:repeat')]).toEqual([1, 0, 1]);
  await call('search.setTagField', { field: 'steps', isTagField: true });
  expect(await count('repeat')).toBe(1);
});

test('a search that finds nothing gets suggestions that find something', async () => {
  const { db } = await newDatabase();
  await makeTable(db, 't', FIELDS, ROWS);
  for (const [query, expected] of [
    ['stratgist awards>1', ['strategist awards>1']],
    ['martial artist', ['"martial artist"']],
    ['batman', ['name~batman']],
    ['dusk', ['steps~dusk']],
    ['name:rook', ['name~rook']],
    ['hacker 100%', ['hacker OR 100%']],
    ['hacker or 100%', ['hacker OR 100%']],
    ['qqqqq', []],
  ]) {
    const suggestions = await searcher(db, 't').call('search.suggestions', { search: { query } });
    const queries = suggestions.slice(0, 1).map((each) => each.query.replace('Strat', 'strat'));
    expect(queries, query).toEqual(expected);
  }
});

test('one search counts the matches in every table, and searches are saved by table', async () => {
  const { db, query } = await newDatabase();
  await makeTable(db, 't', FIELDS, ROWS);
  await query(`create table u (tags text[]); insert into u values ('{hacker}'), ('{Hacker}')`);
  const [t, u] = [searcher(db, 't'), searcher(db, 'u')];
  const everywhere = async (query) =>
    (await t.call('search.everywhere', { search: { query } })).map((each) => each.count ?? each.obstacle);
  expect(await everywhere('hacker')).toEqual([1, 2]);
  expect(await everywhere('awards>1')).toEqual([2, 'u has no field “awards”.']);
  await u.call('search.save', { name: 'Mine', search: { query: 'old' } });
  await u.call('search.save', { name: 'Mine', search: inText('a\0b', { query: 'new' }) });
  expect(await u.call('search.saved')).toEqual([{ name: 'Mine', search: inText('a\0b', { query: 'new' }) }]);
  expect(await t.call('search.saved')).toEqual([]);
  await u.call('search.forget', { name: 'Mine' });
  expect(await u.call('search.saved')).toEqual([]);
});
