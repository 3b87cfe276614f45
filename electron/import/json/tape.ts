/** The kinds of token. */
export const NULL = 0;
export const FALSE = 1;
export const TRUE = 2;
/** Digits alone, perhaps after a minus. */
export const INTEGER = 3;
export const NUMBER = 4;
/** `NaN` or `Infinity`, which JSON lacks but Python writes. */
export const NONFINITE = 5;
/** A string whose bytes are its text. */
export const STRING = 6;
export const ESCAPED = 7;
/** A string that holds U+0000 or a lone surrogate. */
export const UNSTORABLE = 8;
export const ARRAY = 9;
export const OBJECT = 10;
/** Milliseconds since 1970, out of MongoDB's `$date`. The parser never makes one. */
export const EPOCH = 11;

/** The distance from one token to the next, so from a list or an object to its first item, and a key to its value. */
export const STEP = 4;

/** The key of a record that is a bare value, or a list. */
export const VALUE_KEY = 'value';

export function isNumber(kind: number): boolean {
  return kind === INTEGER || kind === NUMBER;
}

export function isString(kind: number): boolean {
  return kind >= STRING && kind <= UNSTORABLE;
}

/** The zero that stops the parser, and room to read four bytes from it. */
export const PADDING = 4;

export function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** Four bytes as a number, with zeros for all but the first `left`. */
export function wordAt(words: DataView, at: number, left: number): number {
  const word = words.getInt32(at, true);
  return left >= 4 ? word : word & ((1 << (left * 8)) - 1);
}

/**
 * One parsed value, as a flat list of tokens that point into the file's bytes. Nothing is allocated for a token and
 * no number passes through a float, which makes it both exact and faster than `JSON.parse`.
 */
export class Tape {
  bytes: Buffer = Buffer.alloc(0);
  /** The same bytes, for reading four at a time. */
  words: DataView = viewOf(this.bytes);
  /** Four numbers a token: its kind, its start, its end, and the token after all that it contains. */
  slots: Int32Array = new Int32Array(1024);
  length = 0;
  /** The value may hold something that Postgres's `jsonb` refuses. */
  suspect = false;
  /** The value uses something that strict JSON forbids, such as a comment. */
  loose = false;

  add(kind: number, start: number, end: number): number {
    const token = this.length;
    if (token === this.slots.length) {
      const larger = new Int32Array(token * 2);
      larger.set(this.slots);
      this.slots = larger;
    }
    const { slots } = this;
    slots[token] = kind;
    slots[token + 1] = start;
    slots[token + 2] = end;
    slots[token + 3] = token + STEP;
    this.length = token + STEP;
    return token;
  }

  /** Ends a list or an object once its items have been added. */
  close(token: number, end: number): void {
    this.slots[token + 2] = end;
    this.slots[token + 3] = this.length;
  }

  kind(token: number): number {
    return this.slots[token] as number;
  }

  /** A string's span includes its quotes. */
  start(token: number): number {
    return this.slots[token + 1] as number;
  }

  end(token: number): number {
    return this.slots[token + 2] as number;
  }

  next(token: number): number {
    return this.slots[token + 3] as number;
  }

  /** The value as the file spells it. */
  source(token: number): string {
    return this.bytes.toString('utf8', this.start(token), this.end(token));
  }

  /** A string's text, or another value's spelling. */
  text(token: number): string {
    const kind = this.kind(token);
    if (kind === STRING) return this.bytes.toString('utf8', this.start(token) + 1, this.end(token) - 1);
    return isString(kind) ? JSON.parse(this.json(token)) : this.source(token);
  }

  /** The items of a list, or the keys and values of an object by turns. */
  children(token: number): number[] {
    const found: number[] = [];
    for (let child = token + STEP; child < this.next(token); child = this.next(child)) found.push(child);
    return found;
  }

  /** The value without comments, trailing commas or raw tabs. */
  json(token: number): string {
    if (!this.loose) return this.source(token);
    const kind = this.kind(token);
    if (kind !== ARRAY && kind !== OBJECT) return this.source(token).replaceAll('\t', '\\t');
    const separator = (index: number): string => (index === 0 ? '' : kind === OBJECT && index % 2 === 1 ? ':' : ',');
    const inside = this.children(token).map((child, index) => separator(index) + this.json(child));
    return kind === ARRAY ? `[${inside.join('')}]` : `{${inside.join('')}}`;
  }
}
