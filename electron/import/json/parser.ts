import * as ascii from './ascii';
import { MAX_NESTING } from './limits';
import {
  ARRAY,
  ESCAPED,
  FALSE,
  INTEGER,
  NONFINITE,
  NULL,
  NUMBER,
  OBJECT,
  PADDING,
  STRING,
  Tape,
  TRUE,
  UNSTORABLE,
  viewOf,
} from './tape';

/** Where parsing stopped. It is no `Error`, because the end of every chunk throws one and needs no stack. */
export class Fault {
  constructor(
    readonly at: number,
    readonly expected: string,
    readonly tooDeep = false,
  ) {}
}

const WORDS = new Map(
  Object.entries({ null: NULL, true: TRUE, false: FALSE, NaN: NONFINITE, Infinity: NONFINITE }).map(([word, kind]) => [
    word.charCodeAt(0),
    { word, kind },
  ]),
);
const SIMPLE_ESCAPES = new Set(Buffer.from('"\\/bfnrt'));
const LOWER_E = 101;
const LOWER_U = 117;
const UPPER_I = 73;
const LOWER_CASE_BIT = 32;
/** `null`, as four bytes are read. */
const NULL_WORD = 0x6c6c756e;
/** Up to this length, a number with no exponent is sure to fit `numeric`. */
const SAFE_NUMBER_LENGTH = 16_000;

/**
 * Parses JSON, with comments, trailing commas and `NaN`, onto a tape. The padding at `end` starts with a zero: it stops every
 * loop, so none checks the length. A fault at `end` means that the value is unfinished.
 */
export class Parser {
  readonly tape: Tape = new Tape();
  private bytes: Buffer = this.tape.bytes;
  private end = 0;

  use(bytes: Buffer, end: number): void {
    if (bytes !== this.bytes) this.tape.words = viewOf(bytes);
    this.bytes = bytes;
    this.tape.bytes = bytes;
    this.end = end;
  }

  /** Parses the value at `start` as token 0, and returns the position after it. */
  parse(start: number): number {
    const { tape } = this;
    tape.length = 0;
    tape.suspect = false;
    tape.loose = false;
    return this.value(start, 0);
  }

  /** Passes over white space and comments. */
  skip(start: number): number {
    const { bytes } = this;
    let at = start;
    for (;;) {
      const byte = bytes[at] as number;
      if (byte > ascii.SLASH || byte === ascii.QUOTE) return at;
      if (byte === ascii.SPACE || ascii.isLineEnd(byte) || byte === ascii.TAB) at++;
      else if (byte === ascii.SLASH) at = this.comment(at);
      else return at;
    }
  }

  private comment(start: number): number {
    const { bytes, end } = this;
    this.tape.loose = true;
    let at = start + 2;
    if (bytes[start + 1] === ascii.SLASH) {
      while (at < end && !ascii.isLineEnd(bytes[at] as number)) at++;
      return at;
    }
    if (bytes[start + 1] !== ascii.STAR) throw new Fault(start + 1, 'a second / or a * to start a comment');
    while (at < end && !(bytes[at] === ascii.STAR && bytes[at + 1] === ascii.SLASH)) at++;
    if (at >= end) throw new Fault(end, 'the */ that ends a comment');
    return at + 2;
  }

  private value(at: number, depth: number): number {
    const byte = this.bytes[at] as number;
    if (byte === ascii.QUOTE) return this.string(at);
    if (byte === ascii.OPEN_OBJECT || byte === ascii.OPEN_LIST) {
      if (depth >= MAX_NESTING) throw new Fault(at, 'less nesting', true);
      return byte === ascii.OPEN_OBJECT ? this.object(at, depth + 1) : this.list(at, depth + 1);
    }
    if (ascii.isDigit(byte) || byte === ascii.MINUS) return this.number(at);
    if (this.tape.words.getInt32(at, true) !== NULL_WORD) return this.word(at, at);
    this.tape.add(NULL, at, at + 4);
    return at + 4;
  }

  private object(start: number, depth: number): number {
    const { bytes, tape } = this;
    const token = tape.add(OBJECT, start, start);
    let at = this.skip(start + 1);
    while (bytes[at] !== ascii.CLOSE_OBJECT) {
      if (bytes[at] !== ascii.QUOTE) throw new Fault(at, 'a key in double quotes');
      at = this.string(at);
      if (bytes[at] !== ascii.COLON) {
        at = this.skip(at);
        if (bytes[at] !== ascii.COLON) throw new Fault(at, 'a colon after the key');
      }
      at = this.separator(this.value(this.skip(at + 1), depth), ascii.CLOSE_OBJECT);
    }
    tape.close(token, at + 1);
    return at + 1;
  }

  private list(start: number, depth: number): number {
    const { bytes, tape } = this;
    const token = tape.add(ARRAY, start, start);
    let at = this.skip(start + 1);
    while (bytes[at] !== ascii.CLOSE_LIST) at = this.separator(this.value(at, depth), ascii.CLOSE_LIST);
    tape.close(token, at + 1);
    return at + 1;
  }

  /** Goes from the end of an item to the next item, or to the closing bracket. */
  private separator(start: number, closer: number): number {
    const { bytes } = this;
    let at = bytes[start] === ascii.COMMA ? start : this.skip(start);
    if (bytes[at] === closer) return at;
    if (bytes[at] !== ascii.COMMA) throw new Fault(at, `a comma or ${String.fromCharCode(closer)}`);
    at = this.skip(at + 1);
    if (bytes[at] === closer) this.tape.loose = true;
    return at;
  }

  /** Looks at four bytes at a time for a quote, a backslash or a control character. */
  private string(start: number): number {
    const { tape } = this;
    const { words } = tape;
    for (let at = start + 1; ; at += 4) {
      const word = words.getInt32(at, true);
      // A byte that is below what is taken from it borrows, and so gets its high bit set.
      const borrows = ((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101) | (word - 0x20202020);
      const stops = borrows & ~word & 0x80808080;
      if (stops === 0) continue;
      const stop = at + ((31 - Math.clz32(stops & (0 - stops))) >> 3);
      if (this.bytes[stop] !== ascii.QUOTE) return this.escapedString(start, stop);
      tape.add(STRING, start, stop + 1);
      return stop + 1;
    }
  }

  private escapedString(start: number, from: number): number {
    const { bytes, tape } = this;
    let kind = ESCAPED;
    let lowSurrogateDue = -1;
    let at = from;
    for (let byte = bytes[at] as number; byte !== ascii.QUOTE; byte = bytes[at] as number) {
      if (byte === ascii.BACKSLASH && bytes[at + 1] === LOWER_U) {
        const code = this.hex(at + 2);
        const isLow = code >= 0xdc00 && code <= 0xdfff;
        if (code === 0 || (isLow ? lowSurrogateDue !== at : lowSurrogateDue >= 0)) kind = UNSTORABLE;
        at += 6;
        lowSurrogateDue = code >= 0xd800 && code < 0xdc00 ? at : -1;
      } else if (byte === ascii.BACKSLASH) {
        if (!SIMPLE_ESCAPES.has(bytes[at + 1] as number)) throw new Fault(at + 1, 'an escape such as \\n or \\\\');
        at += 2;
      } else {
        if (byte === ascii.TAB) tape.loose = true;
        else if (byte < ascii.SPACE) throw new Fault(at, 'the closing quote of the text');
        at++;
      }
    }
    if (lowSurrogateDue >= 0) kind = UNSTORABLE;
    if (kind === UNSTORABLE) tape.suspect = true;
    tape.add(kind, start, at + 1);
    return at + 1;
  }

  private hex(start: number): number {
    let code = 0;
    for (let at = start; at < start + 4; at++) {
      const byte = this.bytes[at] as number;
      const letter = (byte | LOWER_CASE_BIT) - 87;
      if (!ascii.isDigit(byte) && (letter < 10 || letter > 15))
        throw new Fault(at, 'four hexadecimal digits after \\u');
      code = code * 16 + (ascii.isDigit(byte) ? byte - ascii.ZERO : letter);
    }
    return code;
  }

  private number(start: number): number {
    const { bytes, tape } = this;
    let at = bytes[start] === ascii.MINUS ? start + 1 : start;
    if (bytes[at] === UPPER_I) return this.word(start, at);
    if (bytes[at] === ascii.ZERO && ascii.isDigit(bytes[at + 1] as number)) {
      throw new Fault(at, 'quotes around a number that starts with a zero');
    }
    at = this.digits(at);
    const integerEnd = at;
    if (bytes[at] === ascii.DOT) at = this.digits(at + 1);
    if (((bytes[at] as number) | LOWER_CASE_BIT) === LOWER_E) {
      at = this.digits(bytes[at + 1] === ascii.PLUS || bytes[at + 1] === ascii.MINUS ? at + 2 : at + 1);
      tape.suspect = true;
    }
    if (at - start > SAFE_NUMBER_LENGTH) tape.suspect = true;
    tape.add(at === integerEnd ? INTEGER : NUMBER, start, at);
    return at;
  }

  private digits(start: number): number {
    const { bytes } = this;
    let at = start;
    while (ascii.isDigit(bytes[at] as number)) at++;
    if (at === start) throw new Fault(at, 'a digit');
    return at;
  }

  private word(start: number, from: number): number {
    const { bytes } = this;
    const known = WORDS.get(bytes[from] as number);
    if (!known) throw new Fault(from, 'a value');
    const { word, kind } = known;
    for (let index = 1; index < word.length; index++) {
      if (bytes[from + index] !== word.charCodeAt(index)) {
        throw new Fault(from + index >= this.end ? this.end : from, 'a value');
      }
    }
    if (kind === NONFINITE) this.tape.suspect = true;
    this.tape.add(kind, start, from + word.length);
    return from + word.length;
  }
}

/** Parses a text that is one whole value. The tape is the parser's, and holds until its next use. */
export function parseText(parser: Parser, text: string): Tape | undefined {
  const bytes = Buffer.from(text + '\0'.repeat(PADDING));
  const end = bytes.length - PADDING;
  parser.use(bytes, end);
  try {
    return parser.skip(parser.parse(parser.skip(0))) === end ? parser.tape : undefined;
  } catch (fault) {
    if (fault instanceof Fault) return undefined;
    throw fault;
  }
}
