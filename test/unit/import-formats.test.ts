import { gzipSync } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { expandFolders } from '../../electron/import/files';
import { CsvReader } from '../../electron/import/formats/csv-rows';
import { TagwellError } from '../../shared/errors';
import { readFiles, sheetOf, workbookOf, zipOf } from '../support/files';
import { writeInput } from '../support/import';
import { runs } from '../support/runs';

const read = async (name, content, options) => readFiles([writeInput(await content, name)], options);
const [a, b] = [{ n: 1 }, { n: 2 }];
const ann = { name: 'Ann', age: '31' };

test.each([
  ['t.js', '// data\nwindow.YTD.tweets.part0 = [{"n":1},\n{"n":2}]', [a, b], [2, 3]],
  ['t.js', "'use strict';\nconst list: Row[] = [{n: 1}, /* x */ {'n': +2,},];\nmodule.exports = list;", [a, b]],
  [
    't.js',
    "export default {data: [{s: `a\nb`, u: undefined}, {s: 'it\\'s \"x\" \\x41', u: .5}]}",
    [
      { s: 'a\nb', u: null },
      { s: 'it\'s "x" A', u: 0.5 },
    ],
    [1, 2],
  ],
  ['t.json', '/**/ jQuery_12({"items": [{"n": 1}]});', [a]],
  ['t.json', ')]}\'\n[{"n": 1}]', [a]],
  ['t.json', JSON.stringify(JSON.stringify([a, b], null, 1)), [a, b]],
  [
    't.txt',
    "[{'s': u'True', 1: (True, None), 'd': datetime.date(2024, 1, 2), 'p': Decimal('1.5')}]",
    [{ s: 'True', 1: [true, null], d: '2024-01-02', p: 1.5 }],
  ],
  ['t.txt', "{'n': 1}\n{'n': 2}\n", [a, b]],
  [
    't.log',
    '[12:00] {main} INFO {"n":1,"prefix":0}\nstarted\n{"n":2}\n17 {}\n',
    [{ _prefix: '[12:00] {main} INFO', n: 1, prefix: 0 }, '!started', b, { prefix: '17' }],
  ],
  ['t.csv', '\uFEFFsep=;\r\nname;age\r\n\r\n;\r\nAnn;31\r\n', [ann], [5]],
  [
    't.csv',
    'Staff, by age\nSource: HR\n\nname,age,note\n"A\nB",,""\nAnn,31,\'=1,x\n',
    [
      { name: 'A\nB', age: null, note: '' },
      { ...ann, note: '=1', column_4: 'x' },
    ],
    [5, 7],
  ],
  ['t.csv', '"name","age"\n"Ann",""\n', [{ name: 'Ann', age: null }]],
  ['t.csv', 'name, age\nAnn, 31\nname, age\nAnn, "31"', [ann, ann]],
  [
    't.csv',
    'Ann,31\nBo,="004"\nCy,5\n',
    [
      { column_1: 'Ann', column_2: '31' },
      { column_1: 'Bo', column_2: '004' },
      { column_1: 'Cy', column_2: '5' },
    ],
  ],
  ['t.csv', ',2023,2024,2024\nx,1,2,3\n', [{ column_1: 'x', 2023: '1', 2024: '2', '2024_2': '3' }]],
  ['t.csv', 'price\n1,5\n2\n', [{ price: '1,5' }, { price: '2' }]],
  [
    't.tsv',
    'name\tsize\n"Ann\t5\nBo\t6"\nCy\t7\n',
    [
      { name: '"Ann', size: '5' },
      { name: 'Bo', size: '6"' },
      { name: 'Cy', size: '7' },
    ],
  ],
  ['t.csv', '"name","age",\n"Ann","",\n', [{ name: 'Ann', age: null }]],
  ['t.csv', 'a,note,,top\nand,,,more\nname,age,x,y\nAnn,31,1,2\n', [{ ...ann, x: '1', y: '2' }]],
  ['t.txt', '```csv\nname,age\n  \nAnn,31\n```\n', [ann]],
  ['t.dat', 'name|age\rAnn|31\r', [ann], [2]],
  ['t.csv.gz', gzipSync(iconv.encode('name\tage\r\nAnn\t31\r\n', 'utf-16')), [ann]],
])('reads %s, number %#', async (name, content, records, lines) => {
  const found = await read(name, content);
  expect(found.records).toEqual(records);
  if (lines) expect(found.lines).toEqual(lines);
});

test('what is not read is told, and the separator and the header can be chosen', async () => {
  expect((await read('t.js', 'var a = [{"n":1}];\nvar b = [2];')).notes).toMatch(/more code or data/);
  expect((await read('t.csv', 'Staff\n\nname,age\nAnn,31')).notes).toMatch(/1 title row.*“Staff”/);
  expect((await read('t.csv', 'x,y\nname:age\nAnn:31', { separator: ':', header: 2 })).records).toEqual([ann]);
  expect((await read('t.csv', 'name,age\nAnn,31\nTotal,31')).notes).toMatch(/ends in a row called “Total”/);
  expect((await read('t.csv', 'a,b\n', { header: 0 })).records).toEqual([{ column_1: 'a', column_2: 'b' }]);
});

test('a workbook gives dates as dates, formulas as their values, and each sheet by itself', async () => {
  const cells = [
    '<c t="s"><v>0</v></c>',
    '<c s="1"><v>45351</v></c>',
    '<c s="2"><v>45351.5</v></c>',
    '<c s="3"><v>0.75</v></c>',
  ]
    .concat([
      '<c s="4"><v>4</v></c>',
      '<c><f>A1/3</f><v>1.1000000000000001</v></c>',
      '<c t="e"><v>#N/A</v></c>',
      '<c><f>1+1</f></c>',
    ])
    .concat(['<c r="XFD9" s="1"/>']);
  const texts = ['<r><t>a_x000D_</t></r><r><t>&amp;b</t></r><rPh><t>reading</t></rPh>'];
  const first = `${sheetOf([['Title'], [...'abcdefgh']])}<row r="9">${cells.join('')}</row>`;
  const book = workbookOf({ First: first, Empty: '', Second: sheetOf([['n'], [1]]) }, { texts });
  expect(await read('t.xlsx', book)).toMatchObject({
    records: [
      { a: 'a\r&b', b: '2024-02-29', c: '2024-02-29T12:00:00', d: '18:00:00', e: '004', f: 1.1, g: '#N/A', h: null },
      a,
    ],
    lines: [9, 2],
    notes: expect.stringContaining('formulas with no saved value'),
  });
  const fromMac = workbookOf(
    { S: `${sheetOf([['d']])}<row><c s="1"><v>1</v></c></row>` },
    { properties: '<workbookPr date1904="1"/>' },
  );
  const zip = zipOf({
    'in/mac.xlsx': await fromMac,
    'in/b.json': '[{"n":2}]',
    '__MACOSX/b.json': 'x',
    'in/notes.txt': 'x',
  });
  expect((await read('t.zip', zip)).records).toEqual([b, { d: '1904-01-02' }]);
});

test('a name in a zip never leads out of it', async () => {
  const zip = await zipOf({ 'xx/a.json': '[{"n":1}]', 'a.json': '[{"n":2}]' });
  const path = writeInput(Buffer.from(zip.toString('latin1').replaceAll('xx/a', '../a'), 'latin1'), 't.zip');
  expect(await expandFolders([path])).toEqual([`${path}/a (2).json`, `${path}/a.json`]);
  expect((await readFiles([path])).records).toEqual([b, a]);
});

/** A zip of one file, with a number in its directory changed. */
async function tampered(offset, value) {
  const zip = await zipOf({ 'a.json': JSON.stringify(Array(50).fill(a)) });
  zip.writeUInt32LE(value, zip.indexOf('PK\x01\x02', 0, 'latin1') + offset);
  return zip;
}

test.each([
  ['t.zip', () => tampered(24, 4_000_000_000), /would unpack to 4.0 GB/],
  ['t.zip', () => tampered(24, 20), /damaged/],
  ['t.zip', () => tampered(16, 1), /damaged/],
  ['t.zip', () => tampered(8, 0x00080001), /encrypted/],
  ['t.zip', async () => (await zipOf({ 'a.json': '[]' })).subarray(0, 60), /damaged or breaks off/],
  ['t.zip', () => zipOf({ 'a.png': '' }), /no JSON, CSV or Excel files/],
  ['t.xlsx', () => Buffer.from('d0cf11e0a1b11ae1', 'hex'), /encrypted with a password/],
  ['t.xlsx', () => workbookOf({ S: '<row><c><v>1</v></c>' }), /damaged workbook/],
  ['t.xlsx', () => workbookOf({ S: '<row r="999999999"><c r="ZZZZZ1"><v>1</v></c></row>' }), /beyond column/],
  ['t.docx', () => zipOf({ '[Content_Types].xml': '' }), /no xlsx workbook/],
  ['t.csv', () => 'a,b\n1,2\n"3,4\n5,6\n', /line 3: a quote is opened/],
  ['t.js', () => 'const a = [\n{n: process.exit(1)}];', /line 2.*found “process”/],
])('refuses %s, number %#, with the cause', async (name, content, message) => {
  await expect(read(name, content())).rejects.toThrow(message);
});

const NAMES = ['amount', 'Größe (m)', 'note'];
const asPython = (value) =>
  typeof value === 'string'
    ? `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`
    : String(value ?? 'None');
const asObjects = (rows, key) =>
  `[${rows.map((row) => `{${row.map((value, at) => `${key(NAMES[at])}: ${asPython(value)}`)}}`).join(',\n')}]`;
const asRecords = (rows) => rows.map((row) => Object.fromEntries(NAMES.map((name, at) => [name, row[at]])));
const asTable = (delimiter) => (rows) => stringify([NAMES, ...rows], { delimiter, quoted_match: /^$|[\r\n]/ });
const WRITERS = {
  'comma.csv': asTable(','),
  'semicolon.csv': (rows) => iconv.encode(`Title\n\n${asTable(';')(rows)}`, 'utf-16'),
  'tab.tsv': asTable('\t'),
  'python.txt': (rows) => asObjects(rows, asPython),
  'script.js': (rows) => `export const rows = ${asObjects(rows, JSON.stringify).replaceAll('None', 'null')};`,
  'string.json': (rows) => JSON.stringify(JSON.stringify(asRecords(rows))),
  'lines.log': (rows) =>
    asRecords(rows)
      .map((record) => `12:00 ${JSON.stringify(record)}\n`)
      .join(''),
  'book.xlsx': (rows) => workbookOf({ S: sheetOf([NAMES, ...rows]) }),
  'packed.zip': (rows) => zipOf({ 'a.json': JSON.stringify(asRecords(rows)) }),
};
const text = fc.option(
  fc.string({ unit: fc.constantFrom(...'a é😀,;"\'\\\n{]:#/\t'), maxLength: 6 }).filter((each) => !/^'+\t/.test(each)),
);
const tables = fc.array(fc.tuple(fc.integer().map(String), text, text), { minLength: 2, maxLength: 8 });
const formats = fc.constantFrom(...Object.keys(WRITERS));

test('any table, in any format, is read back equal', async () => {
  await fc.assert(
    fc.asyncProperty(tables, formats, async (rows, name) => {
      const { records } = await read(name, WRITERS[name](rows));
      expect(records.map(({ prefix: _, ...record }) => record)).toEqual(asRecords(rows));
    }),
    { seed: 8, numRuns: runs(30) },
  );
});

test('a damaged file of any format gives records or a foreseen error', async () => {
  const wounds = fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.uint8Array({ maxLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  });
  const damage = (whole, hits) =>
    hits.reduce((bytes, [where, cut, added]) => {
      const at = where % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]);
    }, Buffer.from(whole));
  await fc.assert(
    fc.asyncProperty(tables, formats, wounds, fc.boolean(), async (rows, name, hits, isInside) => {
      const damagedSheet = () => workbookOf({ S: damage(sheetOf(rows), hits).toString() });
      const content = name === 'book.xlsx' && isInside ? damagedSheet() : damage(await WRITERS[name](rows), hits);
      const outcome = await read(name, content).catch((error) => error);
      expect(outcome instanceof TagwellError || Array.isArray(outcome.records), outcome.stack).toBe(true);
    }),
    { seed: 9, numRuns: runs(50) },
  );
});

test('the copying of plain rows gives what the library gives, wherever a chunk ends', () => {
  const cell = fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom('1', 'é x', '', '""', '"a,b"', '"say ""hi"""', 'back\\slash', '5"') },
    fc.constantFrom('"two\nlines"', '"a"b', "'=1", '="004"', 'a', '"\t"', '\x01', '"a",b,c'),
  );
  const row = fc.oneof(
    { weight: 9, arbitrary: fc.array(cell, { minLength: 3, maxLength: 3 }) },
    fc.array(cell, { maxLength: 4 }),
  );
  const rows = fc.array(row, { minLength: 30, maxLength: 60 });
  const dialects = fc.record({
    hasQuotes: fc.boolean(),
    quotesAll: fc.boolean(),
    header: fc.constantFrom('a,b,c', ',b,c', 'a,b,'),
  });
  fc.assert(
    fc.property(
      rows,
      dialects,
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.integer({ min: 7, max: 900 }),
      (rows, dialect, end, size) => {
        const bytes = Buffer.from(
          [dialect.header, ...Array(64).fill('1,2,'), ...rows.map((cells) => cells.join())].join(end),
        );
        const settings = { ...dialect, separator: ',', width: 3, sheet: { header: 1 } };
        const jsonOf = (copies, step) => {
          const reader = new CsvReader({ source: { name: 't' }, findings: { notes: new Set() } }, settings, copies);
          let json = '';
          for (let at = 0; at < bytes.length; at += step) json += reader.push(bytes.subarray(at, at + step));
          return json + reader.push();
        };
        expect(jsonOf(true, size)).toBe(jsonOf(false, bytes.length));
      },
    ),
    { seed: 10, numRuns: runs(20) },
  );
});
