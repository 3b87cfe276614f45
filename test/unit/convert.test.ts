import { expect, test } from 'vitest';
import { convertCell } from '../../shared/types/convert';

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
  ['jsonb', '[1]', 'text[]'],
  ['jsonb', '"\\u0000"', 'text'],
])('%s %j does not fit %s', (type, cell, to) => {
  expect(() => convert(type, cell, to)).toThrow(expect.objectContaining({ kind: 'invalid-value' }));
});
