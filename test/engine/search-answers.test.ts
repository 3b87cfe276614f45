import { expect, test } from 'vitest';
import { renameFieldInSavedSearches } from '../../electron/search/query/saved';
import { jsonFromCli, runCli } from '../support/cli';
import { newUsedDatabase } from '../support/database';
import { makeTable, searcher } from '../support/search';

const TYPES = { title: 'text', year: 'bigint', tags: 'text[]', n: 'text', day: 'text', odd: 'text', j: 'jsonb' };
const ROWS = [
  ['Bad Boys', '2020', ['action'], '-0.03', '1990-03-26', '26/03/1990', '[{"v": 20, "who": {"name": "Ann"}}]'],
  ['Calm', '2020', ['comedy', 'lower back'], '-1.68', '1985-11-02', '02/11/1985', '[{"v": 3, "note": "a bad boy"}]'],
  ['bad boys', '2023', ['action', 'Comedy'], '2', 'n/a', null, '[7, 9007199254740993.0]'],
  [null, null, [], null, null, null, null],
  [null, '9007199254740993', null, null, null, null, null],
];

async function films() {
  const database = await newUsedDatabase();
  const table = await makeTable(database.db, 't', TYPES, ROWS);
  return { ...database, ...searcher(database.db, 't'), table };
}

test('a doubtful query keeps its result and gets a warning with its remedy', async () => {
  const { call, count, url, query } = await films();
  const warnings = (text) => call('search.warnings', { search: { query: text } });
  for (const [text, warning] of [
    ['n<-1', { message: /n holds text/, retype: { field: 'n', type: 'numeric', fit: true } }],
    ['n:1..5 n>0', { retype: { type: 'numeric' } }],
    ['-day<1989', { message: /not as dates/, retype: { type: 'date', fit: true } }],
    ['day:1990', { retype: { type: 'date', fit: true } }],
    ['odd>1989-01-01', { retype: { type: 'date', fit: false } }],
    ['action j>18', { message: /no plain numbers/, query: 'action j.v>18' }],
    ['j.who.name>18', { message: /holds no numbers/, query: 'j.v>18' }],
    ['title:unknown', { query: 'title:null' }],
    ['tags:unknown', { query: 'tags:null' }],
    ['j.name:Ann', { query: 'j.who.name:Ann' }],
    ['j.zzzzz:1', { remedy: /j\.v/ }],
    ['year:2023..2020', { query: 'year:2020..2023' }],
  ]) {
    expect(await warnings(text), text).toMatchObject([warning]);
  }
  expect(
    await warnings('title>b n:2 title:"unknown" j.v>18 j[]>8 year:2020..2023 year:unknown ~1 duplicate:n'),
  ).toEqual([]);
  expect([await count('n<-1'), await count('j>18'), await count('j[]>9007199254740992')]).toEqual([1, 0, 1]);
  const { code, stdout, stderr } = await runCli(['search', 't', 'n<-1', '--count'], { url });
  expect([code, stdout]).toEqual([0, '1\n']);
  expect(stderr).toMatch(/Warning: n holds text.*tagwell fix t n type numeric\n/);
  await query(`create type state as enum ('unknown', 'fine'); create table u (s state, id uuid, n text, duplicate text);
    insert into u values ('unknown', null, '1', 'n'), (null, null, '1', 'no'), (null, gen_random_uuid(), '2', null)`);
  const inOther = (text) => runCli(['search', 'u', text, '--count'], { url });
  expect((await inOther('s:unknown id:unknown duplicate:n')).stdout).toBe('1\n');
  expect((await inOther('n>1')).stderr).toMatch(/cannot change the types of u/);
});

test('typed words are read as tags or text, and the fields that hold a text are named', async () => {
  const { call, names, count, db, table, query, url } = await films();
  const read = async (draft) => (await call('search.read', { draft, isTyping: true })).query;
  expect([await read('lower ba'), await read('tags:lower back'), await read('ann')]).toEqual([
    '"lower ba"*',
    'tags:"lower back"',
    '~ann',
  ]);
  expect(await call('search.foundIn', { search: { query: '~"bad boy"' } })).toEqual([
    { name: 'title', field: 'title' },
    { name: 'j.note', field: 'j' },
  ]);
  expect([await count('title ~boy'), await count('comedy ~boy'), await count('-title ~boy')]).toEqual([2, 2, 3]);
  expect(await names('duplicate:title OR comedy')).toEqual(['Bad Boys', 'Calm', 'bad boys']);
  await query(`insert into t (title) values ('CALM')`);
  expect(await names('duplicate:title')).toEqual(['Bad Boys', 'bad boys', 'Calm', 'CALM']);
  expect(await names('title:known', { except: ['1'], offset: 1 })).toEqual(['bad boys', 'CALM']);
  expect(await call('search.count', { search: { query: 'action' }, only: ['1', '2'] })).toBe(1);
  expect(await call('search.values', { search: { query: '' }, field: 'tags', limit: 5, containing: 'BACK' })).toEqual({
    bars: [{ label: 'lower back', query: 'tags:"lower back"', count: 1 }],
    distinct: 1,
  });
  expect((await call('search.paths')).map(({ name, kind }) => `${name} ${kind}`)).toEqual([
    'j.v number',
    'j.who.name text',
    'j.note text',
    'j[] number',
  ]);
  expect(await call('search.outline')).toEqual({ categories: [], measures: ['year'], numbersAsText: ['n'] });
  await jsonFromCli(['set', 't', 'year', '1999', '--where', 'lower* OR year:2023'], { url });
  const corrected = ['corrected:year', 'corrected:*', 'corrected:title,n', '-corrected:year', 'conflict:*'];
  expect(await Promise.all(corrected.map(count))).toEqual([2, 2, 0, 4, 0]);
  await call('search.save', { name: 'Big', search: { query: 'j.v>18 j' } });
  await db.write((tx) => renameFieldInSavedSearches(tx, table, 'j', 'My list'));
  expect(await call('search.saved')).toEqual([{ name: 'Big', search: { query: '"My list.v">18 j' } }]);
});

test('breakdown counts by one field or two, with unknown and other as groups of their own', async () => {
  const { url, query } = await films();
  const breakdown = (...args) => jsonFromCli(['breakdown', ...args], { url });
  expect(await breakdown('t', 'tags', 'year', '--where', 'action')).toEqual([
    { value: 'action', by: 2020, count: 1 },
    { value: 'action', by: 2023, count: 1 },
    { value: expect.stringMatching(/comedy/i), by: 2023, count: 1 },
  ]);
  expect(await breakdown('t', 'title', '--limit', '1')).toEqual([
    { value: 'Bad Boys', count: 2 },
    { value: null, count: 2 },
    { value: 'other', valueIsOther: true, count: 1 },
  ]);
  expect((await runCli(['--json', 'breakdown', 't', 'year'], { url })).stdout).toContain('"value": 9007199254740993,');
  const { stdout, stderr } = await runCli(['breakdown', 't', 'tags'], { url });
  expect(stdout).toMatch(/^tags +rows\n(.*\n){3}no tags +1\nunknown +1\nall +5\n$/);
  expect(stderr).toMatch(/counts under each/);
  expect((await runCli(['breakdown', 't', 'j.who'], { url })).stderr).toMatch(/no.* plain value.*\n.*j\.who\.name/i);
  expect((await runCli(['breakdown', 't', 'yaer'], { url })).stderr).toMatch(/has no field/);
  await query(`create table u as select 1900 + i as year, '1899-12-31'::date + i * 400 as day, (i / 7.0)::real as f,
      '2020-03-08 09:00Z'::timestamptz + i * interval '1 min' as at from generate_series(1, 50) i;
    insert into u values (null, 'infinity', 'NaN', null)`);
  const first = async (...args) => (await breakdown('u', ...args))[0];
  expect(await first('year')).toEqual({ value: '1905 to 1909', count: 5 });
  expect(await first('year', '--step', 'value')).toEqual({ value: 1901, count: 1 });
  expect(await first('day')).toEqual({ value: '1900 to 1909', count: 9 });
  expect(await first('at')).toEqual({ value: 'from 2020-03-08 09:05:00', count: 5 });
  expect((await breakdown('u', 'f')).at(-1)).toEqual({ value: 'other', valueIsOther: true, count: 1 });
  expect((await runCli(['breakdown', 'u', 'day', '--step', 'day'], { url })).stderr).toMatch(/longer step/);
});
