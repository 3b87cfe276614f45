import { expect, test } from 'vitest';
import { commandForKeys } from '../../shared/shortcuts';

test.each([
  [{ key: 'o', ctrlKey: true }, false, 'import'],
  [{ key: 'o', metaKey: true }, true, 'import'],
  [{ key: 'o', ctrlKey: true }, true, null],
  [{ key: 'o' }, false, null],
  [{ key: 'Z', ctrlKey: true }, false, 'undo'],
  [{ key: 'Z', ctrlKey: true, shiftKey: true }, false, 'redo'],
  [{ key: 'y', ctrlKey: true }, false, 'redo'],
  [{ key: 'z', code: 'KeyY', ctrlKey: true }, false, 'undo'],
  [{ key: 'я', code: 'KeyZ', ctrlKey: true }, false, 'undo'],
  [{ key: '/', code: 'Digit7', ctrlKey: true, shiftKey: true }, false, 'shortcuts'],
  [{ key: '€', code: 'KeyE', ctrlKey: true, altKey: true }, false, null],
  [{ key: 'c', ctrlKey: true }, false, null],
])('%j (on a Mac: %s) means %s', (press, isMac, command) => {
  expect(commandForKeys({ code: '', ...press }, isMac)).toBe(command);
});
