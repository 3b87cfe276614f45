import { expect, test } from 'vitest';
import { ALL_ROWS, createOwnTable, ownTable } from '../support/corrections';
import { newUsedDatabase } from '../support/database';

const replace = (find, replacement, match = 'part', matchCase = false) => ({
  kind: 'replace',
  find,
  replacement,
  match,
  matchCase,
});
const retype = (type, zone = 'UTC') => ({ kind: 'retype', type, zone, delimiter: ',' });
const merge = (tags, into) => ({ kind: 'merge-tags', merges: [{ tags, into }] });
const literal = (text) => (text === null ? 'null' : `'${text}'`);

const FIXES = [
  ['bigint', [null, '0'], { kind: 'fill', value: '7' }, ['7', '0']],
  ['text[]', [null, '{a}'], { kind: 'fill', value: [] }, ['{}', '{a}']],
  ['numeric', ['0.0', '-99', '1'], { kind: 'placeholders', values: ['0', '-99'] }, [null, null, '1']],
  ['text', ['', 'N/A', 'n/a'], { kind: 'placeholders', values: ['', 'N/A'] }, [null, null, 'n/a']],
  ['text[]', ['{}', '{a}'], { kind: 'placeholders', values: [[]] }, [null, '{a}']],
  ['text', ['a.b.c', 'axb', null], replace('.', '\\1&$1'), ['a\\1&$1b\\1&$1c', 'axb', null]],
  ['text', ['ÉCOLE', 'école'], replace('éc', 'x'), ['xOLE', 'xole']],
  ['text', ['Ab', 'ab'], replace('a', '', 'part', true), ['Ab', 'b']],
  ['text', ['NY', 'NYC'], replace('ny', 'New York', 'whole'), ['New York', 'NYC']],
  ['text', ['12 kg', '3 kgs'], replace('(\\d+) kg\\b', '$$$1', 'pattern'), ['$12', '3 kgs']],
  ['text[]', ['{a-b,ab,-,z,z,NULL}'], replace('-', ''), ['{ab,z,z,NULL}']],
  ['text', ['\u00a0 a  b\t\n', ' '], { kind: 'trim', collapse: false }, ['a  b', '']],
  ['text[]', ['{" a \t b","a b"}'], { kind: 'trim', collapse: true }, ['{"a b"}']],
  [
    'text[]',
    ['{b}', '{}', null, '{a,b}', '{NULL}'],
    { kind: 'add-tags', tags: ['a', 'b'] },
    ['{b,a}', '{a,b}', '{a,b}', '{a,b}', '{NULL,a,b}'],
  ],
  ['text[]', ['{a,b,a}', '{a}', null], { kind: 'remove-tags', tags: ['a'] }, ['{b}', '{}', null]],
  ['text[]', ['{x,A,y,a}', '{a,a}', '{__proto__}'], merge(['A', 'a', '__proto__'], 'a'), ['{x,a,y}', '{a,a}', '{a}']],
  [
    'text[]',
    ['{t7,t150}', '{u}'],
    merge(
      Array.from({ length: 200 }, (_, index) => `t${index}`),
      't',
    ),
    ['{t}', '{u}'],
  ],
  ['text', [' 12 ', '9223372036854775807', null], retype('bigint'), ['12', '9223372036854775807', null]],
  ['timestamp', ['2022-03-26 13:00:00'], retype('timestamptz', 'America/Los_Angeles'), ['2022-03-26 20:00:00+00']],
  ['text', ['a, b', ''], retype('text[]'), ['{a,b}', '{}']],
];

test('each fix changes what its preview counted, and is undone exactly', async () => {
  const database = await newUsedDatabase();
  for (const [index, [type, before, fix, after]] of FIXES.entries()) {
    const t = await createOwnTable(database, `t${index}`, { v: type }, before.map(literal));
    const shown = (cells) => cells.map((cell) => cell ?? 'NULL');
    const { count, sample, fingerprint } = await t.preview('v', fix);
    const entry = await t.apply({ field: 'v', ...fix }, { fingerprint });
    expect(await t.column('v'), JSON.stringify(fix)).toEqual(shown(after));
    expect(entry.rowCount).toBe(count);
    const { cells } = await t.call('history.details', { entry: entry.id, limit: 10 });
    expect(sample).toMatchObject(cells);
    await t.undo();
    expect(await t.column('v')).toEqual(shown(before));
  }
});

test('a fix keeps to the selected rows or the search, and a fill leaves problems alone', async () => {
  const t = await ownTable(
    { n: 'bigint', s: 'text' },
    ["null, 'a'", "null, 'b'", "null, 'b'", "null, 'c'"],
    [[3, 'n', '"x"']],
  );
  await t.fix('n', { kind: 'fill', value: '1' }, { keys: ['1'] });
  expect(await t.fix('n', { kind: 'fill', value: '2' }, { search: { query: 's:b' } })).toMatchObject({
    description: 'Filled unknown n with 2 in 1 row',
  });
  expect(await t.column('n')).toEqual(['1', '2', 'NULL', 'NULL']);
  expect(await t.problems()).toHaveLength(1);
});

test('a fix stops if its rows are no longer those of the preview', async () => {
  const t = await ownTable({ n: 'bigint' }, ['1', '2']);
  const request = { operation: { kind: 'set', field: 'n', value: '0' } };
  const { fingerprint } = await t.call('operation.preview', request);
  await t.query('update t set n = 3 where n = 2');
  await expect(t.call('operation.apply', { ...request, fingerprint })).rejects.toMatchObject({ kind: 'changed' });
  expect(await t.column('n')).toEqual(['1', '3']);
});

test('filling from another field converts what fits and never rounds', async () => {
  const t = await ownTable({ n: 'bigint', m: 'bigint', x: 'numeric' }, ['null, 5, 1.0', 'null, null, 1.5', '9, 5, 2']);
  const from = (source) => ({ kind: 'fill-from', source, zone: 'UTC' });
  expect(await t.preview('n', from('x'))).toMatchObject({ count: 1, misfits: 1 });
  await t.fix('n', from('x'));
  expect(await t.column('n')).toEqual(['1', 'NULL', '9']);
  await t.undo();
  await t.fix('n', from('m'));
  expect(await t.column('n')).toEqual(['5', 'NULL', '9']);
});

test('a change of type keeps misfits as problems, and gives open problems another try', async () => {
  const t = await ownTable(
    { v: 'bigint' },
    ['1', '25', 'null', 'null'],
    [
      [3, 'v', '"yes"'],
      [4, 'v', '1.50'],
    ],
  );
  const before = await t.problems();
  expect(await t.preview('v', retype('boolean'))).toMatchObject({ count: 2, misfits: 2 });
  await t.fix('v', retype('boolean'));
  expect(await t.column('v')).toEqual(['t', 'NULL', 't', 'NULL']);
  expect((await t.problems()).toSorted((a, b) => a.row - b.row)).toMatchObject([
    { row: '2', original: '25', file: null, reason: 'is not yes or no' },
    { row: '4', original: '1.50', file: 't.jsonl', line: 4 },
  ]);
  await t.fix('v', retype('text'));
  expect(await t.column('v')).toEqual(['true', '25', 'true', '1.50']);
  await t.undo();
  await t.undo();
  expect(await t.problems()).toEqual(before);
});

test('a change of type goes through more rows than one batch', async () => {
  const t = await ownTable({ v: 'text' }, ["'x'"]);
  await t.query('insert into t (v) select generate_series(1, 4500)');
  expect(await t.fix('v', retype('bigint'))).toMatchObject({ rowCount: 4501 });
  expect(await t.query('select count(v), sum(v) from t')).toEqual(['4500|10127250']);
});

test('likely placeholders are suggested with their counts', async () => {
  const fields = { n: 'numeric', s: 'text', d: 'date', tags: 'text[]', j: 'jsonb', b: 'boolean' };
  const t = await ownTable(fields, [
    `0, 'N/A', '1970-01-01', '{}', '{}', false`,
    `0.0, 'N/A', '2020-01-01', '{none}', '"?"', true`,
    `-99, '', null, '{none,a}', '[0]', null`,
    `5, 'Nadia', null, null, null, null`,
  ]);
  const suggested = async (field) =>
    (await t.call('fix.placeholders', { field, scope: ALL_ROWS })).map(({ value, count }) => [value, count]);
  expect(await suggested('n')).toEqual([
    ['0', 2],
    ['-99', 1],
  ]);
  expect(await suggested('s')).toEqual([
    ['N/A', 2],
    ['', 1],
  ]);
  expect(await suggested('d')).toEqual([['1970-01-01', 1]]);
  expect(await suggested('tags')).toEqual([
    [[], 1],
    [['none'], 1],
  ]);
  expect(await suggested('j')).toHaveLength(2);
  expect(await suggested('b')).toEqual([]);
});

test('suggested groups follow the merges that are made', async () => {
  const t = await ownTable({ tags: 'text[]' }, ["'{pilot,Pilot}'", "'{pilot,healer}'"]);
  const groups = async () => (await t.call('fix.tagGroups', { field: 'tags' })).groups;
  expect(await groups()).toEqual([
    {
      likeness: 'spelling',
      tags: [
        { tag: 'pilot', count: 2 },
        { tag: 'Pilot', count: 1 },
      ],
    },
  ]);
  await t.fix('tags', merge(['pilot', 'Pilot'], 'pilot'));
  expect(await groups()).toEqual([]);
});

test('a fix that cannot work says why', async () => {
  const t = await ownTable({ n: 'bigint', s: 'text', at: 'timestamp', tags: 'text[]' }, ["1, 'a', null, '{a}'"]);
  for (const [field, fix, message] of [
    ['n', { kind: 'set', value: '1.5' }, /whole number/],
    ['n', { kind: 'trim', collapse: false }, /neither text nor tags/],
    ['n', retype('bigint'), /already/],
    ['n', { kind: 'add-tags', tags: ['a'] }, /holds no tags/],
    ['at', { kind: 'set', value: '2022-03-26 13:00-07' }, /without a zone/],
    ['s', replace('(', '', 'pattern'), /not a valid pattern/],
    ['s', replace('a', '\0'), /U\+0000/],
    ['tags', merge(['a'], ' '), /blank/],
  ]) {
    await expect(t.fix(field, fix)).rejects.toThrow(message);
  }
  expect(await t.history()).toHaveLength(1);
});
