import { expect, test } from 'vitest';
import { runCli } from '../support/cli';
import { newDatabase } from '../support/database';
import { importRecords, previewRecords } from '../support/import';

const many = (count, record) => Array.from({ length: count }, (_, index) => record(index));
const MERGE = { mode: 'merge', key: 'id' };

test('no value goes to the wrong field, goes stale or is lost to the wrong type', async () => {
  const { db, url, query } = await newDatabase();
  const exported = async (table) => (await runCli(['export', table], { url })).json();

  await importRecords(db, 'votes', [{ id: 1, r: { '+1': 5 }, 'Price ($)': 1, 'C++': 1 }]);
  await importRecords(db, 'votes', [{ id: 1, r: { '-1': 9 }, 'price $': 2, 'Price (€)': 3, c: 4 }], MERGE);
  expect(await exported('votes')).toEqual([
    { id: 1, r: { '+1': 5, '-1': 9 }, 'Price ($)': 2, 'C++': 1, 'Price (€)': 3, c: 4 },
  ]);

  await importRecords(
    db,
    'moves',
    many(4, (id) => ({ id, addr: { city: 'Oslo', geo: { lat: 1 } } })),
  );
  const moved = [
    { id: 0, addr: 'moved' },
    { id: 1, addr: null },
    { id: 2, addr: { city: 'Paris', geo: 'none' } },
    { id: 3 },
  ];
  await importRecords(db, 'moves', moved, MERGE);
  const cells = 'select addr, addr_city, addr_geo, addr_geo_lat from moves order by id';
  expect(await query(cells)).toEqual([
    'moved|NULL|NULL|NULL',
    'NULL|NULL|NULL|NULL',
    'NULL|Paris|none|NULL',
    'NULL|Oslo|NULL|1',
  ]);
  await importRecords(
    db,
    'moves',
    [
      { id: 0, addr: { city: 'Rome' } },
      { id: 2, Addr: 'gone' },
    ],
    MERGE,
  );
  expect((await query(cells)).slice(0, 3)).toEqual([
    'NULL|Rome|NULL|NULL',
    'NULL|NULL|NULL|NULL',
    'gone|NULL|NULL|NULL',
  ]);

  await importRecords(db, 'ids', [...many(30, (n) => ({ _id: n, userId: n })), { _id: { $oid: '53c2' }, userId: 1 }]);
  await importRecords(db, 'ids', [{ _id: 1, userId: 'A7' }], { mode: 'append' });
  expect(await query('select count(id), count(user_id) from ids')).toEqual(['32|32']);

  const lines = [...many(300, () => '{"id":2,"tags":['), ...many(10, () => '{"id":1,"tags":["a"]}')];
  expect(await importRecords(db, 'cut', [...lines, ...lines].join('\n'))).toMatchObject({ added: 20, problems: 600 });

  const times = (...offsets) => offsets.map((offset) => ({ at: `2024-01-01T08:00${offset}` }));
  expect((await previewRecords(db, times('+09:00', '-08:00'))).notices).toEqual([
    expect.stringContaining('several offsets'),
  ]);
  expect((await previewRecords(db, times('+09:00', '+0900'))).notices).toEqual([]);
});

test('suggestions are judged on every value, lose nothing, and hold for the next file', async () => {
  const { db, url, query } = await newDatabase();
  const usual = {
    n: '12.5',
    price: '$1,200.50',
    late_zero: '12',
    late_word: '12',
    zip: '120',
    doubtful: '1,234',
    day: '01/02/1990',
    either: '01/02/1990',
    at: '/Date(1000)/',
    inner: '{"a":1}',
    city: 'Oslo',
    labels: [{ name: 'bug', color: 'red' }],
  };
  const last = {
    ...usual,
    n: 'N/A',
    late_zero: '012',
    late_word: 'few',
    day: '26/03/1990',
    city: 'ZÃ¼rich',
    labels: [],
  };
  await importRecords(db, 't', [...many(150, () => usual), last], { suggested: true });
  await importRecords(db, 't', [{ ...usual, price: '€5', labels: [{ name: 'new' }] }], { mode: 'append' });
  expect(await query('select * from t where _row > 150 order by _row')).toEqual([
    '151|NULL|1200.50|012|few|120|1,234|1990-03-26|01/02/1990|1970-01-01 00:00:01+00|{"a": 1}|Zürich|[]|{}',
    '152|12.5|NULL|12|12|120|1,234|1990-02-01|01/02/1990|1970-01-01 00:00:01+00|{"a": 1}|Oslo|[{"name": "new"}]|{new}',
  ]);
  expect((await runCli(['search', 't', 'bug', '--count'], { url })).stdout).toBe('150\n');
});
