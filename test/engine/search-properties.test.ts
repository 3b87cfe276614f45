import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeTerm, writeValue } from '../../shared/query/write';
import { newDatabase } from '../support/database';
import { runs } from '../support/runs';
import { inText, makeTable, searcher } from '../support/search';

const NUMBERED = Array.from({ length: 30 }, (_, number) => `t${number}`);
const WORDS = [
  'art',
  'Art',
  'artist',
  'martial artist',
  'café',
  'CAFE\u0301',
  'c++',
  'a"b',
  'x:y',
  '-z',
  'OR',
  'null',
  '',
  '%',
];
const word = fc.oneof(fc.constantFrom(...WORDS), fc.constantFrom(...NUMBERED));
const list = fc.option(fc.array(word, { maxLength: 4 }));
const record = fc.record({
  name: fc.option(word),
  tags: list,
  also: list,
  n: fc.option(fc.integer({ min: -3, max: 3 })),
});
const RECORDS = fc.sample(record, { seed: 5, numRuns: 120 });

const plain = (text) => text.normalize('NFC').toLowerCase();
const tagsOf = (row) => [...(row.tags ?? []), ...(row.also ?? [])].map(plain);
const valuesOf = (row, field) => [row[field] ?? []].flat().map(plain);
const COMPARE = {
  ':': (a, b) => a === b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};
const textField = fc.constantFrom('name', 'tags', 'also');
const start = fc.tuple(word, fc.nat(3)).map(([text, length]) => text.slice(0, length));

/** Each query comes as its text and as a test of a record in memory. */
const term = fc.oneof(
  word.map((tag) => [writeTerm(tag), (row) => tagsOf(row).includes(plain(tag))]),
  start.map((text) => [`${writeTerm(text)}*`, (row) => tagsOf(row).some((tag) => tag.startsWith(plain(text)))]),
  fc
    .tuple(textField, word)
    .map(([field, text]) => [writeTerm(text, field), (row) => valuesOf(row, field).includes(plain(text))]),
  fc
    .tuple(textField, start)
    .map(([field, text]) => [
      `${field}~${writeValue(text)}`,
      (row) => valuesOf(row, field).some((value) => value.includes(plain(text))),
    ]),
  textField.map((field) => [`${field}:empty`, (row) => row[field]?.length === 0]),
  fc.constantFrom('name', 'tags', 'n').map((field) => [`${field}:null`, (row) => row[field] === null]),
  fc
    .tuple(fc.constantFrom(...Object.keys(COMPARE)), fc.integer({ min: -3, max: 3 }))
    .map(([sign, number]) => [`n${sign}${number}`, (row) => row.n !== null && COMPARE[sign](row.n, number)]),
);
const { query: anyQuery } = fc.letrec((tie) => ({
  query: fc.oneof(
    { maxDepth: 3 },
    term,
    tie('query').map(([text, holds]) => [`-${text}`, (row) => !holds(row)]),
    fc.tuple(tie('query'), tie('query')).map(([[a, p], [b, q]]) => [`(${a} ${b})`, (row) => p(row) && q(row)]),
    fc
      .tuple(tie('query'), tie('query'), tie('query'))
      .map(([[a, p], [b, q], [c, r]]) => [`(${a} OR ${b} AND ${c})`, (row) => p(row) || (q(row) && r(row))]),
  ),
}));

/** The same rows in an own table, which has a dictionary, and in someone else's, which has none. */
async function bothKinds() {
  const { db, query } = await newDatabase();
  const rows = RECORDS.map(({ name, tags, also, n }) => [name, tags, also, n]);
  await makeTable(db, 'own', { name: 'text', tags: 'text[]', also: 'text[]', n: 'bigint' }, rows);
  await query('create table other as table own; alter table other add primary key (_row); analyze');
  return [searcher(db, 'own'), searcher(db, 'other')];
}

const keysOf = async (search, query) => (await search.page(query)).map(({ key }) => Number(key));
const keysWhere = (holds) => RECORDS.flatMap((row, index) => (holds(row) ? index + 1 : []));

test('a random query finds what a naive search finds, and its negation finds exactly the rest', async () => {
  const searches = await bothKinds();
  const property = fc.asyncProperty(anyQuery, fc.nat(1), async ([text, holds], kind) => {
    expect(await keysOf(searches[kind], text)).toEqual(keysWhere(holds));
    expect(await keysOf(searches[kind], `NOT ${text}`)).toEqual(keysWhere((row) => !holds(row)));
    expect(await searches[kind].count(text)).toBe(keysWhere(holds).length);
  });
  await fc.assert(property, { seed: 5, numRuns: runs(70) });
});

function appears(tag, text, substring) {
  const pattern = tag.replace(/[+]/g, '\\+').replaceAll(' ', '\\s+');
  const whole = `(?<![\\p{L}\\p{N}])${pattern}(?![\\p{L}\\p{N}])`;
  return tag !== '' && new RegExp(substring ? pattern : whole, 'u').test(plain(text));
}

test('a random text finds and ranks what a naive search does', async () => {
  const searches = await bothKinds();
  const piece = fc.tuple(fc.oneof(word, fc.constant('MARTIAL')), fc.constantFrom(' ', ' ', '\n\t', ', ', '', 'é'));
  const anyText = fc.array(piece, { maxLength: 70, size: 'max' }).map((pieces) => pieces.flat().join(''));
  const property = fc.asyncProperty(anyText, fc.boolean(), fc.nat(1), async (text, substring, kind) => {
    const found = new Set([...WORDS, ...NUMBERED].map(plain).filter((tag) => appears(tag, text, substring)));
    const score = (row) => new Set(tagsOf(row).filter((tag) => found.has(tag))).size;
    const expected = keysWhere((row) => score(row) > 0).sort((a, b) => score(RECORDS[b - 1]) - score(RECORDS[a - 1]));
    expect(await keysOf(searches[kind], inText(text, { substring }))).toEqual(expected);
  });
  await fc.assert(property, { seed: 5, numRuns: runs(40) });
});

test('facets count the rows that a click on them would find', async () => {
  const searches = await bothKinds();
  const property = fc.asyncProperty(
    fc.option(anyQuery, { nil: ['', () => true] }),
    fc.nat(1),
    async ([query, holds], kind) => {
      for (const { field, tags } of await searches[kind].call('search.facets', { search: { query }, limit: 100 })) {
        const expected = {};
        for (const tag of RECORDS.filter(holds).flatMap((row) => [...new Set(valuesOf(row, field))])) {
          expected[tag] = (expected[tag] ?? 0) + 1;
        }
        expect(tags.map(({ tag, count }) => [plain(tag), count]).sort()).toEqual(Object.entries(expected).sort());
      }
    },
  );
  await fc.assert(property, { seed: 5, numRuns: runs(20) });
});
