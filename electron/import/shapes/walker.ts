import * as ascii from '../json/ascii';
import { END, type Input, MORE, type Resumable } from '../json/input';
import { MAX_NESTING } from '../json/limits';
import { Fault } from '../json/parser';
import { ARRAY, isNumber, OBJECT } from '../json/tape';
import { EACH, type Step } from './places';
import { countChild, MOST_CHILDREN, newSketch, type Sketch, sketchOf } from './sketch';

/** What a walker tells of the values on its way. A value is on the input's tape, and holds only during the call. */
export interface Visitor {
  /** The keys of enclosing objects whose values it wants. */
  readonly wantedKeys: ReadonlySet<string>;
  /** `keys` are those that each `*` of the path has matched in an object. `index` counts within the record's list. */
  record(keys: readonly string[], index: number): void;
  enterObject(depth: number, keys: readonly string[]): void;
  wantedValue(key: string): void;
  leaveObject(depth: number): void;
}

const MOST_KEYS_LISTED = 200;
/** A value beside the way is parsed whole, unless it is longer than this. */
const LONGEST_WHOLE = 4 * 1024 * 1024;
/** How much is sketched: values in all, values in one list, members of one object, and levels below a list's element. */
const SKETCHED = { values: 150_000, inList: 3000, members: 200, depth: 7 };
/** A list under such a key may describe the columns, and so is sketched to its end. */
export const NAMES_KEY = /col|field|head|schema|name|label|variable|dimension|meta|attribute|keys/i;

/**
 * Streams through a value of any size to the place where the records are, and hands them over one at a time. All
 * else is checked on the way, and can be sketched, so that other places can be offered.
 */
export class Walker {
  /** Whether the place was met. */
  arrived = false;
  /** The keys that stand beside the way to the records, and so are not imported. */
  readonly passed: Set<string> = new Set();
  private readonly top = newSketch('list');
  /** The sketches of the lists and objects that the walker is in, with where each starts. */
  private readonly open = new Map<Sketch, number>();
  private readonly matched: string[] = [];
  private sketched = 0;

  /** With no `way`, it only sketches. */
  constructor(
    private readonly input: Input,
    private readonly way: { path: readonly Step[]; visitor: Visitor } | null,
    private readonly sketches: boolean,
  ) {}

  /** The top-level values so far, as the elements of one list. */
  sketch(): Sketch {
    for (const [sketch, start] of this.open) sketch.bytes = this.input.position - start;
    this.top.bytes = this.input.position;
    return this.top;
  }

  /** Walks one top-level value. */
  *walk(): Resumable {
    const isKept = this.sketches && (this.top.count === 0 || this.sketched < SKETCHED.inList * 3);
    if (this.way || this.top.count === 0) yield* this.value(this.top, isKept, '', 0, this.way !== null);
    else yield* this.beside(this.top, isKept ? SKETCHED.depth : -1, '', 0);
  }

  /** Goes into a list or an object, or takes a value whole. `parent` counts it, and keeps its sketch if `isKept`. */
  private *value(parent: Sketch, isKept: boolean, key: string, depth: number, isOnWay: boolean): Resumable {
    const { input, way } = this;
    const byte = yield* this.peek();
    if (depth >= MAX_NESTING) throw new Fault(input.at, 'less nesting', true);
    const isThere = isOnWay && depth === way?.path.length;
    const isList = byte === ascii.OPEN_LIST;
    this.arrived ||=
      isThere ||
      (isOnWay && way?.path[depth] === EACH && (isList || byte === ascii.OPEN_OBJECT) && depth + 1 === way.path.length);
    const isEach = isThere && way.path[depth - 1] === EACH;
    if (isEach || (!isList && (isThere || byte !== ascii.OPEN_OBJECT))) {
      // A null where the list should be is no record.
      const isNull = byte === 'n'.charCodeAt(0);
      if (isOnWay && !isThere && !isNull && parent.kind === 'object') this.pass(depth - 1, key);
      while (!this.takeWhole(parent, isKept ? SKETCHED.depth : -1, key, isEach || (isThere && !isNull))) yield;
      return;
    }
    const sketch = newSketch(isList ? 'list' : 'object', key);
    countChild(parent, isList ? ARRAY : OBJECT);
    if (isKept) parent.children.push(sketch);
    this.sketched++;
    this.open.set(sketch, input.position);
    input.at++;
    yield* isList ? this.list(sketch, isKept, depth, isOnWay) : this.object(sketch, isKept, depth, isOnWay);
    sketch.bytes = input.position - (this.open.get(sketch) ?? 0);
    this.open.delete(sketch);
  }

  private *list(sketch: Sketch, isKept: boolean, depth: number, isOnWay: boolean): Resumable {
    const { input } = this;
    const path = this.way?.path ?? [];
    const step = path[depth];
    const holdsRecords = isOnWay && (depth === path.length || (step === EACH && depth + 1 === path.length));
    const lastInFull = Math.min(this.sketched + SKETCHED.inList, SKETCHED.values);
    const mayName = NAMES_KEY.test(sketch.key) && this.sketched < SKETCHED.values;
    // This loop runs once a record, so it waits for chunks by itself: delegating would cost more than the parsing.
    for (let index = 0; ; index++) {
      let byte = input.peek();
      for (; byte === MORE; byte = input.peek()) yield;
      if (byte === ascii.CLOSE_LIST) break;
      if (byte === END) throw new Fault(input.end, 'a value or ]');
      let levels = -1;
      if (isKept && index < MOST_CHILDREN)
        levels = index < 3 || this.sketched < lastInFull ? SKETCHED.depth : mayName ? 1 : -1;
      if (holdsRecords) while (!this.takeWhole(sketch, levels, '', true)) yield;
      else if (isOnWay && (step === EACH || step === String(index)))
        yield* this.value(sketch, levels > 0, '', depth + 1, true);
      else {
        if (isOnWay) this.pass(depth, String(index));
        // The first elements may be a header and all the records, which must be seen also in a file that breaks off.
        if (levels > 0 && index < 3 && depth === 0) yield* this.value(sketch, true, '', 1, false);
        else yield* this.beside(sketch, levels, '', depth + 1);
      }
      for (byte = input.peek(); byte === MORE; byte = input.peek()) yield;
      this.passComma(byte, ascii.CLOSE_LIST);
    }
    input.at++;
  }

  private *object(sketch: Sketch, isKept: boolean, depth: number, isOnWay: boolean): Resumable {
    const step = this.way?.path[depth];
    const visitor = isOnWay ? this.way?.visitor : undefined;
    visitor?.enterObject(depth, this.matched);
    for (let key = yield* this.key(); key !== undefined; key = yield* this.key()) {
      const isList = (yield* this.peek()) === ascii.OPEN_LIST;
      const hasRoom = this.sketched < SKETCHED.values;
      const keeps = isKept && (sketch.count < SKETCHED.members ? hasRoom || depth < 3 : hasRoom && isList);
      if (visitor && (step === key || (step === EACH && !visitor.wantedKeys.has(key)))) {
        if (step === EACH) this.matched.push(key);
        yield* this.value(sketch, keeps, key, depth + 1, true);
        if (step === EACH) this.matched.pop();
      } else if (visitor?.wantedKeys.has(key)) {
        while (!this.takeWhole(sketch, keeps ? SKETCHED.depth : -1, key, false)) yield;
        visitor.wantedValue(key);
      } else {
        if (visitor) this.pass(depth, key);
        yield* keeps ? this.value(sketch, true, key, depth + 1, false) : this.beside(sketch, -1, key, depth + 1);
      }
      this.passComma(yield* this.peek(), ascii.CLOSE_OBJECT);
    }
    visitor?.leaveObject(depth);
  }

  /** Passes a value that holds no records. */
  private *beside(parent: Sketch, levels: number, key: string, depth: number): Resumable {
    const { input } = this;
    while (!this.takeWhole(parent, levels, key, false)) {
      if (input.end - input.at > LONGEST_WHOLE) return yield* this.value(parent, levels > 0, key, depth, false);
      yield;
    }
  }

  /** Parses a value and sketches it to so many levels, or not at all for -1. False if it needs the next chunk. */
  private takeWhole(parent: Sketch, levels: number, key: string, isRecord: boolean): boolean {
    const { input } = this;
    const { tape } = input;
    const end = input.parse();
    if (end === MORE) return false;
    // A number that the file ends in may have been cut short.
    if (end === input.end && parent !== this.top && isNumber(tape.kind(0)))
      throw new Fault(end, 'a comma or a closing bracket');
    if (levels >= 0) {
      const allowance = { left: SKETCHED.inList };
      parent.children.push(sketchOf(tape, 0, key, levels, allowance));
      this.sketched += SKETCHED.inList - allowance.left;
    }
    countChild(parent, tape.kind(0));
    if (isRecord) this.way?.visitor.record(this.matched, parent.count - 1);
    input.at = end;
    return true;
  }

  private pass(depth: number, key: string): void {
    if (this.passed.size >= MOST_KEYS_LISTED) return;
    this.passed.add([...(this.way?.path.slice(0, depth) ?? []).map((step) => step ?? '*'), key].join('.'));
  }

  /** Reads a key and its colon, or else the brace that ends the object. */
  private *key(): Resumable<string | undefined> {
    const { input } = this;
    const byte = yield* this.peek();
    if (byte === ascii.CLOSE_OBJECT) {
      input.at++;
      return undefined;
    }
    if (byte !== ascii.QUOTE) throw new Fault(input.at, 'a key in double quotes');
    let end = input.parse();
    for (; end === MORE; end = input.parse()) yield;
    const key = input.tape.text(0);
    input.at = end;
    if ((yield* this.peek()) !== ascii.COLON) throw new Fault(input.at, 'a colon after the key');
    input.at++;
    return key;
  }

  private passComma(byte: number, closer: number): void {
    const { input } = this;
    if (byte === ascii.COMMA) input.at++;
    else if (byte !== closer) {
      throw new Fault(byte === END ? input.end : input.at, `a comma or ${String.fromCharCode(closer)}`);
    }
  }

  private *peek(): Resumable<number> {
    for (;;) {
      const byte = this.input.peek();
      if (byte === END) throw new Fault(this.input.end, 'the rest of the value');
      if (byte !== MORE) return byte;
      yield;
    }
  }
}
