import { ARRAY, isString, OBJECT, STEP, type Tape } from '../json/tape';
import type { Sketch } from './sketch';

type Content =
  'string' | 'number' | 'boolean' | 'null' | 'map' | 'list' | 'strings' | 'numbers' | 'fields' | 'values' | 'any';

/** DynamoDB and Firestore put each value in an object whose one key names its type. */
const WRAPPERS = new Map<string, Content>(
  Object.entries({
    ...{ S: 'string', B: 'string', N: 'number', BOOL: 'boolean', NULL: 'null', M: 'map', L: 'list' },
    ...{ SS: 'strings', BS: 'strings', NS: 'numbers' },
    ...{ stringValue: 'string', timestampValue: 'string', referenceValue: 'string', bytesValue: 'string' },
    ...{ integerValue: 'number', doubleValue: 'number', booleanValue: 'boolean', nullValue: 'null' },
    ...{ mapValue: 'fields', arrayValue: 'values', geoPointValue: 'any' },
  }) as [string, Content][],
);

export function isWrapperKey(key: string): boolean {
  return WRAPPERS.has(key);
}

const KINDS: Partial<Record<Content, Sketch['kind']>> = {
  string: 'string',
  boolean: 'boolean',
  map: 'object',
  list: 'list',
};

function isWrapper({ kind, count, children: [inner] }: Sketch): boolean {
  const content = kind === 'object' && count === 1 && inner ? WRAPPERS.get(inner.key) : undefined;
  if (content === 'number' && inner?.key === 'N') return inner.kind === 'string';
  return content !== undefined && (KINDS[content] ?? inner?.kind) === inner?.kind;
}

function holdsItem({ kind, children }: Sketch): boolean {
  return kind === 'object' && children.length > 0 && (children.every(isWrapper) || children.some(holdsItem));
}

/** Whether nearly all of some records hold an object whose every member is wrapped. */
export function hasTypedValues(records: readonly Sketch[]): boolean {
  const judged = records.slice(0, 20);
  return judged.length > 0 && judged.filter(holdsItem).length >= judged.length * 0.9;
}

function membersOf(tape: Tape, object: number): [key: number, value: number][] {
  return tape
    .children(object)
    .flatMap((child, index) => (index % 2 === 0 ? [[child, child + STEP] as [number, number]] : []));
}

function contentOf(tape: Tape, token: number): Content | undefined {
  const key = token + STEP;
  const hasOneMember =
    tape.kind(token) === OBJECT && key < tape.next(token) && tape.next(key + STEP) === tape.next(token);
  return hasOneMember ? WRAPPERS.get(tape.text(key)) : undefined;
}

function asNumber(tape: Tape, token: number): string {
  const isNumberText = isString(tape.kind(token)) && /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(tape.text(token));
  return isNumberText ? tape.text(token) : tape.json(token);
}

function mapObject(tape: Tape, object: number, map: (tape: Tape, token: number) => string): string {
  if (tape.kind(object) !== OBJECT) return tape.json(object);
  return `{${membersOf(tape, object)
    .map(([key, value]) => `${tape.json(key)}:${map(tape, value)}`)
    .join()}}`;
}

function mapList(tape: Tape, list: number, map: (tape: Tape, token: number) => string): string {
  return tape.kind(list) === ARRAY
    ? `[${tape
        .children(list)
        .map((item) => map(tape, item))
        .join()}]`
    : tape.json(list);
}

function unwrapped(tape: Tape, token: number): string {
  const content = contentOf(tape, token);
  const inner = token + STEP * 2;
  if (content === undefined) return tape.json(token);
  if (content === 'null') return 'null';
  if (content === 'number') return asNumber(tape, inner);
  if (content === 'numbers') return mapList(tape, inner, asNumber);
  if (content === 'map') return mapObject(tape, inner, unwrapped);
  if (content === 'list') return mapList(tape, inner, unwrapped);
  if ((content !== 'fields' && content !== 'values') || tape.kind(inner) !== OBJECT) return tape.json(inner);
  const [[key, value] = [], ...others] = membersOf(tape, inner);
  if (key === undefined || value === undefined) return content === 'fields' ? '{}' : '[]';
  if (others.length > 0 || tape.text(key) !== content) return tape.json(inner);
  return (content === 'fields' ? mapObject : mapList)(tape, value, unwrapped);
}

/** A record's JSON, with the values unwrapped in each object that holds nothing but wrapped ones. */
export function withoutWrappers(tape: Tape, token: number): string {
  const isItem = tape.kind(token) === OBJECT && membersOf(tape, token).every(([, value]) => contentOf(tape, value));
  return mapObject(tape, token, isItem ? unwrapped : withoutWrappers);
}
