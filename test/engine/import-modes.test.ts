import { expect, test } from 'vitest';
import { mendRecord } from '../../electron/import/mend';
import { previewImport } from '../../electron/import/prepare';
import { localReader } from '../../electron/import/reader';
import { runImport } from '../../electron/import/run';
import { runCli } from '../support/cli';
import { newUsedDatabase } from '../support/database';
import { importRecords, previewRecords, writeInput } from '../support/import';
import { importedTable } from '../support/updates';

const PROBLEMS = 'select row_key, field, original, reason from tagwell.problems where is_open order by id';
const TYPE = `select format_type(atttypid, null) from pg_attribute where attrelid = 't'::regclass and attname = 'f'`;
const merge = { mode: 'merge', key: 'id' };

test('a merge changes what is named, adds what is new, and is undone whole', async () => {
  const { db, url, query } = await newUsedDatabase();
  const home = { city: 'Oslo', zip: '0150' };
  await importRecords(
    db,
    't',
    [1, 2, 3].map((id) => ({ id, n: 5, home })),
  );
  const before = await query('select * from t order by _row');
  const records = [
    { id: 1, n: null },
    { id: 2, home: null },
    { id: 3, n: 5 },
    { id: 4, home: { city: 'Rome' }, extra: true },
  ];
  expect(await importRecords(db, 't', records, merge)).toMatchObject({ added: 1, changed: 2, problems: 0 });
  expect(await query('select * from t order by _row')).toEqual([
    '1|1|NULL|Oslo|0150|NULL',
    '2|2|5|NULL|NULL|NULL',
    '3|3|5|Oslo|0150|NULL',
    '4|4|NULL|Rome|NULL|t',
  ]);
  await runCli(['undo', 't'], { url });
  expect(await query('select * from t order by _row')).toEqual(before);
});

test('a record that could go to no one row is set aside', async () => {
  const { db, query } = await newUsedDatabase();
  await importRecords(db, 't', [
    { id: 1, n: 0 },
    { id: 2, n: 0 },
    { id: 2, n: 0 },
  ]);
  await importRecords(db, 't', [{ n: 7 }, { id: 1, n: 8 }, { id: 1, n: 9 }, { id: 2, n: 10 }], merge);
  expect(await query('select n from t order by _row')).toEqual(['9', '0', '0']);
  expect(await query(PROBLEMS)).toEqual([
    'NULL|NULL|{"n":7}|The record has no usable id to merge by',
    expect.stringContaining('{"id":1,"n":8}|A later record'),
    expect.stringContaining('{"id":2,"n":10}|Several rows'),
  ]);
  await expect(importRecords(db, 't', [{ id: 1 }], { mode: 'merge', key: 'nope' })).rejects.toThrow(
    'not a field of both',
  );
});

test("a merge replaces a cell's problem by the file's new value or new problem", async () => {
  const { db, query } = await newUsedDatabase();
  const fields = { n: { type: 'bigint' } };
  await importRecords(
    db,
    't',
    [
      { id: 1, n: 'one' },
      { id: 2, n: 'two' },
      { id: 3, n: 'three' },
    ],
    { fields },
  );
  await importRecords(db, 't', [{ id: 2, n: 'deux' }, { id: 1, n: 1 }, { id: 3 }], merge);
  expect(await query(PROBLEMS)).toEqual(['3|n|"three"|is not a whole number', '2|n|"deux"|is not a whole number']);
});

test.each([
  [[1], [1.5], 'numeric', ['1', '1.5']],
  [[1], ['many'], 'text', ['1', 'many']],
  [Array(9).fill(1), ['many'], 'bigint', ['1', 'NULL']],
  [['a'], [['b', 'c']], 'text[]', ['{a}', '{b,c}']],
  [['a'], [2], 'text', ['a', '2']],
  [[1], [{ a: 1 }], 'jsonb', ['1', '{"a": 1}']],
  [[null], [2], 'bigint', ['NULL', '2']],
  [['2024-01-01'], ['2024-01-02T10:00'], 'timestamp without time zone', ['2024-01-01 00:00:00', '2024-01-02 10:00:00']],
  [
    ['2024-01-01T10:00'],
    ['2024-01-02T10:00+01:00'],
    'timestamp without time zone',
    ['2024-01-01 10:00:00', '2024-01-02 09:00:00'],
  ],
])('%j and then %j give %s', async (first, second, type, lastTwo) => {
  const { db, url, query } = await newUsedDatabase();
  await importRecords(
    db,
    't',
    first.map((f) => ({ f })),
  );
  const before = [await query(TYPE), await query('select * from t order by _row')];
  await importRecords(
    db,
    't',
    second.map((f) => ({ f })),
    { mode: 'append' },
  );
  expect([await query(TYPE), (await query('select f from t order by _row')).slice(-2)]).toEqual([[type], lastTwo]);
  await runCli(['undo', 't'], { url });
  expect([await query(TYPE), await query('select * from t order by _row')]).toEqual(before);
});

test('a replace numbers its rows from 1, and later rows follow on', async () => {
  const { db, query } = await newUsedDatabase();
  await importRecords(db, 't', [{ f: 1 }, { f: 2 }, { f: 3 }]);
  expect(await importRecords(db, 't', [{ f: true }], { mode: 'replace' })).toMatchObject({ added: 1, removed: 3 });
  await query('insert into t (f) values (false)');
  await importRecords(db, 't', [{ f: null }], { mode: 'append' });
  expect(await query('select * from t order by _row')).toEqual(['1|t', '4|f', '5|NULL']);
});

test("next week's file needs no choices, and the same file gets a warning", async () => {
  const { db, url, query } = await newUsedDatabase();
  const tools = { db, reader: localReader };
  const week = (name, id) => [writeInput({ data: [{ x: 1 }], sold: [{ id, teams: 'a, b', secret: 1 }] }, name)];
  const fields = { teams: { column: 'squads', conversion: { kind: 'split', delimiter: ',' } }, secret: { skip: true } };
  await runImport(tools, [{ files: week('sales-2024-01.json', 1), table: 'sales', records: 'sold', fields }]);
  await runImport(tools, [{ files: week('sales-2024-02.json', 2), ...merge }]);
  const third = { files: week('sales-2024-03.json', 3) };
  expect(await previewImport(tools, third)).toMatchObject({ table: 'sales', mode: 'merge', key: 'id', warnings: [] });
  await runImport(tools, [third]);
  expect(await query('select * from sales order by _row')).toEqual(['1|1|{a,b}', '2|2|{a,b}', '3|3|{a,b}']);
  expect((await previewImport(tools, third)).warnings).toEqual([
    expect.stringContaining('already imported into sales'),
  ]);
  await runCli(['undo', 'sales'], { url });
  expect((await previewImport(tools, third)).warnings).toEqual([]);
});

test('a field keeps its export when later files nest it differently', async () => {
  const { db, url } = await newUsedDatabase();
  const records = [{ home: { city: 'Oslo' } }, { home: 'unlisted' }, { home: null }];
  for (const record of records) await importRecords(db, 't', [record], { mode: 'append' });
  expect((await runCli(['export', 't'], { url })).json()).toEqual(records);
});

test('a mended line is loaded, and a text that is still broken changes nothing', async () => {
  const { db, url, query } = await newUsedDatabase();
  await importRecords(db, 't', '{"n":1}\n{"n":2\n');
  const [problem] = await query('select id from tagwell.problems');
  const mend = (text) =>
    mendRecord({ db, reader: localReader }, { schema: 'public', name: 't' }, Number(problem), text);
  await expect(mend('{"n" 2}')).rejects.toThrow('line 1, column 6');
  expect(await mend('{"n":2}')).toMatchObject({ added: 1 });
  expect([await query('select n from t order by _row'), await query(PROBLEMS)]).toEqual([['1', '2'], []]);
  await expect(mend('{"n":2}')).rejects.toMatchObject({ kind: 'changed' });
  await runCli(['undo', 't'], { url });
  expect(await query('select count(*) from t union all select count(*) from tagwell.problems where is_open')).toEqual([
    '1',
    '1',
  ]);
});

test('a file of one record that holds a list is a record if the table says so, and otherwise an envelope', async () => {
  const { db, query } = await newUsedDatabase();
  const order = (id) => ({ id, items: [{ sku: 1 }, { sku: 2 }] });
  await importRecords(db, 't', [order(1)]);
  expect(await importRecords(db, 't', order(2), { mode: 'append' })).toMatchObject({ added: 1, notices: [] });
  await importRecords(db, 't', { total: 2, items: [order(3), order(4)] }, { mode: 'append' });
  expect(await query('select id, jsonb_array_length(items) from t order by _row')).toEqual([
    '1|2',
    '2|2',
    '3|2',
    '4|2',
  ]);
});

test('previews count the stored values again once rows have changed', async () => {
  const { db, query } = await newUsedDatabase();
  await importRecords(db, 't', [{ f: 'a' }]);
  const preview = () => previewRecords(db, [{ f: 1 }, { f: true }], { table: 't' });
  expect((await preview()).notices).toEqual([
    'f is a text field, so 1 number and 1 yes/no value in it are kept as text.',
  ]);
  const type = async () => (await previewRecords(db, [{ f: 1 }], { table: 't' })).fields[0].type;
  expect(await type()).toBe('text');
  await query('update t set f = null');
  expect(await type()).toBe('bigint');
});

test('a large append keeps no images until it is undone, counts its tags, and notices what others changed', async () => {
  const t = await importedTable([{ n: 0, tags: ['a'] }]);
  const many = Array.from({ length: 5000 }, (_, n) => ({ n, tags: n % 2 ? ['a'] : ['b', 'b'] }));
  await t.update(many, { mode: 'append' });
  await t.query(`insert into t (tags) values ('{b}')`);
  const counts = () =>
    t.query('select tag, sum(delta) from tagwell.tag_counts group by 1 having sum(delta) > 0 order by 1');
  expect([await counts(), await t.query('select count(*) from tagwell.history_rows')]).toEqual([
    ['a|2501', 'b|2501'],
    ['0'],
  ]);

  await t.query('update t set n = 5 - n where _row in (4, 5)');
  await expect(t.undo()).rejects.toMatchObject({ kind: 'changed', message: expect.stringContaining('changed n in') });
  await t.query('update t set n = 5 - n where _row in (4, 5); alter table t rename n to m');
  await t.undo();
  expect(await counts()).toEqual(['a|1', 'b|1']);
  await t.redo();
  expect(await t.query('select count(*), sum(m) from t')).toEqual(['5002|12497500']);
});
