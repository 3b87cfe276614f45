import type { KeyPath } from '../../../shared/tables';
import * as ascii from '../json/ascii';
import { END, type Input, MORE, type Resumable } from '../json/input';
import { MAX_NESTING } from '../json/limits';
import { Fault } from '../json/parser';
import { isNumber, OBJECT } from '../json/tape';
import type { OnRecord } from '../json/top-level';
import { KeyedWatch, Outline } from './outline';
import type { Candidate, Place } from './places';

const MOST_KEYS_LISTED = 200;

/**
 * Streams through a value of any size to the place where the records are, and hands them over one at a time. All
 * else is checked and outlined on the way, so that other places can be offered.
 */
export class Walker {
  readonly outline: Outline = new Outline();
  /** Whether the place was met. */
  arrived = false;
  /** The keys that stand beside the way to the records, and so are not imported. */
  readonly passed: Set<string> = new Set();

  /** With no place, it only outlines. */
  constructor(
    private readonly input: Input,
    private readonly place: Place | null,
    private readonly onRecord: OnRecord,
  ) {}

  /** Walks one top-level value. */
  *walk(): Resumable {
    yield* this.value([], this.place !== null);
  }

  /** Returns an object's keys, or null for any other value. */
  private *value(path: KeyPath, onTheWay: boolean): Resumable<string[] | null> {
    const byte = yield* this.peek();
    if (path.length >= MAX_NESTING) throw new Fault(this.input.at, 'less nesting', true);
    const there = onTheWay && path.length === this.place?.path.length;
    this.arrived ||= there;
    if (byte === ascii.OPEN_LIST) yield* this.list(path, onTheWay, there);
    else if (byte !== ascii.OPEN_OBJECT || (there && !this.place?.keyed)) {
      // A null where the list should be is no record.
      yield* this.item(there && byte !== 'n'.charCodeAt(0), undefined);
    } else if (there) yield* this.keyedRecords(path);
    else return yield* this.object(path, onTheWay);
    return null;
  }

  private *list(path: KeyPath, onTheWay: boolean, there: boolean): Resumable {
    const { input } = this;
    const candidate = this.outline.enter({ path, keyed: false });
    const wanted = onTheWay && !there ? Number(this.place?.path[path.length]) : -1;
    input.at++;
    // This loop runs once a record, so it waits for chunks by itself: delegating would cost more than the parsing.
    for (let index = 0; ; index++) {
      let byte = input.peek();
      for (; byte === MORE; byte = input.peek()) yield;
      if (byte === ascii.CLOSE_LIST) break;
      if (byte === END) throw new Fault(input.end, 'a value or ]');
      if (index === wanted) yield* this.value([...path, String(index)], true);
      else while (!this.tryItem(there, undefined, candidate)) yield;
      for (byte = input.peek(); byte === MORE; byte = input.peek()) yield;
      this.passComma(byte, ascii.CLOSE_LIST);
    }
    input.at++;
  }

  private *object(path: KeyPath, onTheWay: boolean): Resumable<string[]> {
    const keys: string[] = [];
    const watch = new KeyedWatch(this.outline, path);
    this.input.at++;
    for (let key = yield* this.key(); key !== undefined; key = yield* this.key()) {
      const leadsOn = onTheWay && key === this.place?.path[path.length];
      if (keys.length < MOST_KEYS_LISTED) keys.push(key);
      if (onTheWay && !leadsOn && this.passed.size < MOST_KEYS_LISTED) this.passed.add([...path, key].join('.'));
      watch.add(yield* this.value([...path, key], leadsOn));
      this.passComma(yield* this.peek(), ascii.CLOSE_OBJECT);
    }
    return keys;
  }

  private *keyedRecords(path: KeyPath): Resumable {
    const candidate = this.outline.enter({ path, keyed: true });
    this.input.at++;
    for (let id = yield* this.key(); id !== undefined; id = yield* this.key()) {
      yield* this.peek();
      yield* this.item(true, id, candidate);
      this.passComma(yield* this.peek(), ascii.CLOSE_OBJECT);
    }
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
    yield* this.item(false, undefined);
    const key = input.tape.text(0);
    if ((yield* this.peek()) !== ascii.COLON) throw new Fault(input.at, 'a colon after the key');
    input.at++;
    return key;
  }

  private *item(isRecord: boolean, id: string | undefined, candidate?: Candidate): Resumable {
    while (!this.tryItem(isRecord, id, candidate)) yield;
  }

  private tryItem(isRecord: boolean, id: string | undefined, candidate: Candidate | undefined): boolean {
    const { input } = this;
    const end = input.parse();
    if (end === MORE) return false;
    const kind = input.tape.kind(0);
    // A number that the file ends in may have been cut short.
    if (end === input.end && candidate && isNumber(kind)) throw new Fault(end, 'a comma or a closing bracket');
    if (candidate) {
      candidate.count++;
      if (kind === OBJECT) candidate.objects++;
    }
    if (isRecord) this.onRecord(id);
    input.at = end;
    return true;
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
