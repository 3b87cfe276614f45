import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellFromJson, cellToJson, checkFits, formatCell, parseCell } from '../../shared/types';
import { whyTooBig } from '../../shared/types/fit';
import { dayNumber, momentText } from '../../shared/types/times';

const zone = 'America/Los_Angeles';

test.each([
  ['bigint', ' +12.0 ', '12'],
  ['bigint', '9223372036854775807', '9223372036854775807'],
  ['numeric', '0.12345678901234567890', '0.12345678901234567890'],
  ['numeric', '-1.5e-3', '-0.0015'],
  ['boolean', 'Yes', 'true'],
  ['date', '2024-02-29', '2024-02-29'],
  ['timestamp', '2024-03-10T02:30:00.123456', '2024-03-10 02:30:00.123456'],
  ['timestamptz', '2024-03-05T23:30:00-0700', '2024-03-06 06:30:00+00'],
  ['timestamptz', '2024-03-06 12:00 +05:30', '2024-03-06 06:30:00+00'],
  ['timestamptz', '2022-03-26 13:00', '2022-03-26 20:00:00+00'],
  ['timestamptz', '0001-01-01T00:00:00+01:00', '0001-12-31 23:00:00+00 BC'],
  ['text', ' as typed ', ' as typed '],
  ['text[]', 'a, b c', ['a', 'b c']],
  ['text[]', '["a, b", null]', ['a, b', null]],
  ['jsonb', '{"n": 9007199254740993}', '{"n": 9007199254740993}'],
])('%s reads %j', (type, typed, cell) => {
  expect(parseCell(type, typed, { zone })).toEqual(cell);
});

test.each([
  ['bigint', '1.5', /whole number/],
  ['bigint', '9223372036854775808', /64 bits/],
  ['bigint', '', /whole number/],
  ['numeric', '1,234', /not a number/],
  ['numeric', '1e999999', /more digits/],
  ['boolean', 'constructor', /yes or no/],
  ['date', '2023-02-30', /not a date/],
  ['date', '2023-02-03 10:00', /not a date/],
  ['timestamp', '2024-01-01T10:00:00Z', /without a zone/],
  ['timestamptz', '2024-03-10 02:30', /change of the clocks/],
  ['timestamptz', '2024-01-01T10:00:00.1234567Z', /microsecond/],
  ['text', 'a\0b', /U\+0000/],
  ['jsonb', '"\\u0000"', /U\+0000/],
  ['jsonb', '{a}', /JSON/],
])('%s refuses %j', (type, typed, message) => {
  expect(() => parseCell(type, typed, { zone })).toThrow(message);
});

test.each([
  ['text', 'null', null],
  ['text', '"null"', 'null'],
  ['text', '""', ''],
  ['text[]', '"a, b"', ['a, b']],
  ['text[]', '[]', []],
  ['bigint', '9007199254740993', '9007199254740993'],
  ['jsonb', '"x"', '"x"'],
])('%s takes the JSON %s', (type, json, cell) => {
  expect(cellFromJson({ name: 'f', type }, json)).toEqual(cell);
});

test.each([
  ['bigint', '"many"'],
  ['text', '{}'],
  ['text', 'bare'],
  ['text[]', '5'],
  ['timestamptz', '"2024-01-01T10:00:00"'],
])('%s refuses the JSON %s and names the field', (type, json) => {
  expect(() => cellFromJson({ name: 'awards', type }, json)).toThrow(/^awards: /);
});

test.each([
  ['bigint', 'smallint', '32767', '32768'],
  ['text', 'character varying(2)', '😀😀', 'abc'],
  ['text[]', 'character varying(2)[]', ['ab', null], ['abc']],
  ['numeric', 'numeric(5,2)', '999.990', '1.234'],
  ['numeric', 'numeric(5,2)', '0', '1000'],
  ['numeric', 'real', '0.1', '0.123456789'],
  ['numeric', 'double precision', '0.1', '9007199254740993'],
  ['timestamp', 'timestamp(0) without time zone', '2024-01-01 10:00:00', '2024-01-01 10:00:00.5'],
])('%s declared as %s holds %j and not %j', (type, baseType, fits, misfit) => {
  expect(whyTooBig({ type, baseType }, fits)).toBeUndefined();
  expect(() => checkFits({ name: 'f', type, baseType, nullable: true }, misfit)).toThrow(/^f: /);
});

test('JSON keeps digits and spells times in ISO', () => {
  expect(cellToJson('numeric', '0.10')).toBe('0.10');
  expect(cellToJson('numeric', 'NaN')).toBe('"NaN"');
  expect(cellToJson('timestamptz', '2022-03-26 20:00:00.000001+00')).toBe('"2022-03-26T20:00:00.000001Z"');
  expect(cellToJson('timestamptz', '0001-12-31 23:00:00+00 BC')).toBe('"0000-12-31T23:00:00Z"');
});

test('any instant shown in a zone reads back as itself', () => {
  const days = fc.integer({ min: dayNumber(1, 1, 1), max: dayNumber(9999, 12, 31) });
  const zones = fc.constantFrom('UTC', zone, 'Asia/Kolkata', 'Europe/Amsterdam');
  fc.assert(
    fc.property(days, fc.integer({ min: 0, max: 86_399_999_999 }), zones, (days, micros, zone) => {
      const cell = momentText({ days, micros }, 'timestamptz');
      expect(parseCell('timestamptz', formatCell('timestamptz', cell, zone), { zone })).toBe(cell);
    }),
    { seed: 1, numRuns: 300 },
  );
});
