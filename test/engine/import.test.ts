import { createHash } from 'node:crypto';
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { writeExample } from '../../electron/import/example';
import { previewImport } from '../../electron/import/prepare';
import { localReader } from '../../electron/import/reader';
import { runImport } from '../../electron/import/run';
import { withSharedScans } from '../../electron/import/shared-scans';
import { threadsOf } from '../../electron/import/threads';
import { workerReader } from '../../electron/import/worker-reader';
import { newFolder, runCli } from '../support/cli';
import { newDatabase, newUsedDatabase } from '../support/database';
import { importRecords, previewRecords, writeInput } from '../support/import';

const PROBLEMS = 'select row_key, field, original, reason, line from tagwell.problems where is_open order by id';
const TABLES = `select count(*) from pg_tables where schemaname = 'public'`;
const many = (count, record) => Array.from({ length: count }, (_, index) => record(index));

test('every type arrives exactly', async () => {
  const { db, query } = await newUsedDatabase();
  await importRecords(
    db,
    't',
    `[{"b":true,"i":-9223372036854775808,"n":-0.00010,"d":"0001-01-01","w":"9999-12-31T23:59:59.999999",
       "z":"1969-12-31T23:30:00.5-0700","s":"\\u00e9\\n","l":["a,b",null,""],"j":[1.0,{"n":9007199254740993},]},
      {"b":false,"i":"12","n":12345e-2,"d":null,"w":"2024-03-10","z":{"$date":1000},"s":"","l":[],"j":"x"}, {}]`,
  );
  expect(await query('select * from t order by _row')).toEqual([
    '1|t|-9223372036854775808|-0.00010|0001-01-01|9999-12-31 23:59:59.999999|1970-01-01 06:30:00.5+00|é\n|{"a,b",NULL,""}|[1.0, {"n": 9007199254740993}]',
    '2|f|12|123.45|NULL|2024-03-10 00:00:00|1970-01-01 00:00:01+00||{}|"x"',
    '3|NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL',
  ]);
});

test('a misfit and a broken line keep their text and place', async () => {
  const { db, query } = await newUsedDatabase();
  const lines = [
    ...many(20, () => '{"n":1,"s":"ok"}'),
    '{"n":"twelve"}',
    '{"n":NaN,"s":"a\\u0000"}',
    '{"n":2,"s":"cut',
  ];
  expect(await importRecords(db, 't', lines.join('\n'))).toMatchObject({ added: 22, problems: 4 });
  expect(await query(PROBLEMS)).toEqual([
    '21|n|"twelve"|is not a whole number|21',
    '22|n|NaN|stands in for a whole number|22',
    '22|s|"a\\u0000"|holds the character U+0000, which Postgres cannot store|22',
    expect.stringMatching(/^NULL\|NULL\|\{"n":2,"s":"cut\|The line is not JSON: .*\|23$/),
  ]);
  await expect(importRecords(db, 'u', lines.join('\n'), { strict: true })).rejects.toThrow(
    /4 problems.*line 21: "twelve" in n/,
  );
  expect(await query(TABLES)).toEqual(['1']);
});

test('more problems than are held in memory at once are all stored', async () => {
  const { db, query } = await newUsedDatabase();
  const records = many(3000, (n) => ({ n: `${'x'.repeat(4000)}${n}` }));
  await importRecords(db, 't', records, { fields: { n: { type: 'bigint' } } });
  expect(await query('select count(*), count(distinct original), max(row_key::int) from tagwell.problems')).toEqual([
    '3000|3000|3000',
  ]);
  expect(await query('select count(*) from t')).toEqual(['3000']);
});

test('the preview counts, shows examples and offers, and follows the choices', async () => {
  const { db, query } = await newDatabase();
  const items = [...many(9, (n) => ({ awards: n, teams: 'north, reserve' })), { awards: 'twelve' }, { awards: null }];
  const file = { ok: true, result: { items } };
  const preview = await previewRecords(db, file);
  expect(preview).toMatchObject({ complete: true, table: 'records', mode: 'create', records: 11, obstacle: null });
  expect(preview.files[0].places.map((place) => place.records)).toEqual(['result.items', '.']);
  expect(preview.sql).toContain('"awards" bigint');
  const [awards, teams] = preview.fields;
  expect(awards.counts).toEqual({ known: 9, nulls: 1, missing: 0, misfits: 1 });
  expect(awards.examples.at(-1)).toMatchObject({ json: '"twelve"', fits: false });

  const fields = { [teams.id]: { conversion: teams.offers[0].conversion, column: 'squads' }, awards: { type: 'text' } };
  expect((await previewRecords(db, file, { fields })).fields).toMatchObject([
    { type: 'text', counts: { misfits: 0 } },
    { column: 'squads', type: 'text[]', counts: { missing: 2 }, examples: [{ tags: ['north', 'reserve'] }] },
  ]);
  expect(await query(`select to_regnamespace('tagwell')`)).toEqual(['NULL']);
});

test.each([
  [{ fields: { a: { column: 'b' } } }, /Two fields/],
  [{ fields: { a: { column: 'ctid' } } }, /every table has/],
  [{ fields: { a: { column: 'x'.repeat(64) } } }, /longer than 63/],
  [{ fields: { a: { skip: true }, b: { skip: true } } }, /No field/],
  [{ table: '' }, /empty/],
  [{ table: 'nowhere.t' }, /no schema/],
  [{ table: 'pg_catalog.t' }, /may not create/],
  [{ table: 'counter' }, /Something else/],
])('%j is an obstacle', async (request, obstacle) => {
  const { db, query } = await newUsedDatabase();
  await query('create sequence counter');
  expect((await previewRecords(db, [{ a: 1, b: 2 }], request)).obstacle).toMatch(obstacle);
});

test.each([
  ['', /is empty/],
  ['[]', /no records/],
  ['<!DOCTYPE html><html></html>', /HTML/],
  ['name: Batman\nawards: 15\n', /YAML/],
  [Buffer.from('504b03040000', 'hex'), /ZIP/],
  [gzipSync(JSON.stringify(many(500, (n) => ({ n })))).subarray(0, 300), /gzip file that breaks off/],
  [JSON.stringify([Object.fromEntries(many(1501, (n) => [`k${n}`, n]))]), /more than 1,500/],
])('refusal %# says why and writes nothing', async (content, message) => {
  const { db, query } = await newUsedDatabase();
  await expect(importRecords(db, 't', content)).rejects.toThrow(message);
  expect(await query(TABLES)).toEqual(['0']);
});

test('late bytes correct the encoding and the place of the records', async () => {
  const { db, query } = await newUsedDatabase();
  const padding = 'x'.repeat(6000);
  const text = JSON.stringify({
    notes: many(400, () => ({ padding })),
    data: many(30, () => ({ city: 'Zoë’s café' })),
  });
  const { notices } = await importRecords(db, 't', gzipSync(iconv.encode(text, 'cp1252')));
  expect(notices).toEqual([expect.stringContaining('windows-1252'), expect.stringContaining('those in data')]);
  expect(await query('select city, count(*) from t group by 1')).toEqual(['Zoë’s café|30']);
});

test('an id keeps out of the way of a field called key', async () => {
  const { db, query } = await newUsedDatabase();
  await importRecords(db, 't', { a: { key: 1 }, b: { key: 2 } });
  expect(await query('select key, key_2 from t order by _row')).toEqual(['a|1', 'b|2']);
});

test("Postgres's limits on rows and index entries cost no value", async () => {
  const { db, query } = await newUsedDatabase();
  const values = ['twenty-two characters!', 123456789, true, 1.25, ['a'], 'x'.repeat(300)];
  const wide = Object.fromEntries(many(1500, (n) => [`k${n}`, values[n % values.length]]));
  const { problems } = await importRecords(db, 'wide', [wide]);
  const [stored] = await query(`select count(*) from wide, jsonb_each(jsonb_strip_nulls(to_jsonb(wide) - '_row'))`);
  expect(Number(stored) + problems).toBe(1500);

  const long = many(3000, (n) => ((n * n * 7919) % 65_521).toString(36)).join('');
  const tags = [...many(500, () => ({ tags: ['a', 'b'] })), { tags: [long] }];
  await importRecords(db, 'first', tags);
  await importRecords(db, 'later', tags.slice(0, 2));
  await importRecords(db, 'later', tags.slice(-1), { mode: 'append' });
  expect(await query('select count(*) from first, later where first.tags = $1 and later.tags = $1', [[long]])).toEqual([
    '1',
  ]);
});

test('a cancel, a failure in a later table or a changing file leaves nothing', async () => {
  const { db, query } = await newUsedDatabase();
  const file = writeInput(many(40_000, (n) => JSON.stringify({ n, s: 'x'.repeat(60) })).join('\n'));
  const stop = new AbortController();
  const during = (act) => (progress) => progress.stage === 'loading' && act();
  const tools = { db, reader: localReader };

  const cancelled = runImport(
    { ...tools, signal: stop.signal },
    [{ files: [file] }],
    during(() => stop.abort()),
  );
  await expect(cancelled).rejects.toMatchObject({ kind: 'cancelled' });
  const failing = { files: [writeInput('{"n":1}\n{')], table: 'second', strict: true };
  await expect(runImport(tools, [{ files: [writeInput([{ n: 1 }])] }, failing])).rejects.toThrow('1 problem');
  const growing = runImport(
    tools,
    [{ files: [file] }],
    during(() => appendFileSync(file, '\n{"n":"late"}')),
  );
  await expect(growing).rejects.toMatchObject({ kind: 'changed' });
  expect(await query(`${TABLES} union all select count(*) from tagwell.history`)).toEqual(['0', '0']);
});

test.each([
  ['bears the opening out', '{"n":"many"}', ['bigint|12001|12000|1']],
  ['calls for another type', '{"n":1.5}', ['numeric|12001|12001|0']],
])('a load that starts before the scan has ended is right when the last record %s', async (_, last, expected) => {
  const { db, query } = await newUsedDatabase();
  const lines = [...many(12_000, (n) => JSON.stringify({ n, s: 'x'.repeat(100) })), last];
  expect(await importRecords(db, 't', lines.join('\n'))).toMatchObject({ records: 12_001, added: 12_001 });
  const found = 'select pg_typeof(n), count(*), count(n), (select count(*) from tagwell.problems) from t group by 1';
  expect(await query(found)).toEqual(expected);
  expect(await query('select row_count from tagwell.history')).toEqual(['12001']);
  expect((await previewRecords(db, lines.join('\n'), { table: 't' })).warnings).toHaveLength(1);
  await expect(importRecords(db, 'u', `[${lines.join(',\n')},\n{"n" 1}]`)).rejects.toThrow('line 12002');
  expect(await query(TABLES)).toEqual(['1']);
});

const LONG_TAG = Array.from({ length: 200 }, (_, n) => createHash('md5').update(String(n)).digest('hex')).join('');

test.each(['append', 'update'])(
  'an %s that starts before the scan has ended is right whatever comes last',
  async (mode) => {
    const { db, query } = await newUsedDatabase();
    const lines = many(1100, (n) => JSON.stringify({ n, tags: ['a'], s: 'x'.repeat(1000) }));
    const endings = [
      ['{"n":-1}', 'select count(*) from t where n = -1', '1'],
      ['{"n":-1,"late":true}', 'select n from t where late', '-1'],
      ['{"n":-1.5}', 'select n from t where n < 0', '-1.5'],
      [`{"n":-1,"tags":["${LONG_TAG}"]}`, 'select length(tags[1]) from t where n = -1', '6400'],
    ];
    for (const [last, question, answer] of endings) {
      await query('drop table if exists t');
      await importRecords(db, 't', [{ n: 5, tags: ['b'], s: 'y' }]);
      const result = await importRecords(db, 't', [...lines, last].join('\n'), { mode, key: 'n' });
      const added = mode === 'append' ? 1101 : 1100;
      expect(result).toMatchObject({ records: 1101, added, problems: 0 });
      expect(await query(question)).toEqual([answer]);
      expect(await query('select count(*) from t')).toEqual([String(added + 1)]);
    }
  },
);

test.each(['throw new Error("boom")', 'process.exit(3)'])(
  'a worker that does %s fails the import alone',
  async (code) => {
    const { db, query } = await newUsedDatabase();
    const threads = threadsOf(writeInput(code, 'worker.js'));
    const reader = { ...localReader, encode: workerReader(threads).encode };
    const requests = [{ files: [writeInput([{ n: 1 }])] }];
    await expect(runImport({ db, reader }, requests)).rejects.toThrow('stopped unexpectedly');
    threads.startAhead();
    await expect(runImport({ db, reader }, requests)).rejects.toThrow('stopped unexpectedly');
    expect(await query(TABLES)).toEqual(['0']);
    expect(await runImport({ db, reader: localReader }, requests)).toMatchObject([{ added: 1 }]);
  },
);

test('previews and the import share a scan until the file changes', async () => {
  const { db } = await newUsedDatabase();
  let scans = 0;
  const counting = { ...localReader, scan: (job, signal) => ++scans && localReader.scan(job, signal) };
  const tools = { db, reader: withSharedScans(counting) };
  const files = [await writeExample(newFolder())];
  await previewImport(tools, { files });
  await previewImport(tools, { files, fields: { awards: { type: 'text' } } });
  const [result] = await runImport(tools, [{ files }]);
  expect(result).toMatchObject({
    label: 'heroes',
    added: JSON.parse(readFileSync(files[0], 'utf8')).length,
    problems: 7,
  });
  expect(scans).toBe(1);
  writeFileSync(files[0], '[{');
  await expect(previewImport(tools, { files })).rejects.toMatchObject({ detail: { salvageable: true } });
});

test('the command takes folders, choices and a dry run', async () => {
  const { url, query } = await newUsedDatabase();
  const folder = newFolder();
  mkdirSync(join(folder, 'more'));
  writeFileSync(join(folder, 'Part 10.json'), '[{"zip":"004","at":86400,"x":1,"t":"a;b"}]');
  writeFileSync(join(folder, 'more', 'part2.jsonl'), '{"zip":"12","at":null,"t":""}');
  writeFileSync(join(folder, 'notes.txt'), 'not JSON');
  const cli = (...args) => runCli(['import', folder, ...args], { url });

  expect((await cli('--dry-run')).stdout).toMatch(/part2: would create with 1 record.*part_10: .*zip +zip +text/s);
  expect(await query(TABLES)).toEqual(['0']);
  const choices = '--type zip=int --convert at=epoch:seconds --convert t=split:; --rename t=tags --skip x'.split(' ');
  expect((await cli('--table', 't', ...choices, '--json')).json()).toMatchObject([{ label: 't', added: 2 }]);
  expect(await query('select zip, at, tags from t order by _row')).toEqual([
    '12|NULL|{}',
    '4|1970-01-02 00:00:00+00|{a,b}',
  ]);
  expect(await cli('--table', 't')).toMatchObject({ code: 1, stderr: expect.stringContaining('append') });
  expect(await cli('--type', 'zip=money')).toMatchObject({ code: 2 });
  expect(await cli('--type', 'zap=text')).toMatchObject({ code: 1, stderr: expect.stringContaining('They have zip') });
  expect(await cli('--records', 'data')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('nothing at “data”'),
  });
});
