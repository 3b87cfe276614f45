import { expect, test } from 'vitest';
import { describeParts, displayOriginal, displayText } from '../../renderer/cells/display';
import { BLANK_DRAFT, cellOf, draftOf, keepLineEnds } from '../../renderer/cells/draft';

const ZONE = 'America/Los_Angeles';
const field = (type) => ({ name: 'f', type, sqlType: type, baseType: type, nullable: true });

test.each([
  ['text', null],
  ['text', ''],
  ['text', '  '],
  ['text[]', null],
  ['text[]', []],
  ['text[]', ['a, b', ' a', null, 'a, b']],
  ['bigint', '0'],
  ['bigint', '9223372036854775807'],
  ['numeric', '0.10000000000000000000010'],
  ['boolean', 'false'],
  ['timestamptz', '2022-11-06 08:30:00.000001+00'],
  ['timestamptz', '2022-11-06 09:30:00+00'],
])('an editor gives back the %s %j unchanged', (type, cell) => {
  expect(cellOf(field(type), draftOf(type, cell, ZONE), ZONE)).toEqual(cell);
});

test.each([
  ['text', {}, null],
  ['text', { empty: true }, ''],
  ['bigint', { text: ' ', empty: true }, null],
  ['text[]', { text: ' b ', tags: ['a'] }, ['a', 'b']],
  ['text[]', { text: 'a', tags: ['a'] }, ['a']],
  ['timestamptz', { text: '2022-03-26 13:00' }, '2022-03-26 20:00:00+00'],
])('a %s draft of %j means %j', (type, draft, cell) => {
  expect(cellOf(field(type), { ...BLANK_DRAFT, ...draft }, ZONE)).toEqual(cell);
});

test('long JSON is indented, and nothing else about it changes', () => {
  const { text } = draftOf('jsonb', '{"n": 12345678901234567890.10, "s": "a, {b}: \\"c\\"", "e": [[], {}]}', ZONE);
  expect(text).toBe('{\n  "n": 12345678901234567890.10,\n  "s": "a, {b}: \\"c\\"",\n  "e": [\n    [],\n    {}\n  ]\n}');
});

test.each([
  ['a\r\nb\nc\rd', 'a\nbX\nc\nd', 'a\r\nbX\nc\rd'],
  ['a\r\nb', 'ab', 'ab'],
  ['a\r\n', 'a\n😀', 'a\r\n😀'],
  ['a\r\n', '', ''],
])('editing %j into %j gives %j', (before, edited, kept) => {
  expect(keepLineEnds(before, edited)).toBe(kept);
});

test.each([
  ['timestamptz', '2022-03-26 20:00:00+00', '2022-03-26 13:00'],
  ['timestamptz', '2022-03-26 20:00:00.000001+00', '2022-03-26 13:00:00.000001'],
  ['timestamptz', '1800-01-01 00:00:00+00', '1800-01-01 00:00 UTC'],
  ['timestamptz', 'infinity', 'infinity'],
  ['timestamp', '2022-03-26 20:00:05', '2022-03-26 20:00:05'],
  ['text', ' padded', '“ padded”'],
  ['text', 'a\r\nb', 'a↵ b'],
])('the grid shows the %s %j as %j', (type, cell, shown) => {
  expect(displayText(type, cell, ZONE)).toBe(shown);
});

test.each([
  ['"twelve"', '“twelve”'],
  ['"a\\u0000"', '“a␀”'],
  ['12345678901234567890.5', '12345678901234567890.5'],
  ['NaN', 'NaN'],
])('the original %s is shown as %s', (original, shown) => {
  expect(displayOriginal(original)).toBe(shown);
});

test.each([
  [5, 0, 0, 'complete'],
  [999, 1, 0, '<1% unknown'],
  [1, 999, 0, '>99% unknown'],
  [0, 4, 0, '100% unknown'],
  [8, 1, 1, '10% unknown · 1 problem'],
  [0, 0, 0, ''],
])('%i known, %i unknown and %i problems read %j', (known, unknown, problems, caption) => {
  expect(describeParts({ known, unknown, problems })).toBe(caption);
});
