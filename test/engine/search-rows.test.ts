import { expect, test } from 'vitest';
import { newUsedDatabase } from '../support/database';
import { addProblem, makeTable, searcher } from '../support/search';

const ALL = { query: '' };
const by = (field, descending = false) => ({ sort: { field, descending } });

test('rows sort as a person expects, with unknown last and ties in row order', async () => {
  const { db } = await newUsedDatabase();
  const rows = [
    ['b', '10'],
    [null, '9'],
    ['item 10', null],
    ['Émile', '9'],
    ['item 2', '-1'],
    ['A', '9'],
  ];
  await makeTable(db, 't', { name: 'text', n: 'bigint' }, rows);
  const { names } = searcher(db, 't');
  expect(await names('', by('name'))).toEqual(['A', 'b', 'Émile', 'item 2', 'item 10', null]);
  expect(await names('', by('name', true))).toEqual(['item 10', 'item 2', 'Émile', 'b', 'A', null]);
  expect(await names('', by('n', true))).toEqual(['b', null, 'Émile', 'A', 'item 2', 'item 10']);
});

test('pages are right at the far end, and for common, late, rare and many tags', async () => {
  const { db, query } = await newUsedDatabase();
  await makeTable(db, 't', { n: 'bigint', s: 'text', tags: 'text[]' }, []);
  await query(`insert into t (n, s, tags) select nullif(i % 7, 0), nullif(i * 7919 % 9973, 5)::text, array['r' || i % 2000]
      || case when i % 2 = 0 then '{even}'::text[] end || case when i > 45000 then '{late}'::text[] end
    from generate_series(1, 60000) i; analyze t`);
  for (const [search, where, order, request] of [
    ['', 'true', '_row', { offset: 59_990 }],
    ['', 'true', '_row', { offset: 60_000 }],
    ['', 'true', 'n desc nulls last, _row', { offset: 51_420, ...by('n', true) }],
    ['', 'true', 'n desc nulls last, _row', { offset: 29_990, ...by('n', true) }],
    ['', 'true', 'n desc nulls last, _row', { offset: 42_850, ...by('n', true) }],
    ['', 'true', '_row', { offset: 30_000 }],
    ['', 'true', 's::integer nulls last, _row', { offset: 31_000, ...by('s') }],
    ['even', '_row % 2 = 0', 's::integer desc nulls last, _row', { offset: 12_000, ...by('s', true) }],
    ['even', `'even' = any(tags)`, '_row', { offset: 40 }],
    ['late', `'late' = any(tags)`, '_row', { offset: 0 }],
    ['r7', `'r7' = any(tags)`, '_row', { offset: 20 }],
    ['r1* even', `tags[1] like 'r1%' and _row % 2 = 0`, '_row', { offset: 0 }],
    ['r2* OR r7', `tags[1] like 'r2%' or tags[1] = 'r7'`, '_row', { offset: 3000 }],
  ]) {
    const expected = await query(
      `select _row from t where ${where} order by ${order} offset ${request.offset} limit 20`,
    );
    const rows = await searcher(db, 't').page(search, { ...request, limit: 20 });
    expect(
      rows.map(({ key }) => key),
      search,
    ).toEqual(expected);
  }
  const middle = () => searcher(db, 't').page('', { offset: 30_000, limit: 2, ...by('n') });
  const [, second] = await middle();
  await query('delete from t where _row = 1');
  expect((await middle())[0]).toEqual(second);
});

test('facets count a row once, also when it comes to repeat a tag', async () => {
  const { db, query } = await newUsedDatabase();
  await makeTable(db, 't', { n: 'bigint', tags: 'text[]' }, [
    ['1', ['a', 'b']],
    ['2', ['a']],
    ['3', ['c']],
  ]);
  const facets = () => searcher(db, 't').call('search.facets', { search: { query: 'n<3' }, limit: 1 });
  const expected = [{ field: 'tags', tags: [{ tag: 'a', count: 2 }], distinct: 2 }];
  expect(await facets()).toEqual(expected);
  await query(`update t set tags = '{a,a}' where n = 2`);
  expect(await facets()).toEqual(expected);
});

async function withGaps() {
  const { db, query } = await newUsedDatabase();
  const rows = [
    ['a', null, null],
    ['b', '1', ['x', 'Y']],
    ['c', null, ['y']],
    ['d', '2', null],
    ['e', null, ['y']],
  ];
  const table = await makeTable(db, 't', { name: 'text', n: 'bigint', tags: 'text[]' }, rows);
  await addProblem(query, table, '3', 'n', '"twelve"');
  await addProblem(query, table, '4', 'tags');
  await addProblem(query, table, null, null);
  return { ...searcher(db, 't'), query };
}

test('a row comes with its problems and matched tags, and the parts of a field add up', async () => {
  const { page, call, query } = await withGaps();
  const problem = { id: 1, original: '"twelve"', reason: 'does not fit', file: 'a.json', line: 7 };
  expect(await page('y -name:e')).toEqual([
    { key: '2', cells: ['b', '1', ['x', 'Y']], problems: {}, corrections: {}, matchedTags: ['Y'] },
    { key: '3', cells: ['c', null, ['y']], problems: { n: problem }, corrections: {}, matchedTags: ['y'] },
  ]);
  const parts = async (search) => (await call('search.completeness', { search })).n;
  expect(await parts(ALL)).toEqual({ known: 2, unknown: 2, problems: 1 });
  expect(await parts({ query: '-y' })).toEqual({ known: 1, unknown: 1, problems: 0 });
  await query('update t set n = 12 where _row = 3');
  expect(await parts(ALL)).toEqual({ known: 3, unknown: 2, problems: 0 });
  expect((await page('name:c'))[0].problems).toEqual({});
});

test('the next gap follows the order of the grid and wraps round', async () => {
  const { call } = await withGaps();
  for (const [request, expected] of [
    [{ part: 'problems' }, [2, '3', 'n']],
    [{ part: 'problems', after: { row: '3', field: 'n' } }, [3, '4', 'tags']],
    [{ part: 'problems', after: { row: '4', field: 'tags' } }, [2, '3', 'n']],
    [{ part: 'problems', field: 'name' }, null],
    [{ part: 'unknown', after: { row: '1', field: 'n' } }, [0, '1', 'tags']],
    [{ part: 'unknown', field: 'n', after: { row: '1', field: 'n' } }, [4, '5', 'n']],
    [{ part: 'unknown', field: 'n', ...by('name', true), after: { row: '5', field: 'n' } }, [4, '1', 'n']],
    [{ part: 'unknown', field: 'n', ...by('n', true), after: { row: '2', field: 'n' } }, [2, '1', 'n']],
    [{ part: 'unknown', field: 'n', search: { query: 'n:null' }, after: { row: '2', field: 'n' } }, [2, '5', 'n']],
    [{ part: 'unknown', field: 'n', after: { row: '99', field: 'n' } }, [0, '1', 'n']],
  ]) {
    const gap = await call('search.nextGap', { search: ALL, sort: null, ...request });
    expect(gap && Object.values(gap), JSON.stringify(request)).toEqual(expected);
  }
});

test('every bar of a profile counts the rows that its query finds', async () => {
  const { db, query } = await newUsedDatabase();
  await query(`create table t as select i as id, (i - 20) * 3 as n, (i / 7.0)::real as f, 9223372036854775807 - i as big,
      '2020-03-01Z'::timestamptz + i * interval '31 hours' as days, '2020-03-08 09:00Z'::timestamptz + i * interval '7 min' as hours,
      '1900-01-01'::timestamp + i * interval '900 days' as years, '2020-01-31'::date + i * 9 as d,
      'kind ' || i % 3 as s, i % 4 = 0 as b, array['t' || i % 2] as tags, 5 as same, null::int as never
    from generate_series(1, 50) i; insert into t (id, f, d) values (51, 'Infinity', '-infinity')`);
  const search = searcher(db, 't');
  const zone = 'America/Los_Angeles';
  const profileOf = (field, text = '') => search.call('search.profile', { search: { query: text, zone }, field });
  for (const field of ['n', 'f', 'big', 'days', 'hours', 'years', 'd', 's', 'b', 'tags']) {
    const { kind, bars, parts } = await profileOf(field);
    expect(kind).toBe(['s', 'b', 'tags'].includes(field) ? 'values' : 'histogram');
    expect(bars.reduce((sum, bar) => sum + bar.count, 0)).toBe(parts.known);
    expect(bars.length).toBeLessThan(19);
    for (const bar of bars) expect(await search.count({ query: bar.query, zone }), bar.query).toBe(bar.count);
  }
  const { bars, least, greatest } = await profileOf('n', 'n>=0');
  expect([least, greatest, bars[1]]).toEqual(['0', '90', { label: '10 to under 20', count: 3, query: 'n>=10 n<20' }]);
  expect(await profileOf('same')).toMatchObject({ kind: 'values', bars: [{ label: '5', count: 50 }] });
  expect(await profileOf('never')).toMatchObject({ bars: [], parts: { known: 0, unknown: 51 } });
});

test('completion puts the typed tag first, then the commonest, and counts each row once', async () => {
  const { db } = await newUsedDatabase();
  const rows = [[['artist', 'Artist'], ['artist']], [['artist', 'martial art']], [['art', 'party']]];
  await makeTable(db, 't', { tags: 'text[]', also: 'text[]' }, rows);
  const complete = async (input) =>
    (await searcher(db, 't').call('search.tags', input)).map(({ tag, count }) => `${tag} ${count}`);
  expect(await complete({ prefix: 'ART' })).toEqual(['art 1', 'artist 2', 'martial art 1']);
  expect(await complete({ prefix: '', limit: 2 })).toEqual(['artist 2', 'art 1']);
  expect(await complete({ prefix: 'a', field: 'also' })).toEqual(['artist 1']);
});
