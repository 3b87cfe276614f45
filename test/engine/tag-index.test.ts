import { randomBytes } from 'node:crypto';
import { expect, inject, test } from 'vitest';
import { sql } from '../../electron/postgres/sql';
import { filterSql } from '../../electron/search/query/filter';
import { describeTable } from '../../electron/tables/describe';
import { indexTags, makeRoomForTags, unindexField } from '../../electron/tag-index/tag-index';
import { newUsedDatabase, query as queryAt } from '../support/database';
import { makeTable, searcher } from '../support/search';

const COUNTS = 'select tag, sum(delta) from tagwell.tag_counts group by 1 having sum(delta) <> 0 order by 1';
const GIN = `select count(*) from pg_indexes where indexdef like '%USING gin%'`;

async function tagged() {
  const database = await newUsedDatabase();
  const rows = [['1', ['a', 'a', 'b']], ['2', ['b', null]], ['3']];
  const table = await makeTable(database.db, 't', { n: 'bigint', tags: 'text[]' }, rows);
  const reindex = () => database.db.write(async (tx) => indexTags(tx, await describeTable(tx, table)));
  return { ...database, ...searcher(database.db, 't'), table, reindex };
}

test('the dictionary follows every kind of write by another program', async () => {
  const { query, count } = await tagged();
  for (const [statement, counts] of [
    ['select', ['a|1', 'b|2']],
    [`insert into t (tags) values ('{c,c,b}')`, ['a|1', 'b|3', 'c|1']],
    [`update t set tags = '{c}' where n = 1`, ['b|2', 'c|2']],
    [
      `insert into t (_row, tags) values (2, '{{d},{d}}') on conflict (_row) do update set tags = excluded.tags`,
      ['b|1', 'c|2', 'd|1'],
    ],
    ['delete from t where n = 1', ['b|1', 'c|1', 'd|1']],
    [`begin; insert into t (tags) values ('{e}'); rollback`, ['b|1', 'c|1', 'd|1']],
    ['truncate t', []],
  ]) {
    await query(statement);
    expect(await query(COUNTS), statement).toEqual(counts);
    for (const tag of 'abcde') {
      expect([String(await count(tag))]).toEqual(await query('select count(*) from t where $1 = any(tags)', [tag]));
    }
  }
});

test('an update of other fields writes nothing to the dictionary, and many small writes are compacted', async () => {
  const { query, count } = await tagged();
  const size = 'select (select count(*) from tagwell.tag_counts) + (select count(*) from tagwell.tag_stamps)';
  const before = await query(size);
  await query('update t set n = n + 1');
  expect(await query(size)).toEqual(before);
  await query(`insert into t (tags) values ('{b}'); delete from t where 'a' = any(tags)`);
  await query(`insert into t (tags) select array['x' || i] from generate_series(1, 17000) i`);
  expect(await query(size)).toEqual(['17002']);
  expect(await count('b')).toBe(2);
});

test('a role with no rights in the bookkeeping can write the table', async () => {
  const { url, query, count } = await tagged();
  const admin = new URL(inject('postgres').adminUrl);
  admin.pathname = new URL(url).pathname;
  await query('grant insert on t to pg_monitor');
  await queryAt(admin.href, `set role pg_monitor; insert into t values (9, 9, '{guest}')`);
  expect(await count('guest')).toBe(1);
});

test.each([
  ['renames the column', `alter table t rename tags to labels; insert into t (labels) values ('{b}')`, 3],
  [
    'replaces the column',
    `alter table t drop tags; insert into t (n) values (4); alter table t add tags text[] default '{B}'`,
    4,
  ],
  ['rewrites the column', `alter table t alter tags type text[] using '{b}'`, 3],
  ['changes its type', `alter table t alter tags type varchar[]; insert into t (tags) values ('{b}')`, 3],
  [
    'pauses the triggers',
    `alter table t disable trigger user; delete from t where n = 1; alter table t enable trigger user`,
    1,
  ],
])('results stay right when another program %s', async (_, statements, expected) => {
  const { query, count, reindex } = await tagged();
  expect(await count('b')).toBe(2);
  await query(statements);
  expect(await count('b')).toBe(expected);
  await reindex();
  expect(await count('b')).toBe(expected);
});

test('a tag too long for an index costs the index, not the write', async () => {
  const { db, table, query, count, reindex } = await tagged();
  const long = randomBytes(3000).toString('hex');
  await db.write(async (tx) => {
    await makeRoomForTags(tx, table, 'tags', long.length);
    await tx.run(sql`insert into t (tags) values (${[long]})`);
  });
  await reindex();
  expect([await query(GIN), await count(long)]).toEqual([['0'], 1]);
  await db.write(async (tx) => {
    await tx.run(sql`delete from t where n is null`);
    await indexTags(tx, table);
  });
  expect([await count(long), await count('b')]).toEqual([0, 2]);
  await query('truncate t');
  await reindex();
  await reindex();
  expect(await query(GIN)).toEqual(['1']);
});

test('a field stops and starts being tags, and can be retyped', async () => {
  const { db, table, call, query, count } = await tagged();
  await call('search.setTagField', { field: 'tags', isTagField: false });
  expect([await count('b'), await count('tags:b'), await query(COUNTS), await query(GIN)]).toEqual([0, 2, [], ['0']]);
  await query(`insert into t (tags) values ('{b}')`);
  await call('search.setTagField', { field: 'tags', isTagField: true });
  expect([await count('b'), await query(GIN)]).toEqual([3, ['1']]);
  await expect(call('search.setTagField', { field: 'n', isTagField: true })).rejects.toThrow(/not a list/);
  await db.write(async (tx) => {
    await unindexField(tx, table, 'tags');
    await tx.run(sql`alter table t alter tags type text`);
    await indexTags(tx, await describeTable(tx, table));
  });
  expect([await count('b'), await query(COUNTS)]).toEqual([0, []]);
});

test("an index for someone else's table is offered, and used once it is accepted", async () => {
  const { db, query } = await newUsedDatabase();
  await query(`create table t as select i, array['Tag' || i, case i when 7 then 'Straße' when 8 then E' tag12\\t' when 9 then 'ｔａｇ12' end]::varchar[] as tags
    from generate_series(1, 10000) i; analyze t`);
  const { call, names } = searcher(db, 't');
  await call('search.setTagField', { field: 'tags', isTagField: true });
  expect([await call('search.indexOffer'), await query(GIN)]).toEqual([['tags'], ['0']]);
  const [id] = await query('select id from tagwell.tables');
  await query(`create index tagwell_${id}_tags_released on t using gin (tagwell.tag_keys(tags::text[]))`);
  expect([await call('search.indexOffer'), await names('tag12')]).toEqual([['tags'], ['8', '9', '12']]);
  await call('search.addIndex');
  expect([await call('search.indexOffer'), await query(GIN)]).toEqual([[], ['1']]);
  expect([await names('TAG12'), await names('strasse')]).toEqual([['8', '9', '12'], ['7']]);
  const plan = await db.read(async (tx) => {
    const found = await filterSql(tx, await describeTable(tx, { schema: 'public', name: 't' }), { query: 'tag12' });
    return tx.rows(sql`explain select from t where ${found}`);
  });
  expect(JSON.stringify(plan)).toMatch(/Index Scan on tagwell_/);
  expect(await query(`select count(*) from pg_trigger where tgrelid = 't'::regclass`)).toEqual(['0']);
});
