import { expect, test } from 'vitest';
import { readConversion, spellConversion, withSharedUnit } from '../../shared/types/conversions';
import { convertCell, fitCell } from '../../shared/types/convert';

const convert = (type, cell, to) => convertCell({ type, cell }, to, { zone: 'America/Los_Angeles' });

test.each([
  ['text', '12.0', 'bigint', '12'],
  ['text', 'Yes', 'boolean', 'true'],
  ['text', '004', 'jsonb', '"004"'],
  ['text', '{"a": 1.10}', 'jsonb', '{"a": 1.10}'],
  ['text', '["a,b"]', 'text[]', ['a,b']],
  ['text', '[draft], b', 'text[]', ['[draft]', 'b']],
  ['bigint', '0', 'boolean', 'false'],
  ['bigint', '7', 'text[]', ['7']],
  ['boolean', 'true', 'bigint', '1'],
  ['numeric', '1.10', 'jsonb', '1.10'],
  ['date', '2022-03-26', 'timestamptz', '2022-03-26 07:00:00+00'],
  ['timestamp', '2022-03-26 00:00:00', 'date', '2022-03-26'],
  ['timestamptz', '2022-03-26 20:00:00.5+00', 'timestamp', '2022-03-26 13:00:00.5'],
  ['timestamptz', '2022-03-26 07:00:00+00', 'date', '2022-03-26'],
  ['timestamptz', '2022-03-26 20:00:00+00', 'text', '2022-03-26 13:00:00-07:00'],
  ['text[]', ['a', 'b'], 'text', 'a, b'],
  ['text[]', ['a, b', null], 'text', '["a, b",null]'],
  ['text[]', ['3'], 'bigint', '3'],
  ['jsonb', '"a"', 'text', 'a'],
  ['jsonb', '9007199254740993', 'bigint', '9007199254740993'],
  ['jsonb', '["a"]', 'text[]', ['a']],
  ['jsonb', '[1.10, true]', 'text[]', ['1.10', 'true']],
  ['jsonb', '{"a": 1}', 'text', '{"a": 1}'],
  ['jsonb', 'NaN', 'jsonb', '"NaN"'],
])('%s %j becomes %s %j', (type, cell, to, expected) => {
  expect(convert(type, cell, to)).toEqual(expected);
});

test.each([
  ['numeric', '1.5', 'bigint'],
  ['text', '', 'bigint'],
  ['bigint', '2', 'boolean'],
  ['timestamp', '2022-03-26 13:00:00', 'date'],
  ['timestamp', '2022-03-13 02:30:00', 'timestamptz'],
  ['text[]', ['1', '2'], 'bigint'],
  ['jsonb', '[[1]]', 'text[]'],
  ['jsonb', '"\\u0000"', 'text'],
])('%s %j does not fit %s', (type, cell, to) => {
  expect(() => convert(type, cell, to)).toThrow(expect.objectContaining({ kind: 'invalid-value' }));
});

test.each([
  ['split:;', 'text', 'a; b,c', 'text[]', ['a', 'b,c']],
  ['split:,', 'text', '["a,b", "c"]', 'text[]', ['a,b', 'c']],
  ['pluck:a.b', 'jsonb', '[{"a": [{"b": "x"}, {"b": 1.10}]}, {"a": {"b": null}}]', 'text[]', ['x', '1.10', null]],
  ['pluck:a.b', 'jsonb', '[{"a.b": {"$oid": "5f"}}]', 'text[]', ['5f']],
  ['pluck:n', 'jsonb', '{"n": 9007199254740993}', 'bigint', '9007199254740993'],
  ['pluck:constructor', 'jsonb', '[{}]', 'text[]', undefined],
  ['number:.', 'text', '(1,234.50)', 'numeric', '-1234.50'],
  ['number:.:$', 'text', '-$1,200', 'bigint', '-1200'],
  ['number:,:kg', 'text', '1.234,5 kg', 'numeric', '1234.5'],
  ['number:.:kg', 'text', '3 lb', 'numeric', undefined],
  ['number:,', 'text', '７,75-', 'numeric', '-7.75'],
  ['number:,', 'text', '0.125', 'numeric', undefined],
  ['epoch:seconds', 'bigint', '86400', 'timestamptz', '1970-01-02 00:00:00+00'],
  ['epoch:seconds', 'text', '/Date(1000-0700)/', 'timestamptz', '1970-01-01 00:00:01+00'],
  ['date:dmy', 'text', '26/03/1990', 'date', '1990-03-26'],
  ['json', 'text', '{"a": 1.10}', 'jsonb', '{"a": 1.10}'],
  ['json', 'text', '{a}', 'jsonb', undefined],
  ['mojibake', 'text', 'cafÃ© â€“ 100%', 'text', 'café – 100%'],
  ['mojibake', 'text[]', ['ð\x9f\x98\x80', 'São Tomé', 'Ã© é'], 'text[]', ['😀', 'São Tomé', 'Ã© é']],
])('%s turns the %s %j into the %s %j', (spelling, type, cell, to, expected) => {
  const conversion = readConversion(spelling);
  expect(spellConversion(conversion)).toBe(spelling);
  expect(fitCell({ type, cell }, to, { zone: 'UTC', conversion })).toEqual(
    expected === undefined ? { misfit: { kind: 'wrong-type', type: to } } : { cell: expected },
  );
});

test('a unit is taken off only if all values that have one share it', () => {
  const unit = (...texts) => withSharedUnit(readConversion('number'), texts).unit;
  expect([unit('5 kg', '7kg', '0', 'N/A'), unit('5 kg', '3 lb'), unit('$5', '€5')]).toEqual([
    'kg',
    undefined,
    undefined,
  ]);
  expect(['number:x', 'json:1', 'pluck', 'constructor'].map(readConversion)).toEqual(Array(4).fill(undefined));
});
