import { ARRAY, isString, NULL, OBJECT, STEP, type Tape, TRUE } from '../json/tape';
import { EACH, type Step } from './places';

/** The outline of a value of any size: its measures, and its first few children. */
export interface Sketch {
  kind: 'object' | 'list' | 'string' | 'number' | 'boolean' | 'null';
  /** Its key in the object around it. */
  key: string;
  /** The start of a plain value's text. */
  text: string;
  bytes: number;
  /** All its children, and those of them that are objects and lists. */
  count: number;
  objects: number;
  lists: number;
  children: Sketch[];
}

export function newSketch(kind: Sketch['kind'], key = ''): Sketch {
  return { kind, key, text: '', bytes: 0, count: 0, objects: 0, lists: 0, children: [] };
}

export function isStructure({ kind }: Sketch): boolean {
  return kind === 'object' || kind === 'list';
}

export function countChild(parent: Sketch, tapeKind: number): void {
  parent.count++;
  if (tapeKind === OBJECT) parent.objects++;
  if (tapeKind === ARRAY) parent.lists++;
}

const LONGEST_TEXT = 1000;
/** Enough plain values for the names of any table's columns. */
export const MOST_CHILDREN = 1500;
const MOST_NESTED_STRUCTURES = 30;

/** How many more values may be sketched. Beyond that, lists and objects are only counted. */
export interface Allowance {
  left: number;
}

/** Sketches a parsed value down to `depth` levels. */
export function sketchOf(tape: Tape, token: number, key: string, depth: number, allowance: Allowance): Sketch {
  const kind = tape.kind(token);
  const plain = isString(kind) ? 'string' : kind === NULL ? 'null' : kind <= TRUE ? 'boolean' : 'number';
  const sketch = newSketch(kind === OBJECT ? 'object' : kind === ARRAY ? 'list' : plain, key);
  sketch.bytes = tape.end(token) - tape.start(token);
  allowance.left--;
  if (!isStructure(sketch))
    return Object.assign(sketch, { text: sketch.bytes > LONGEST_TEXT ? '…' : tape.text(token) });
  const keyStep = kind === OBJECT ? STEP : 0;
  const keeps = depth > 0 && allowance.left > 0;
  for (let child = token + STEP; child < tape.next(token); child = tape.next(child + keyStep)) {
    countChild(sketch, tape.kind(child + keyStep));
    const isMany =
      sketch.count > MOST_CHILDREN || (sketch.objects + sketch.lists > MOST_NESTED_STRUCTURES && kind === ARRAY);
    if (!keeps || isMany) continue;
    sketch.children.push(sketchOf(tape, child + keyStep, keyStep ? tape.text(child) : '', depth - 1, allowance));
  }
  return sketch;
}

/** The values that one path reaches: those that were sketched, and how many there are likely to be in all. */
export interface Reached {
  sketches: Sketch[];
  total: number;
}

export function sumOf({ sketches, total }: Reached, measure: 'count' | 'objects' | 'lists' | 'bytes'): number {
  return sketches.length === 0 ? 0 : (sketches.reduce((sum, each) => sum + each[measure], 0) * total) / sketches.length;
}

export function only(reached: Reached, kind: Sketch['kind']): Reached {
  const sketches = reached.sketches.filter((each) => each.kind === kind);
  return { sketches, total: (reached.total * sketches.length) / (reached.sketches.length || 1) };
}

export function stepInto(reached: Reached, step: Step): Reached {
  if (step === EACH)
    return { sketches: reached.sketches.flatMap((each) => each.children), total: sumOf(reached, 'count') };
  const opened = reached.sketches.filter(({ children, count }) => children.length > 0 || count === 0);
  const sketches = opened.flatMap(
    ({ kind, children }) => (kind === 'list' ? children[Number(step)] : children.find(({ key }) => key === step)) ?? [],
  );
  return { sketches, total: (reached.total * sketches.length) / (opened.length || 1) };
}

/** The first member of each key that some of the objects have, preferring one that is not null. */
export function membersOf({ sketches }: Reached): Sketch[] {
  const members = new Map<string, Sketch>();
  for (const { kind, children } of sketches) {
    if (kind !== 'object') continue;
    for (const child of children)
      if ((members.get(child.key)?.kind ?? 'null') === 'null') members.set(child.key, child);
  }
  return [...members.values()];
}
