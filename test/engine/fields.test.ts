import { expect, test } from 'vitest';
import { commandLine } from '../support/commands';
import { correcting } from '../support/corrections';
import { makeTable } from '../support/search';

test('a text is split and combined, and a name or a separator that cannot work changes nothing', async () => {
  const { ok, load, refused, query } = await commandLine();
  await load('t', [{ who: 'Ada  King Noel', at: 'a, b,c', n: 1 }, { who: 'Cher', at: ',b' }, { who: null }]);
  expect((await ok('field', 't', 'split', 'who', ' ', 'first', 'rest', '--dry-run')).stdout).toMatch(/"King Noel"/);
  expect((await ok('field', 't', 'split', 'WHO', ' ', 'first', 'rest')).stdout).toBe(
    'Split who at “ ” into first and rest in 2 rows.\n',
  );
  await ok('field', 't', 'split', 'at', ',', 'x', 'y');
  await ok('field', 't', 'combine', 'listed', ', ', 'rest', 'first', 'n');
  expect(await query('select first, rest, x, y, listed from t order by _row')).toEqual([
    'Ada|King Noel|a|b,c|King Noel, Ada, 1',
    'Cher|NULL|NULL|b|Cher',
    'NULL|NULL|NULL|NULL|NULL',
  ]);
  for (const [args, message] of [
    [['add', 'who', 'text'], /has a field “who” already/],
    [['add', ' ', 'text'], /needs a name/],
    [['add', 'é'.repeat(32), 'text'], /longer than 63 bytes/],
    [['add', '_row', 'text'], /keeps for itself/],
    [['add', 'a', 'colour'], /The types are/],
    [['add', 'a'], /lacks a TYPE/],
    [['split', 'who', ';', 'a', 'b'], /“;” occurs in no value of who/],
    [['split', 'who', '', 'a', 'b'], /separator/],
    [['split', 'who', ' ', 'a', 'a'], /Two parts are named “a”/],
    [['combine', 'a', ' ', 'who', 'nope'], /no field “nope”/],
    [['extract', 'who.name', 'a'], /no path inside a JSON field/],
  ]) {
    expect(await refused('field', 't', ...args)).toMatch(message);
  }
  expect((await ok('history', 't', '--json')).json()).toHaveLength(4);

  await query(`create table theirs (id integer primary key, s text); insert into theirs values (1, 'a b')`);
  expect(await refused('field', 'theirs', 'split', 's', ' ', 'a', 'b')).toMatch(/did not create theirs/);
});

test('an extracted field has the type of its values, and every digit', async () => {
  const line = await commandLine();
  const { ok, refused, query } = line;
  const first = `{"list": [{"tag": "a", "n": 1}, {"tag": "b", "n": 2}, {"tag": "a"}, {"tag": null}], "one": [{"n": 5}],
    "big": 12345678901234567891, "yes": true, "day": "2024-02-29", "born": "1898-00-00", "a.b\\"": "x",
    "mixed": 1, "object": {"k": 1.10}, "texts": ["p"]}`;
  const second = '{"big": 0.5, "born": "1900-01-01", "mixed": "two", "texts": []}';
  await makeTable(line.db, 't', { j: 'jsonb' }, [[first], [second], [null]]);
  const cases = [
    ['list.tag', 'text[]', '{a,b}', 'NULL'],
    ['list.n', 'jsonb', '[1, 2]', 'NULL'],
    ['one.n', 'bigint', '5', 'NULL'],
    ['big', 'numeric', '12345678901234567891', '0.5'],
    ['yes', 'boolean', 't', 'NULL'],
    ['day', 'date', '2024-02-29', 'NULL'],
    ['born', 'text', '1898-00-00', '1900-01-01'],
    ['a\\.b"', 'text', 'x', 'NULL'],
    ['mixed', 'text', '1', 'two'],
    ['object', 'jsonb', '{"k": 1.10}', 'NULL'],
    ['texts', 'text[]', '{p}', '{}'],
  ];
  for (const [index, [path, type, ...values]] of cases.entries()) {
    await ok('field', 't', 'extract', `j.${path}`, `f${index}`);
    expect(await query(`select pg_typeof(f${index}), f${index} from t order by _row`), path).toEqual(
      [...values, 'NULL'].map((value) => `${type}|${value}`),
    );
  }
  expect((await ok('search', 't', 'b', '--count')).stdout).toBe('1\n');
  expect(await refused('field', 't', 'extract', 'j.list.Tag', 'a')).toMatch(/No row has a value at .*j\.list\.tag/s);
  expect(await correcting(line).call('fix.paths', { field: 'j' })).toContainEqual({
    path: ['list', 'tag'],
    examples: ['a', 'b'],
  });
});

test('a look-up fills what is unknown, and counts what it leaves', async () => {
  const line = await commandLine();
  const { ok, load, query } = line;
  const pages = [null, 416, null, null, null, 'N/A', null, null];
  await load(
    't',
    pages.map((pages, id) => ({ id, pages })),
  );
  const others = [
    [0, '100'],
    [0, '100'],
    [0, null],
    [1, '1'],
    [2, '5'],
    [2, '6'],
    [4, 'many'],
    [5, '7'],
    [6, null],
    [99, '9'],
  ];
  await load(
    'other',
    others.map(([code, n]) => ({ code: String(code), n })),
  );
  const otherTable = { schema: 'public', name: 'other' };
  expect(
    await correcting(line).preview('pages', {
      kind: 'look-up',
      key: 'id',
      otherTable,
      otherKey: 'code',
      otherField: 'n',
    }),
  ).toMatchObject({
    count: 1,
    misfits: 1,
    notes: [/for 4 rows, and none for 2 rows/, /of 1 row disagree/, /1 row, n is unknown/].map((each) =>
      expect.stringMatching(each),
    ),
    sample: [{ after: { cell: '100' } }, { before: { cell: 'many' } }, { misfit: '2 matches both “5” and “6”' }],
  });
  const lookUp = ['fix', 't', 'pages', 'lookup', 'other', 'n', '--on', 'id=code'];
  const column = async () => (await query('select pages from t order by id')).join();
  expect((await ok(...lookUp)).stderr).toMatch(/1 row disagree.*Left out.*1 value/s);
  expect(await column()).toBe('100,416,NULL,NULL,NULL,NULL,NULL,NULL');
  expect((await ok(...lookUp, '--overwrite', '--json')).json()).toEqual({ changed: 2 });
  expect(await column()).toBe('100,1,NULL,NULL,NULL,7,NULL,NULL');
});

test('the fix command spells every fix', async () => {
  const { ok, load, refused, query } = await commandLine();
  await load('t', [
    { n: -99, m: 4, s: ' Aa  b ', fly: '60 ft.', tags: ['x'] },
    { n: null, m: null, s: 'a', fly: '1,200 ft.', tags: ['Y'] },
  ]);
  expect((await ok('fix', 't', 'n', 'fill', '1', '--dry-run', '--json')).json()).toEqual({ changed: 1 });
  for (const [field, args, values] of [
    ['n', ['unknown', '-99', '0'], 'NULL;NULL'],
    ['n', ['fill-from', 'm'], '4;NULL'],
    ['n', ['fill', '0'], '4;0'],
    ['n', ['set', '7', '--where', 's:a'], '4;7'],
    ['s', ['trim', '--collapse'], 'Aa b;a'],
    ['s', ['replace', 'a', 'e'], 'Ae b;e'],
    ['s', ['replace', 'E', 'i', '--whole', '--ignore-case'], 'Ae b;i'],
    ['s', ['replace', '(.) (.)', '$2$1', '--pattern'], 'Abe;i'],
    ['fly', ['type', 'bigint', '--convert', 'number:.'], '60;1200'],
    ['tags', ['add-tags', 'a', 'b'], '{x,a,b};{Y,a,b}'],
    ['tags', ['merge-tags', 'y', 'x', 'Y'], '{y,a,b};{y,a,b}'],
    ['tags', ['remove-tags', 'a', 'y'], '{b};{b}'],
  ]) {
    await ok('fix', 't', field, ...args);
    expect((await query(`select ${field} from t order by _row`)).join(';'), args.join(' ')).toBe(values);
  }
  for (const [args, message] of [
    [['n', 'fil', '1'], /Allowed choices/],
    [['n', 'fill', '1', '2'], /“2” is more than fill takes/],
    [['n', 'fill', '1', '--overwrite'], /--overwrite does not go with fill/],
    [['n', 'unknown', '"N/A"'], /not a whole number/],
    [['n', 'type', 'text', '--where', 'n:4'], /one type in all rows/],
    [['n', 'lookup', 't', 'm'], /needs a key/],
    [['n', 'fill-from', 'm', '--zone', 'Mars'], /time zone/],
  ]) {
    expect(await refused('fix', 't', ...args)).toMatch(message);
  }
});
