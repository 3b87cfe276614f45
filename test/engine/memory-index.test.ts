import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveSearch } from '../../electron/search/query/filter';
import { selectInMemory } from '../../electron/search/query/in-memory';
import { describeTable } from '../../electron/tables/describe';
import { indexesLoaded, keepIndexesInMemory } from '../../electron/tag-index/memory/cache';
import { jsonFromCli } from '../support/cli';
import { newUsedDatabase, silentLog } from '../support/database';
import { importRecords } from '../support/import';
import { inText, makeTable, searcher } from '../support/search';

const TAGS = ['a', 'ab', 'b', 'c d', 'é', 'f'];
const list = fc.option(fc.array(fc.constantFrom(...TAGS, null), { maxLength: 3 }));
const ROWS = fc.sample(fc.tuple(list, list, fc.option(fc.nat(60)), fc.option(fc.constantFrom('x', 'X', 'ü', 'Ü'))), {
  seed: 17,
  numRuns: 60,
});
const TYPES = { tags: 'text[]', also: 'text[]', n: 'bigint', s: 'text' };
const SEARCHES = [
  '',
  'a* -b',
  'tags:é OR also:"c d"',
  '-(a OR f)',
  'new OR b',
  'new -é -f',
  inText('a, c d and f'),
  inText('b é', { query: '-ab' }),
];

async function setUp(settings = {}) {
  keepIndexesInMemory({ log: silentLog, fewestRows: 0, ...settings });
  const database = await newUsedDatabase();
  const { db } = database;
  const table = await makeTable(db, 't', TYPES, ROWS);
  const inMemory = (tx, described) => resolveSearch(tx, described, { query: '-b' }).then(selectInMemory);
  const countInMemory = () =>
    db.read(async (tx) => (await inMemory(tx, await describeTable(tx, table)))?.count ?? null);
  return { ...database, table, inMemory, countInMemory };
}

test('the index in memory answers as SQL does, whoever writes', async () => {
  const { db, url, query, countInMemory } = await setUp();
  const { call, page, count } = searcher(db, 't');
  const answers = (search, by) =>
    Promise.all([
      count(search),
      page(search).then((rows) => rows.map(({ key }) => key)),
      call('search.facets', { search, limit: 4 }),
      call('search.breakdown', { search, of: { name: 'tags', limit: 3 }, by: { name: by, limit: 3 } }),
    ]);
  const row = fc.integer({ min: 1, max: 60 });
  const write = fc.oneof(
    fc.tuple(row, row).map(
      ([a, b]) =>
        () =>
          query(`update t set tags = o.tags from t o where t._row in (${a}, ${b}) and o._row = ${a + b} - t._row`),
    ),
    row.map(
      (a) => () =>
        query(`insert into t (tags, n) values ('{{new,b},{" B",a}}', ${a}); delete from t where _row = ${a}`),
    ),
    row.map((a) => () => query(`update t set n = 99, s = 'y', _row = _row + 1000 where _row = ${a}`)),
    row.map((a) => () => query(`begin; delete from t where _row > ${a}; rollback`)),
    row.map((a) => () => jsonFromCli(['set', 't', 'also', '["new", "f"]', '--where', `_row:${a}..${a + 3}`], { url })),
  );
  expect(await countInMemory()).toBe(null);
  for (const by of ['n', 's']) {
    await indexesLoaded();
    await answers({ query: '' }, by);
  }
  await indexesLoaded();
  for (const [step, change] of fc.sample(write, { seed: 17, numRuns: 14 }).entries()) {
    await change();
    expect(await countInMemory(), 'a small write needs no new load').not.toBe(null);
    const asked = SEARCHES[step % SEARCHES.length];
    const search = typeof asked === 'string' ? { query: asked } : asked;
    const by = ['n', 's', 'also'][step % 3];
    // A term that is no tag leaves the same question to SQL.
    expect(await answers(search, by)).toEqual(
      await answers({ ...search, query: `(${search.query || '_row>0'}) _row>0` }, by),
    );
  }
});

test('SQL answers where the index cannot be known to be right, or does not fit', async () => {
  const { db, table, query, inMemory, countInMemory } = await setUp();
  const truth = async () => Number(await query(`select count(*) from t where ('b' = any(tags || also)) is not true`));
  await countInMemory();
  await indexesLoaded();
  await query(`do $$ begin for i in 1..1200 loop update t set n = i where _row = 1; end loop; end $$`);
  expect(Number(await query('select count(*) from tagwell.row_changes'))).toBeLessThan(1200);
  const many = Array.from({ length: 5000 }, () => ({ tags: ['a'] }));
  for (const statement of [
    'an append, which sets the triggers aside',
    `insert into t (tags) select '{a}' from generate_series(1, 5001)`,
    'alter table t alter n type numeric',
    `truncate t; insert into t (tags) values ('{a}'), ('{b}')`,
  ]) {
    await (statement.startsWith('an append') ? importRecords(db, 't', many, { mode: 'append' }) : query(statement));
    expect(await countInMemory(), statement).toBe(null);
    await indexesLoaded();
    expect(await countInMemory(), statement).toBe(await truth());
  }
  await db.read(async (tx) => {
    const described = await describeTable(tx, table);
    await query(`insert into t (tags) values ('{a}')`);
    expect([await countInMemory(), await inMemory(tx, described)]).toEqual([2, null]);
  });
  expect(await db.write(async (tx) => inMemory(tx, await describeTable(tx, table)))).toBe(null);
  await indexesLoaded();
  keepIndexesInMemory({ log: silentLog, fewestRows: 0, budgetBytes: 100 });
  await countInMemory();
  expect([await indexesLoaded(), await countInMemory()]).toEqual([0, null]);
  keepIndexesInMemory({ log: silentLog, fewestRows: 0 });
  await countInMemory();
  await indexesLoaded();
  await query(`alter table t disable trigger user; delete from t; alter table t enable trigger user`);
  expect([await countInMemory(), await searcher(db, 't').count('-b')]).toEqual([null, 0]);
  await searcher(db, 't').call('search.addIndex');
  expect(await countInMemory()).toBe(null);
  await indexesLoaded();
  expect(await countInMemory()).toBe(0);
});
