import { expect, test } from 'vitest';
import { readTyping } from '../../renderer/grid/editing/keystrokes';

test.each([
  [[], {}],
  [['Enter', 'ArrowDown', ' '], {}],
  [['ArrowDown', 'Shift', 'A', 'x', 'Backspace', '😀'], { typed: 'A😀' }],
  [['1', 'Enter'], { typed: '1', keysAfter: [] }],
  [['1', 'Enter', 'ArrowDown', '2'], { typed: '1', keysAfter: ['ArrowDown', '2'] }],
  [['1', 'ArrowLeft', '2', 'Enter'], { typed: '1' }],
])('the keys %j type %j', (keys, typing) => {
  expect(readTyping(keys)).toEqual(typing);
});
