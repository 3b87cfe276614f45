import { expect, test } from 'vitest';
import { renameFieldInQuery, subjectName, subjectNamed } from '../../shared/query/fields';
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
