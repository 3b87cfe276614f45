import fc from 'fast-check';
import { expect, test } from 'vitest';
import { narrowed } from '../../shared/query/edit';
import { writeValue } from '../../shared/query/write';
import { newDatabase } from '../support/database';
import { runs } from '../support/runs';
import { makeTable, searcher } from '../support/search';

const WORDS = [
  'Bite',
  'bite',
  'Claw',
  'été',
  'ÉTÉ',
  'Straße',
  'strasse',
  'a"b',
  'a b',
  'null',
  'unknown',
  '1..2',
  '',
  '%',
];
const TAGS = [
  'pilot',
  ' Pilot ',
  'ｐｉｌｏｔ',
  'night watch',
  'night\u00a0watch',
  'night \t watch',
  'ｶﾞｽ',
  'ガス',
  'm²',
  'm2',
];
const word = fc.constantFrom(...WORDS);
const small = fc.integer({ min: -2, max: 40 });
const day = fc
  .integer({ min: 0, max: 1500 })
  .map((days) => new Date(Date.UTC(2019, 11, 25 + days)).toISOString().slice(0, 10));
const orMissing = (value) => fc.option(value, { nil: undefined });
const move = fc.record({
  name: orMissing(fc.oneof(word, small, fc.constant(null), fc.array(word, { maxLength: 2 }))),
  hit: orMissing(
    fc.oneof(
      small,
      small.map(String),
      small.map((n) => n + 0.25),
    ),
  ),
  'a.b': orMissing(day),
});
const record = fc.record({
  name: fc.option(word),
  tags: fc.option(fc.array(fc.constantFrom(...TAGS), { maxLength: 3 })),
  n: fc.option(small),
  price: fc.option(small.map((n) => n / 8)),
  born: fc.option(day),
  seen: fc.option(day.map((date) => `${date} 03:00Z`)),
  ok: fc.option(fc.boolean()),
  moves: fc.option(fc.oneof(move, fc.array(fc.oneof(move, fc.array(move, { maxLength: 2 })), { maxLength: 3 }))),
});
const RECORDS = fc.sample(record, { seed: 16, numRuns: 90 });
const TYPES = {
  ...{ name: 'text', tags: 'text[]', n: 'bigint', price: 'numeric', born: 'date', seen: 'timestamptz' },
  ...{ ok: 'boolean', moves: 'jsonb' },
};

async function bothKinds() {
  const { db, query } = await newDatabase();
  const rows = RECORDS.map((row) => Object.values({ ...row, moves: row.moves && JSON.stringify(row.moves) }));
  await makeTable(db, 'own', TYPES, rows);
  await query('create table other as table own; alter table other add primary key (_row); analyze');
  return [searcher(db, 'own'), searcher(db, 'other')];
}

const plain = (value) => String(value).toUpperCase().toLowerCase();
const plainTag = (tag) =>
  plain(tag.replace(/[^²]+/g, (part) => part.normalize('NFKC')))
    .trim()
    .replace(/\s+/g, ' ');
const valuesAt = (row, key) => [row.moves].flat(9).flatMap((each) => each?.[key] ?? []);
const leavesOf = (value) => (typeof value === 'object' ? Object.values(value ?? {}).flatMap(leavesOf) : (value ?? []));
const SIGNS = { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b };
const sign = fc.constantFrom(...Object.keys(SIGNS));
const period = fc.tuple(day, fc.constantFrom(4, 7, 10)).map(([date, length]) => date.slice(0, length));
const isWithin = (date, from, to) =>
  date !== null && date.slice(0, from.length) >= from && date.slice(0, to.length) <= to;
const SAME = {
  name: (row) => plain(row.name),
  n: (row) => row.n,
  price: (row) => row.price,
  tags: (row) => [...new Set(row.tags.map(plainTag))].sort(),
};

function isDuplicate(row, fields) {
  const keyOf = (each) =>
    fields.every((field) => each[field] !== null) && JSON.stringify(fields.map((field) => SAME[field](each)));
  return keyOf(row) !== false && RECORDS.some((other) => other !== row && keyOf(other) === keyOf(row));
}

/** Each query comes as its text and as a test of a record in memory. */
const term = fc.oneof(
  fc
    .constantFrom('it', 'ÉT', 'SS', 'a"', 'a b', 'name', 'hit', '%', 'lot', 't w', '.25', '-02-')
    .map((text) => [
      `~${writeValue(text)}`,
      (row) =>
        [...leavesOf({ ...row, ok: null, tags: null }).map(plain), ...(row.tags ?? []).map(plainTag)].some((each) =>
          each.includes(plain(text)),
        ),
    ]),
  fc.constantFrom(...TAGS).map((tag) => [`"${tag}"`, (row) => (row.tags ?? []).map(plainTag).includes(plainTag(tag))]),
  fc
    .oneof(word, small.map(String))
    .map((text) => [`moves.name:${writeValue(text)}`, (row) => valuesAt(row, 'name').map(plain).includes(plain(text))]),
  fc
    .constantFrom('b', 'É')
    .map((text) => [
      `moves.name:${text}*`,
      (row) => valuesAt(row, 'name').some((each) => plain(each).startsWith(plain(text))),
    ]),
  fc.constant(['moves.hit:null', (row) => valuesAt(row, 'hit').length === 0]),
  fc
    .tuple(sign, small)
    .map(([how, n]) => [
      `moves.hit${how}${n}`,
      (row) => valuesAt(row, 'hit').some((hit) => SIGNS[how](Number(hit), n)),
    ]),
  fc
    .tuple(small, small)
    .map(([a, b]) => [`moves.hit:${a}..${b}`, (row) => valuesAt(row, 'hit').some((hit) => hit >= a && hit <= b)]),
  fc
    .tuple(period, period)
    .map(([a, b]) => [`moves.a\\.b:${a}..${b}`, (row) => valuesAt(row, 'a.b').some((date) => isWithin(date, a, b))]),
  fc
    .tuple(small, fc.option(small))
    .map(([a, b]) => [`n:${a}..${b ?? ''}`, (row) => row.n !== null && row.n >= a && row.n <= (b ?? 99)]),
  fc
    .tuple(fc.constantFrom('born', 'seen'), period, period)
    .map(([field, a, b]) => [`${field}:${a}..${b}`, (row) => isWithin(row[field], a, b)]),
  fc
    .constantFrom('n', 'price', 'born', 'seen', 'ok')
    .map((field) => [`${field}:unknown`, (row) => row[field] === null]),
  fc.constant(['name:unknown', (row) => row.name === 'unknown']),
  fc
    .subarray(Object.keys(SAME), { minLength: 1, maxLength: 2 })
    .map((fields) => [`duplicate:${fields}`, (row) => isDuplicate(row, fields)]),
);
const anyQuery = fc.oneof(
  term,
  fc.tuple(term, term).map(([[a, p], [b, q]]) => [`(${a} ${b})`, (row) => p(row) && q(row)]),
  fc.tuple(term, term).map(([[a, p], [b, q]]) => [`(${a} OR -${b})`, (row) => p(row) || !q(row)]),
);

test('texts, paths, ranges and duplicates find what a plain evaluator finds, and a negation finds the rest', async () => {
  const searches = await bothKinds();
  const property = fc.asyncProperty(anyQuery, fc.nat(1), async ([text, holds], kind) => {
    const expected = RECORDS.flatMap((row, index) => (holds(row) ? index + 1 : []));
    const keys = (await searches[kind].page(text)).map(({ key }) => Number(key));
    expect(keys.sort((a, b) => a - b)).toEqual(expected);
    expect(await searches[kind].count(`NOT ${text}`)).toBe(RECORDS.length - expected.length);
  });
  await fc.assert(property, { seed: 16, numRuns: runs(60) });
});

test('each count of a breakdown is the count of the search that its click makes', async () => {
  const searches = await bothKinds();
  const names = [...Object.keys(TYPES).slice(0, -1), 'moves.name', 'moves.hit', 'moves.a\\.b'];
  const step = fc.constantFrom(undefined, undefined, 'value', 'month');
  const choices = fc.tuple(
    fc.constantFrom(...names),
    step,
    fc.constantFrom(2, 50),
    fc.constantFrom('', 'pilot OR n>20'),
    fc.nat(),
  );
  const zone = 'America/Los_Angeles';
  for (const [position, [byName, byStep, limit, query, pick]] of fc
    .sample(choices, { seed: 16, numRuns: names.length })
    .entries()) {
    const search = searches[position % 2];
    const request = { of: { name: names[position], limit }, by: { name: byName, step: byStep, limit: 4 } };
    const { total, of, by, counts } = await search.call('search.breakdown', { search: { query, zone }, ...request });
    const found = (...groups) =>
      search.count({ query: groups.reduce((all, group) => narrowed(all, group.query), query), zone });
    const row = pick % of.groups.length;
    expect(total).toBe(await found());
    expect(of.groups.reduce((sum, { count }) => sum + count, 0)).toBeGreaterThanOrEqual(total);
    for (const group of of.groups) expect(await found(group), group.query).toBe(group.count);
    for (const [column, group] of [...by.groups.entries()].slice(-5)) {
      expect(await found(of.groups[row], group), group.query).toBe(counts[row][column]);
    }
  }
});
