import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readFiles } from '../support/files';
import { writeInput } from '../support/import';
import { runs } from '../support/runs';

const read = (content, options, name) => readFiles([writeInput(content, name)], options);
const many = (count, record) => Array.from({ length: count }, (_, index) => record(index));
const [a, b, c] = [{ n: 1 }, { n: 2 }, { n: 3 }];
const thing = { id: 'x7', payee: 'a shop with a long name', note: 'paid on the second try', parts: { list: [a] } };

test.each([
  ['a page header and a list', [{ page: 1 }, [a, b]], '1', [a, b]],
  [
    'several of those',
    [
      [{ page: 1 }, [a]],
      [{ page: 2 }, [b]],
    ],
    '*.1',
    [a, b],
  ],
  ['a list of lists', [[a, b], [c]], '*.*', [a, b, c]],
  ['records that each have a list', [{ id: 1, total: 2, items: [a, b] }], '.', [{ id: 1, total: 2, items: [a, b] }]],
  [
    'one record with two lists',
    { id: 1, x: ['a', 'b'], y: ['c', 'd'] },
    '.',
    [{ id: 1, x: ['a', 'b'], y: ['c', 'd'] }],
  ],
  [
    'a matrix',
    [
      [1, 2],
      [3, 4],
    ],
    '.',
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ['rows with no names', { data: [[1, 'x']] }, 'data:rows', [{ column_1: 1, column_2: 'x' }]],
  [
    'rows with labels',
    { columns: ['n'], index: ['x', 'y'], data: [[1], [2]] },
    'data:rows',
    [
      { key: 'x', ...a },
      { key: 'y', ...b },
    ],
  ],
  [
    'columns with labels',
    { n: { 7: 1, 9: 2 }, s: { 7: 'x', 9: 'y' } },
    '.:columns',
    [
      { key: '7', n: 1, s: 'x' },
      { key: '9', n: 2, s: 'y' },
    ],
  ],
  [
    'groups',
    { at: 'noon', x: [a, b], y: [], z: [c] },
    '*.*',
    [
      { key: 'x', ...a },
      { key: 'x', ...b },
      { key: 'z', ...c },
    ],
  ],
  [
    'values by year',
    { unit: 'C', data: { 1880: 1, 1881: 2, 1882: 3 } },
    'data.*',
    many(3, (at) => ({ key: `188${at}`, value: at + 1 })),
  ],
  [
    'one series in a shell',
    { series: [{ id: 'x', data: many(10, () => a) }] },
    'series.*.data',
    many(10, () => ({ id: 'x', ...a })),
  ],
  [
    "Firestore's values",
    {
      documents: [
        {
          name: 'd',
          fields: {
            n: { integerValue: '7' },
            l: { arrayValue: { values: [{ mapValue: { fields: { x: { nullValue: null } } } }] } },
            e: { arrayValue: {} },
          },
        },
      ],
    },
    'documents',
    [{ name: 'd', fields: { n: 7, l: [{ x: null }], e: [] } }],
  ],
  ['a thing with a short list', thing, '.', [thing]],
  [
    'the largest of unlike tables',
    {
      sets: [
        { headers: ['s'], set: [['x']] },
        { headers: ['n'], set: [[1], [2]] },
      ],
    },
    'sets.1.set:rows',
    [a, b],
  ],
  ['a size that is no wrapper', [{ id: 1, size: { S: 'x' } }], '.', [{ id: 1, size: { S: 'x' } }]],
])('finds the records of %s', async (_, content, place, records) => {
  expect(await read(content)).toMatchObject({ place, records });
  expect(
    (await read(content, { records: place, carry: place.startsWith('series') ? ['id'] : undefined })).records,
  ).toEqual(records);
});

test('a carried key is that of the nearest object, also where it comes after the records', async () => {
  const file = {
    name: 'all',
    depots: [
      { vans: [{ id: 1 }, a], id: 'N', name: 'North' },
      { id: 'S', vans: [b] },
    ],
    day: 5,
  };
  expect((await read(file, { records: 'depots.*.vans', carry: ['name', 'id', 'day'] })).records).toEqual([
    { name: 'North', parent_id: 'N', day: 5, id: 1 },
    { name: 'North', parent_id: 'N', day: 5, ...a },
    { name: 'all', parent_id: 'S', day: 5, ...b },
  ]);
  await expect(read(file, { records: 'depots.*.vans', carry: ['town'] })).rejects.toThrow('has a key “town”');
});

test('all files of a table are read alike, and as the table has read its files so far', async () => {
  const order = (number, lines) => ({ order: number, customer: `c${number}`, lines });
  const together = async (...files) => (await readFiles(files.map((file) => writeInput(file)))).records;
  expect(await together(order(1, [a, b]), order(2, [c]))).toEqual([order(1, [a, b]), order(2, [c])]);
  expect(await together({ page: 1, users: [a] }, { page: 2, users: [] }, [b])).toEqual([a, b]);
  expect((await read(JSON.stringify(order(1, [a])), {}, 'one.jsonl')).records).toEqual([order(1, [a])]);

  const placeFor = async (content, ...knownKeys) => (await read(content, { knownKeys })).place;
  expect(
    await placeFor(
      [
        ['x', 'y'],
        [1, 2],
      ],
      ['value', true],
    ),
  ).toBe('.');
  expect(await placeFor({ x: [1, 2], y: [3, 4] }, ['x', true], ['y', true])).toBe('.');
  expect(await placeFor({ x: [1, 2], y: [3, 4] }, ['x', false], ['y', false])).toBe('.:columns');
  expect(await placeFor({ 2023: [a, b], 2024: [c] }, ['n', false])).toBe('2023');
  expect(await placeFor([{ page: 1 }, [a]], ['page', false], ['value', true])).toBe('.');
});

test('a record too wide to flatten is taken out of its wrapper', async () => {
  const wide = Object.fromEntries(many(70, (n) => [`k${n}`, n]));
  const { records } = await read({ children: many(2, () => ({ kind: 't3', data: wide })) });
  expect(records).toEqual(many(2, () => ({ kind: 't3', ...wide })));
});

test('names that come after megabytes of rows are found', async () => {
  const { records } = await read({ data: many(3000, (n) => [n, 'x'.repeat(800)]), columns: ['n', 's'] });
  expect([records.length, Object.keys(records[2999])]).toEqual([3000, ['n', 's']]);
});

const keysOf = (records) => Object.keys(records[0]);
const rowsOf = (records) => records.map(Object.values);
const byColumn = (records, wrap) =>
  Object.fromEntries(keysOf(records).map((key) => [key, wrap(records.map((each) => each[key]))]));
const pagesOf = (records) => [records.slice(0, 2), records.slice(2)].map((results, page) => ({ page, results }));
const wrapped = (value) =>
  ({ string: { S: value }, number: { N: String(value) }, boolean: { BOOL: value } })[typeof value] ?? { NULL: true };
const SHAPES = {
  header: (records) => [keysOf(records), ...rowsOf(records)],
  headerInLines: (records) => [keysOf(records), ...rowsOf(records)].map((row) => JSON.stringify(row)).join('\n'),
  namesBefore: (records) => ({ table: { cols: keysOf(records).map((name) => ({ name })) }, found: rowsOf(records) }),
  namesAfter: (records) => ({ body: rowsOf(records), head: keysOf(records) }),
  parallel: (records) => ({ unit: 'm', series: byColumn(records, (values) => values) }),
  indexed: (records) => byColumn(records, (values) => ({ ...values })),
  pages: pagesOf,
  pagesInLines: (records) =>
    pagesOf(records)
      .map((page) => JSON.stringify(page))
      .join('\n'),
  typed: (records) => ({
    Items: records.map((each) => Object.fromEntries(Object.entries(each).map(([key, value]) => [key, wrapped(value)]))),
  }),
};

test('any table, in any shape, is read back equal', async () => {
  const record = fc.record(
    { amount: fc.integer(), 'Größe (m)': fc.option(fc.string({ unit: 'grapheme' })), ok: fc.option(fc.boolean()) },
    { noNullPrototype: true },
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(record, { minLength: 3, maxLength: 12 }),
      fc.constantFrom(...Object.keys(SHAPES)),
      async (records, shape) => {
        expect((await read(SHAPES[shape](records))).records).toEqual(records);
      },
    ),
    { seed: 7, numRuns: runs(50) },
  );
});
