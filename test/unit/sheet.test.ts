import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSheet, writeSheet } from '../../renderer/grid/actions/tsv';

test.each([
  ['a', [['a']]],
  [
    'a\tb\r\nc\td\r\n',
    [
      ['a', 'b'],
      ['c', 'd'],
    ],
  ],
  [
    'a\t\n\t""',
    [
      ['a', null],
      [null, ''],
    ],
  ],
  ['"two\nlines"\t"say ""hi"""', [['two\nlines', 'say "hi"']]],
  ['"quoted" start\t5" disk', [['"quoted" start', '5" disk']]],
  ['["a","b"]', [['["a","b"]']]],
  ['\n', [[null]]],
  ['', []],
])('reads the clipboard text %j', (text, sheet) => {
  expect(readSheet(text)).toEqual(sheet);
});

test('any cells come back as they were copied', () => {
  const value = fc.option(fc.string({ unit: fc.constantFrom('a', '"', '\t', '\n', '\r', ' ', '😀') }));
  const sheets = fc.array(fc.array(value, { minLength: 1 }), { minLength: 1 });
  fc.assert(
    fc.property(sheets, (sheet) => {
      expect(readSheet(writeSheet(sheet))).toEqual(sheet);
    }),
    { seed: 1, numRuns: 500 },
  );
});
