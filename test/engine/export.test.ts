import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openPromise } from 'yauzl';
import { cellToJson } from '../../shared/types';
import { newFolder, runCli } from '../support/cli';
import { ownTable } from '../support/corrections';
import { newUsedDatabase } from '../support/database';
import { makeTable, searcher } from '../support/search';

async function exported(fields, rows, ...args) {
  const { db, url } = await newUsedDatabase();
  await makeTable(db, 't', fields, rows);
  const { stdout, stderr } = await runCli(['export', 't', ...args], { url });
  expect(stderr).toBe('');
  return stdout;
}

const from = (name, type, ...path) => ({ name, type, sources: [path] });

test('JSON has the original keys and nesting, and every digit', async () => {
  const fields = [
    from('id', 'bigint', '_id'),
    from('price', 'numeric', 'about', 'Price ($)'),
    from('at', 'timestamptz', 'about', 'seen', 'at'),
    from('proto', 'jsonb', '__proto__'),
    from('tags', 'text[]', 'tags'),
  ];
  const rows = [
    ['9007199254740993', '0.10000000000000000001', '2022-03-26 13:00:00.000001-07', '[1e30, 1.50]', ['a"b', null]],
    ['0', null, null, null, []],
  ];
  expect((await exported(fields, rows, '--format', 'ndjson')).split('\n')).toEqual([
    '{"_id":9007199254740993,"about":{"Price ($)":0.10000000000000000001,"seen":{"at":"2022-03-26T20:00:00.000001Z"}},' +
      `"__proto__":[1${'0'.repeat(30)}, 1.50],"tags":["a\\"b",null]}`,
    '{"_id":0,"about":null,"__proto__":null,"tags":[]}',
    '',
  ]);
});

test('fields that claim the same key lose no value', async () => {
  const fields = [from('a', 'text', 'a'), from('a_b', 'text', 'a', 'b'), from('again', 'text', 'a')];
  expect(JSON.parse(await exported(fields, [['x'], [null, 'y'], ['x', 'y', 'z']]))).toEqual([
    { a: 'x', again: null },
    { a: { b: 'y' }, again: null },
    { a: { b: 'y' }, a_2: 'x', again: 'z' },
  ]);
});

test('CSV keeps unknown, empty text and no tags apart, and no text becomes a formula', async () => {
  const rows = [
    ['=1+1', '-5', ['=x'], '-1.5'],
    ['', null, [], '"=2"'],
    [null, '0', null, null],
    [' @a;=b', '1', null, null],
    ['-5', '2', null, null],
    ['é,"\n', '3', null, null],
  ];
  const csv = await exported({ '=s': 'text', n: 'bigint', tags: 'text[]', j: 'jsonb' }, rows, '--format', 'csv');
  expect(csv.split('\r\n')).toEqual([
    "\ufeff'=s,n,tags,j",
    `'=1+1,-5,"[""=x""]",-1.5`,
    '"",,[],"""=2"""',
    ',0,,',
    `"' @a;=b",1,,`,
    "'-5,2,,",
    '"é,""\n",3,,',
    '',
  ]);
});

test('a table of 1,500 fields is exported, paged and summed up', async () => {
  const { db, url } = await newUsedDatabase();
  const fields = Array.from({ length: 1500 }, (_, number) => ({ name: `f${number}`, type: 'boolean' }));
  await makeTable(db, 't', fields, [['true']]);
  expect(Object.keys((await runCli(['export', 't'], { url })).json()[0])).toHaveLength(1500);
  const { page, call } = searcher(db, 't');
  expect((await page(''))[0].cells).toHaveLength(1500);
  expect((await call('search.completeness', { search: { query: '' } })).f1499.unknown).toBe(1);
});

test('an export follows the search and the sort, and a cancelled one leaves the old file', async () => {
  const { db, query } = await newUsedDatabase();
  await makeTable(db, 't', { n: 'bigint' }, []);
  await query('insert into t (n) select generate_series(1, 9000)');
  const folder = newFolder();
  const path = join(folder, 'out.json');
  const dialogs = { chooseFileToSave: async () => path };
  const request = { scope: { search: { query: 'n>2' } }, sort: { field: 'n', descending: true }, format: 'json' };
  expect(await searcher(db, 't', { dialogs }).call('export.run', request)).toEqual({ path, rows: 8998, problems: 0 });
  const whole = readFileSync(path, 'utf8');
  expect(JSON.parse(whole).at(-1)).toEqual({ n: 3 });

  for (const format of ['json', 'xlsx']) {
    const stop = new AbortController();
    const cancelling = searcher(db, 't', { dialogs, signal: stop.signal, progress: () => stop.abort() });
    await expect(cancelling.call('export.run', { ...request, format })).rejects.toMatchObject({ kind: 'cancelled' });
    expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['out.json'], whole]);
  }
});

test('an export that cannot be made gets its cause, and leaves no file', async () => {
  const { db, url } = await newUsedDatabase();
  await makeTable(db, 't', { n: 'bigint' }, [['1']]);
  const folder = newFolder();
  for (const [args, message] of [
    [['--out', join(folder, 'no', 'a.csv')], /folder does not exist/],
    [['--out', folder], /is a folder/],
    [['m:1', '--out', join(folder, 'a.csv')], /no field/],
  ]) {
    expect(await runCli(['export', 't', ...args], { url })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
  }
  expect(readdirSync(folder)).toEqual([]);
});

test('the search and export commands', async () => {
  const { db, url } = await newUsedDatabase();
  await makeTable(db, 't', { name: 'text', tags: 'text[]' }, [['', ['café']], ['Batman', ['café', 'pilot']], []]);
  const cli = (...args) => runCli(args, { url });
  const folder = newFolder();
  const file = (name, bytes) => {
    writeFileSync(join(folder, name), bytes);
    return join(folder, name);
  };
  expect((await cli('search', 't', '--count', '--', '-pilot')).stdout).toBe('2\n');
  expect((await cli('search', 't', '--', '-pilot')).stdout).toBe('name  tags\n""    ["café"]\nnull  null\n');
  expect((await cli('search', 't', '--limit', '1')).stderr).toMatch(/1 of 3 rows/);
  expect((await cli('search', 't', 'pilto')).stderr).toMatch(/Try pilot \(1 row\)/);
  expect((await cli('search', 't', 'none', '--json')).json()).toEqual([]);
  for (const bytes of [Buffer.from('Café pilot', 'latin1'), Buffer.from('\ufeffCafé pilot', 'utf16le'), 'Café pilot']) {
    const found = await cli('search', 't', '--text-file', file('a.txt', bytes), '--limit', '1', '--json');
    expect(found.json()).toEqual([{ name: 'Batman', tags: ['café', 'pilot'] }]);
  }
  for (const [args, code, message] of [
    [['(pilot'], 1, /bracket/],
    [['--text-file', join(folder, 'none.txt')], 1, /does not exist/],
    [['--text-file', file('a.bin', '\0\0')], 1, /not plain text/],
    [['--substring'], 2, /--text/],
    [['--limit', 'many'], 2, /whole number/],
  ]) {
    expect(await cli('search', 't', ...args)).toMatchObject({
      code,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  }
  const out = join(folder, 'out.csv');
  expect((await cli('export', 't', 'pilot', '--out', out, '--json')).json()).toEqual({
    file: out,
    format: 'csv',
    rows: 1,
    problems: 0,
  });
  expect(readFileSync(out, 'utf8')).toContain('Batman,');
});

test('an export takes chosen rows and fields, and says how many of its cells have a problem', async () => {
  const { db, url } = await ownTable(
    { name: 'text', n: 'bigint', tags: 'text[]' },
    [`'a', 5, '{=x,y}'`, `'b', null, '{}'`, `'c', null, null`],
    [
      [2, 'n', '"N/A"'],
      [3, 'n', '"-"'],
      [null, null, '{"cut'],
    ],
  );
  const cli = (...args) => runCli(['export', 't', ...args], { url });
  expect((await cli()).stderr).toMatch(/^2 cells have open problems, and go out as null/);
  expect((await cli('name:b', '--format', 'csv')).stderr).toMatch(/^1 cell has an open problem, and goes out as empty/);
  expect(await cli('--format', 'csv', '--fields', 'tags, name', '--join-tags', ' | ')).toMatchObject({
    stdout: `\ufefftags,name\r\n'=x | y,a\r\n"",b\r\n,c\r\n`,
    stderr: '',
  });
  expect((await cli('--fields', 'n,nope')).stderr).toMatch(/no field “nope”/);
  expect((await cli('--fields', 'n,N')).stderr).toMatch(/named twice/);

  const path = join(newFolder(), 'out.json');
  const { call } = searcher(db, 't', { dialogs: { chooseFileToSave: async () => path } });
  const chosen = { scope: { keys: ['3', '1'] }, fields: ['n', 'name'] };
  expect(await call('export.count', chosen)).toEqual({ rows: 2, problems: 1 });
  expect(await call('export.run', { ...chosen, sort: null, format: 'ndjson' })).toEqual({ path, rows: 2, problems: 1 });
  expect(readFileSync(path, 'utf8')).toBe('{"n":5,"name":"a"}\n{"n":null,"name":"c"}\n');
});

/** Each cell of a workbook's sheet by its address, as `text VALUE`, `yes-no VALUE` or `number VALUE`. */
async function sheetCells(path) {
  const zip = await openPromise(path);
  let xml = '';
  for await (const entry of zip.eachEntry()) {
    if (entry.fileName.endsWith('sheet1.xml')) xml = await text(await zip.openReadStreamPromise(entry));
  }
  const kinds = { inlineStr: 'text', b: 'yes-no', n: 'number' };
  const cells = xml.matchAll(/<c r="(\w+)"(?: s="\d+")?(?: t="(\w+)")?>(?:<v>|<is><t[^>]*>)([^<]*)</g);
  return Object.fromEntries([...cells].map(([, address, type = 'n', value]) => [address, `${kinds[type]} ${value}`]));
}

test('a workbook has numbers and dates only where it keeps all of them, and no formulas', async () => {
  const { db, url, query } = await newUsedDatabase();
  const values = [
    ['text', '=1+1', 'text =1+1'],
    ['text', '004', 'text 004'],
    ['text', '', 'text '],
    ['text', '<a>&\r\x01_x0041_', 'text &lt;a&gt;&amp;_x000D__x0001__x005F_x0041_'],
    ['bigint', null, undefined],
    ['bigint', '-999999999999999', 'number -999999999999999'],
    ['bigint', '9007199254740993', 'text 9007199254740993'],
    ['numeric', '1.50', 'number 1.50'],
    ['numeric', '0.10000000000000000001', 'text 0.10000000000000000001'],
    ['numeric', 'NaN', 'text NaN'],
    ['boolean', 'false', 'yes-no 0'],
    ['date', '2024-02-29', 'number 45351'],
    ['date', '1845-03-27', 'text 1845-03-27'],
    ['timestamp', '2024-02-29 18:00', 'number 45351.75'],
    ['timestamp', '2024-02-29 18:00:00.000001', 'text 2024-02-29T18:00:00.000001'],
    ['timestamptz', '2024-02-29 18:00+01', 'text 2024-02-29T17:00:00Z'],
    ['text[]', ['a, b'], 'text [&quot;a, b&quot;]'],
  ];
  const fields = values.map(([type], position) => ({ name: `f${position}`, type }));
  await makeTable(db, 't', fields, [values.map(([, value]) => value)]);
  const folder = newFolder();
  const out = join(folder, 't.xlsx');
  expect(await runCli(['export', 't', '--out', out], { url })).toMatchObject({ code: 0 });
  const cells = await sheetCells(out);
  expect(cells.A1).toBe('text f0');
  expect(values.map((_, position) => cells[`${String.fromCharCode(65 + position)}2`])).toEqual(
    values.map(([, , written]) => written),
  );

  await query(`update t set f1 = repeat('x', 32768)`);
  const refused = await runCli(['export', 't', '--out', join(folder, 'long.xlsx')], { url });
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/row 1, f1 is longer than the 32,767/) });
  expect(readdirSync(folder)).toEqual(['t.xlsx']);
});

test('JSON is written from bytes just as a single cell would be, whatever the chunks and the query', async () => {
  const { db, url, query } = await newUsedDatabase();
  const text = fc.string({ unit: fc.constantFrom(...'a "\\\n\r\t\x01\x1f\x7f{},é\u2028😀') });
  const values = {
    text: fc.oneof({ arbitrary: text, weight: 100 }, { arbitrary: fc.constant('"é'.repeat(70_000)), weight: 1 }),
    'text[]': fc.array(fc.option(text), { maxLength: 3 }),
    numeric: fc.constantFrom('-1.50', '0', 'NaN', '-Infinity'),
    boolean: fc.constantFrom('true', 'false'),
    date: fc.constantFrom('2024-02-29', '0044-03-15 BC', 'infinity', '12345-01-01'),
    timestamp: fc.constantFrom('2024-02-29 01:02:03.5', '-infinity'),
    timestamptz: fc.constantFrom('2024-02-29 01:02:03+00', '0001-01-01 00:00:00+00 BC'),
  };
  const types = Object.keys(values);
  const rows = fc.sample(fc.tuple(...Object.values(values).map((each) => fc.option(each))), { seed: 1, numRuns: 300 });
  await makeTable(db, 't', Object.fromEntries(types.map((type, position) => [`f${position}`, type])), rows);
  const lines = rows.map((cells) => `{${cells.map((cell, at) => `"f${at}":${cellToJson(types[at], cell)}`)}}\n`);
  const exported = async (...args) => (await runCli(['export', ...args, '--format', 'ndjson'], { url })).stdout;
  expect(await exported('t')).toBe(lines.join(''));

  await query(
    `create table theirs (tags text[], j json, s text); insert into theirs values ('{{a,NULL},{"''\\\\",d}}', E'[1,\\n2]', '''\\')`,
  );
  expect(await exported('theirs', `"'\\\\" s:"'\\\\"`)).toBe(
    `{"tags":[["a",null],["'\\\\","d"]],"j":[1, 2],"s":"'\\\\"}\n`,
  );
});
