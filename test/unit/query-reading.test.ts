import { expect, test } from 'vitest';
import { describeQuery } from '../../shared/query/describe';
import { columnFilterOf, writeFilter } from '../../shared/query/edit';
import { namesFieldOf, renameFieldInQuery, subjectName, subjectNamed } from '../../shared/query/fields';
import { matchInJson, soughtByField, spansIn } from '../../shared/query/marks';
import { parseQuery } from '../../shared/query/parse';
import { readDraft } from '../../shared/query/reading';

const field = (name, type, ...sources) => ({ name, type, sources: sources.length > 0 ? sources : [[name]] });
const FIELDS = [
  field('name', 'text'),
  field('tags', 'text[]'),
  field('prizes', 'jsonb', ['Won', 'prizes']),
  field('prizes_year', 'bigint', ['prizes', 'year']),
  field('a,b', 'text'),
];
const TAGS = ['lower back', 'back', 'back bend', 'biceps', 'chest', 'name', 'rock and roll', 'a "b" c'];
const KNOWN = { has: (key) => TAGS.includes(key), hasStart: (key) => TAGS.some((tag) => tag.startsWith(key)) };

test.each([
  ['lower back', '"lower back"', '~"lower back"'],
  ['LOWER  ba', '"LOWER ba"*', '~"LOWER ba"'],
  ['lower ', 'lower* ', '~lower '],
  ['"lower b', '"lower b"*', '~"lower b"'],
  ['chest -lower back', 'chest -"lower back"', '~chest -~"lower back"'],
  ['back b', 'back b*', '~back ~b'],
  ['back ben', '"back ben"*', '~"back ben"'],
  ['einstein', '~einstein', null],
  ['albert einstein', '~albert ~einstein', '~"albert einstein"'],
  ['"bad boys" chest', '~"bad boys" chest', '~"bad boys" ~chest'],
  ['(bi) name:x', '(~bi) name:x', '(bi*) name:x'],
  ['chest or back', 'chest OR back', '~chest OR ~back'],
  ['to be or not', '~to ~be ~or ~not', '~"to be or not"'],
  ['rock and roll', '"rock and roll"', '~"rock and roll"'],
  ['name bat', 'name AND ~bat', '~name ~bat'],
  ['tags:lower back prizes.category:x', 'tags:"lower back" prizes.category:x', null],
  ['tags:zzz ~a b* (', 'tags:zzz ~a b* (', null],
])('%j is read as %j, or else as %j', (draft, query, other) => {
  const reading = readDraft(draft, FIELDS, KNOWN, true);
  expect([reading.query, reading.other?.query ?? null]).toEqual([query, other]);
  expect(readDraft(query, FIELDS, KNOWN, true).query).toBe(query);
});

test('a finished word that only starts a tag is text', () => {
  expect(readDraft('bi', FIELDS, KNOWN, false)).toMatchObject({ query: '~bi', as: 'text' });
});

test.each([
  ['prizes.year', 'prizes_year', null],
  ['won.PRIZES.a.b', 'prizes', ['a', 'b']],
  ['prizes.a\\.b.c\\\\', 'prizes', ['a.b', 'c\\']],
  ['prizes[]', 'prizes', []],
])('%s names the field %s and the path %j', (name, expected, path) => {
  const subject = subjectNamed(FIELDS, name);
  expect([subject.field.name, subject.path]).toEqual([expected, path]);
  expect(subjectNamed(FIELDS, subjectName(subject))).toEqual(subject);
});

test.each([
  ['name', 'name NAME : name -(name ~a OR tags:name) ~name', 'name "my x" : name -("my x" ~a OR tags:name) ~name'],
  [
    'prizes',
    'prizes.a.b>1 Won.prizes:null prizes.year:1 prizes[]:2',
    '"my x.a.b">1 "my x":null prizes.year:1 "my x[]":2',
  ],
  ['name', 'duplicate:a,b,name duplicate:tags "name', 'duplicate:"a,b,my x" duplicate:tags "name'],
])('when %s is renamed, %j becomes %j', (from, query, expected) => {
  expect(renameFieldInQuery(query, FIELDS, from, 'my x')).toBe(expected);
});

test.each([
  ['-pilot', 'does not have the tag “pilot”'],
  ['name ~bat OR name:Ro* OR name:null', 'name contains “bat” or starts with “Ro” or is unknown'],
  ['name:a OR name:b OR ~c', 'name is “a” or “b” or contains “c”'],
  ['-(prizes_year:1..5 prizes_year:unknown)', 'not (prizes_year is 1 to 5 and is unknown)'],
  [
    'prizes.n:..5 -corrected:* name:unknown',
    'prizes.n is at most 5 and has no correction in any field and name is “unknown”',
  ],
])('%j is described as %j', (query, words) => {
  expect(describeQuery(parseQuery(query, namesFieldOf(FIELDS)), FIELDS)).toBe(words);
});

test("a column's filter is one part of the query, and the rest stays", () => {
  const filterOf = (query) => columnFilterOf(query, ({ field }) => field?.text === 'n');
  expect(filterOf('(a OR b) (n:1 OR n:null) -n:3')).toEqual({ choices: ['n:1', 'n:null'], rest: '(a OR b) -n:3' });
  expect(filterOf('n:1 OR a')).toEqual({ choices: [], rest: 'n:1 OR a' });
  expect(writeFilter({ choices: ['n:1', 'n:2'], rest: 'a OR b' })).toBe('(a OR b) (n:1 OR n:2)');
  expect(writeFilter({ ...filterOf('n>1 n<5'), choices: [] })).toBe('n>1');
});

test('what a search looks for is marked in any spelling, and found inside JSON', () => {
  const sought = soughtByField('~STRASSE -~a name:gro* prizes.won.n:9007199254740993', FIELDS);
  const text = 'Große Straße, a strasse';
  const marked = spansIn(text, sought.get('name')).map(({ start, end }) => text.slice(start, end));
  expect(marked).toEqual(['Gro', 'Straße', 'strasse']);
  const json = '[{"strasse": 1, "n": 9007199254740993, "won": [{"n": 9007199254740993}]}]';
  expect(matchInJson(json, sought.get('prizes'))).toMatchObject({ path: ['won', 'n'], text: '9007199254740993' });
});
