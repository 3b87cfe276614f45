import { expect, test } from 'vitest';
import { findMistake, rootOf, withValue } from '../../renderer/cells/json/nodes';
import { summarize } from '../../renderer/cells/json/summary';
import { bestMatches } from '../../renderer/palette/ranking';

test.each([
  ['[{"id": 1, "name": "Bite"}, {"title": "Claw"}]', { count: 2, text: 'Bite, Claw' }],
  ['[{"year": "1901", "category": "physics"}, {"x": 1}, {}]', { count: 3, text: 'physics, x: 1, empty' }],
  ['[12345678901234567890.10, null, "", [1, 2]]', { count: 4, text: '12345678901234567890.10, unknown, “”, (1, 2)' }],
  ['{"walk": "30 ft.", "hover": false, "modes": [{"a": 1}]}', { text: 'walk: 30 ft., hover: false, modes: 1 item' }],
  ['{"__proto__": "kept"}', { text: '__proto__: kept' }],
  ['"5"', null],
])('%s is summarized as %j', (json, summary) => {
  expect(summarize(json)).toEqual(summary);
});

test('one nested value is replaced, and the rest of the text stays as it is', () => {
  const json = '{"a\\"b": [1.10, {"n": 1e400}], "c": "😀"}';
  const [list, text] = rootOf(json).children();
  expect([list.key, list.kind, text.key, text.kind]).toEqual(['a"b', 'list', 'c', 'text']);
  expect(withValue(json, list.children()[0], 'null')).toBe('{"a\\"b": [null, {"n": 1e400}], "c": "😀"}');
  expect(rootOf('[1,')).toBeNull();
});

test.each([
  ['{\n  "a": 1\n  "b": 2\n}', /^Line 3: " does not belong/],
  ['[1,\n2,\n]', /^Line 3: \] does not belong/],
  ['[1,\n2\n', /^Line 2: The text ends too soon/],
])('the mistake in %j is pointed at', (json, message) => {
  expect(findMistake(json).message).toMatch(message);
});

test('the palette puts whole names first, and takes words in any order', () => {
  const choices = ['Unpin all', 'born_city: Pin to the left', 'Pin', 'Export…'].map((label) => ({ label }));
  const labels = (typed) => bestMatches(choices, typed).map(({ label }) => label);
  expect(labels('pin')).toEqual(['Pin', 'born_city: Pin to the left', 'Unpin all']);
  expect(labels('PIN city')).toEqual(['born_city: Pin to the left']);
  expect(labels('')).toHaveLength(4);
});
