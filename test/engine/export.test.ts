import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFolder, runCli } from '../support/cli';
import { newDatabase } from '../support/database';
import { makeTable, searcher } from '../support/search';

async function exported(fields, rows, ...args) {
  const { db, url } = await newDatabase();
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
  const { db, url } = await newDatabase();
  const fields = Array.from({ length: 1500 }, (_, number) => ({ name: `f${number}`, type: 'boolean' }));
  await makeTable(db, 't', fields, [['true']]);
  expect(Object.keys((await runCli(['export', 't'], { url })).json()[0])).toHaveLength(1500);
  const { page, call } = searcher(db, 't');
  expect((await page(''))[0].cells).toHaveLength(1500);
  expect((await call('search.completeness', { search: { query: '' } })).f1499.unknown).toBe(1);
});

test('an export follows the search and the sort, and a cancelled one leaves the old file', async () => {
  const { db, query } = await newDatabase();
  await makeTable(db, 't', { n: 'bigint' }, []);
  await query('insert into t (n) select generate_series(1, 9000)');
  const folder = newFolder();
  const path = join(folder, 'out.json');
  const dialogs = { chooseFileToSave: async () => path };
  const request = { search: { query: 'n>2' }, sort: { field: 'n', descending: true }, format: 'json' };
  expect(await searcher(db, 't', { dialogs }).call('export.run', request)).toEqual({ path, rows: 8998 });
  const whole = readFileSync(path, 'utf8');
  expect(JSON.parse(whole).at(-1)).toEqual({ n: 3 });

  const stop = new AbortController();
  const cancelling = searcher(db, 't', { dialogs, signal: stop.signal, progress: () => stop.abort() });
  await expect(cancelling.call('export.run', request)).rejects.toMatchObject({ kind: 'cancelled' });
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['out.json'], whole]);
});

test('an export that cannot be made gets its cause, and leaves no file', async () => {
  const { db, url } = await newDatabase();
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
  const { db, url } = await newDatabase();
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
  });
  expect(readFileSync(out, 'utf8')).toContain('Batman,');
});
