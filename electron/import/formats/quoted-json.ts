import { holdsStructure, parseJson } from '../../../shared/types/json-text';
import type { Format } from './format';
import { mapLines } from './lines';

function opened(line: string): string {
  const inner = parseJson(line);
  // Valid JSON has line breaks only between its values, so the lines keep their numbers.
  return typeof inner === 'string' && holdsStructure(inner) ? inner.replace(/[\r\n]/g, ' ') : line;
}

/** JSON that was written as JSON a second time, so that the file, or each of its lines, is one string. */
export const quotedJson: Format = {
  name: 'JSON inside a string',
  endings: [],
  detect: ({ text }) => (/^\s*"(\s|\\[nrt])*([[{](\s|\\[nrt])*)+\\"/.test(text.slice(0, 2000)) ? {} : undefined),
  toJson(input) {
    input.findings.notes.add('holds its JSON inside a string, which was opened.');
    return mapLines(input, opened);
  },
};
