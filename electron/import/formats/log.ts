import { parseJson } from '../../../shared/types/json-text';
import type { Format } from './format';
import { countSound, isJson, mapLines } from './lines';

const BRACES_TRIED = 5;

/** Where the object starts that ends a line, if some text comes before it. */
function startOfObject(line: string): number | undefined {
  if (!line.trimEnd().endsWith('}')) return undefined;
  for (
    let at = line.indexOf('{'), tries = 0;
    at >= 0 && tries < BRACES_TRIED;
    at = line.indexOf('{', at + 1), tries++
  ) {
    const prefix = line.slice(0, at);
    // The tail of a broken record is no record with a prefix.
    if (/^\s*\{\s*"|^\s*"[^"]*"\s*:|^[\s[,]*$/.test(prefix) && at > 0) return undefined;
    if (isJson(line.slice(at))) return at > 0 ? at : undefined;
  }
  return undefined;
}

function withPrefixField(line: string): string {
  const start = startOfObject(line);
  if (start === undefined) return line;
  const members = line.slice(start + 1);
  let key = 'prefix';
  while (members.includes(`"${key}"`) && Object.hasOwn(Object(parseJson(`{${members}`)), key)) key = `_${key}`;
  return `{"${key}":${JSON.stringify(line.slice(0, start).trim())}${members.trim() === '}' ? '' : ','}${members}`;
}

/** Lines with a time, a level or a host before their JSON. Any other line is set aside as broken. */
export const log: Format = {
  name: 'Log',
  endings: [],
  detect({ lines, text }) {
    if (/^\s*(\{|\[\s*([[{"]|$))/.test(lines[0] ?? '') && countSound(lines.slice(0, 1)) === 0) return undefined;
    if (/^\s*(\/[/*]|```)/.test(text)) return undefined;
    const prefixed = lines.filter((line) => startOfObject(line) !== undefined).length;
    return prefixed > 0 && prefixed * 5 >= lines.length && prefixed >= countSound(lines)
      ? { isLines: true }
      : undefined;
  },
  toJson(input) {
    input.findings.notes.add('has text before the JSON of its lines, which goes to the field prefix.');
    return mapLines(input, withPrefixField);
  },
};
