import { isAscii } from 'node:buffer';
import { isLineEnd, LINE_FEED, RETURN } from './ascii';
import { MAX_RECORD_BYTES } from './limits';
import { Fault, Parser } from './parser';
import { ARRAY, OBJECT, PADDING, type Tape } from './tape';

/** What `peek` gives in place of a byte. */
export const MORE = -1;
export const END = -2;

/** Work that yields whenever it needs the next chunk. */
export type Resumable<Result = void> = Generator<void, Result, void>;

/** One value is larger than a record may be. */
export class Oversized {
  constructor(readonly at: number) {}
}

/**
 * The part of a file that is in memory: from the value being read up to the last chunk. A method that runs out of
 * bytes says so and leaves `at` alone, so that it can be called again after the next `push`.
 */
export class Input {
  private readonly parser = new Parser();
  readonly tape: Tape = this.parser.tape;
  bytes: Buffer = Buffer.alloc(PADDING);
  at = 0;
  end = 0;
  /** No more bytes will come. */
  finished = false;
  /** The bytes to have in hand before a value is tried again. Doubling it keeps a huge value from taking square time. */
  private wanted = 0;
  /** Lines are counted only when asked for: `line` is that of the position `counted`. */
  private line = 1;
  private counted = 0;
  /** The characters of the first line in memory that have already been let go. */
  private droppedColumns = 0;
  private hasReturns = false;
  private droppedBytes = 0;

  constructor() {
    this.parser.use(this.bytes, 0);
  }

  /** Where `at` is, counted from the start of the file. */
  get position(): number {
    return this.droppedBytes + this.at;
  }

  push(chunk: Uint8Array): void {
    // A carriage return stays, since it ends a line only if no line feed follows.
    const drop = this.at > 0 && this.bytes[this.at - 1] === RETURN ? this.at - 1 : this.at;
    this.lineAt(drop);
    this.droppedColumns = this.columnAt(drop) - 1;
    const kept = this.end - drop;
    const size = kept + chunk.length;
    const target =
      size + PADDING <= this.bytes.length ? this.bytes : Buffer.allocUnsafeSlow(Math.max(size, kept * 2) + 65_536);
    if (drop > 0 || target !== this.bytes) this.bytes.copy(target, 0, drop, this.end);
    target.set(chunk, kept);
    target[size] = 0;
    this.hasReturns ||= target.subarray(kept, size).includes(RETURN);
    this.bytes = target;
    this.at -= drop;
    this.droppedBytes += drop;
    this.counted = 0;
    this.end = size;
    this.parser.use(target, size);
  }

  /** The next byte that is neither white space nor a comment. */
  peek(): number {
    let at: number;
    try {
      at = this.parser.skip(this.at);
    } catch (fault) {
      this.throwUnlessChunkEnded(fault);
      return MORE;
    }
    if (at < this.end) {
      this.at = at;
      return this.bytes[at] as number;
    }
    if (this.finished) return END;
    // A comment may go on in the next chunk, but whole lines before it can be let go.
    if (at > this.at && isLineEnd(this.bytes[at - 1] as number)) this.at = at;
    return MORE;
  }

  /** Parses the value at `at` onto the tape and returns its end, or `MORE`. It does not move past the value. */
  parse(): number {
    if (this.end - this.at < this.wanted && !this.finished) return MORE;
    let end: number;
    try {
      end = this.parser.parse(this.at);
    } catch (fault) {
      this.throwUnlessChunkEnded(fault);
      this.wanted = Math.min((this.end - this.at) * 2, MAX_RECORD_BYTES + 1);
      return MORE;
    }
    if (end - this.at > MAX_RECORD_BYTES) throw new Oversized(this.at);
    const kind = this.tape.kind(0);
    if (end === this.end && kind !== OBJECT && kind !== ARRAY && !this.finished) return MORE;
    this.wanted = 0;
    return end;
  }

  /** The end of the line that `from` is in, or `MORE`. */
  lineEnd(from: number): number {
    this.wanted = 0;
    let at = from;
    while (at < this.end && !isLineEnd(this.bytes[at] as number)) at++;
    if (at - this.at > MAX_RECORD_BYTES) throw new Oversized(this.at);
    return at < this.end || this.finished ? at : MORE;
  }

  /** Counts from 1. A line ends with LF, CRLF or CR. */
  lineAt(position: number): number {
    const lines = this.lineEndsIn(Math.min(position, this.counted), Math.max(position, this.counted));
    this.line += position < this.counted ? -lines : lines;
    this.counted = position;
    return this.line;
  }

  /** In characters, from 1. */
  columnAt(position: number): number {
    const before = this.bytes.subarray(0, position);
    const start = Math.max(before.lastIndexOf(LINE_FEED), this.hasReturns ? before.lastIndexOf(RETURN) : -1) + 1;
    const line = before.subarray(start);
    let characters = line.length;
    if (!isAscii(line)) {
      for (let at = 0; at < line.length; at++) if (((line[at] as number) & 0xc0) === 0x80) characters--;
    }
    return (start === 0 ? this.droppedColumns : 0) + characters + 1;
  }

  private lineEndsIn(from: number, to: number): number {
    const part = this.bytes.subarray(from, to);
    let count = 0;
    for (let at = part.indexOf(LINE_FEED); at >= 0; at = part.indexOf(LINE_FEED, at + 1)) count++;
    if (!this.hasReturns) return count;
    for (let at = part.indexOf(RETURN); at >= 0; at = part.indexOf(RETURN, at + 1)) {
      if (this.bytes[from + at + 1] !== LINE_FEED) count++;
    }
    return count;
  }

  private throwUnlessChunkEnded(fault: unknown): void {
    if (!(fault instanceof Fault) || fault.at < this.end || this.finished) throw fault;
    if (this.end - this.at > MAX_RECORD_BYTES) throw new Oversized(this.at);
  }
}
