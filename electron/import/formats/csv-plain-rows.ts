import { BACKSLASH, CLOSE_OBJECT, LINE_FEED, OPEN_OBJECT, QUOTE, RETURN, SPACE } from '../json/ascii';
import { viewOf } from '../json/tape';
import type { RecordWriter } from './sheet';

const [APOSTROPHE, EQUALS] = [39, 61];
/** `null`, as four bytes are written. */
const NULL_WORD = 0x6c6c756e;
const ROOM = 2 * 1024 * 1024;
/** A longer row is left to the library, so that the room for one row's JSON is known. */
const LONGEST_ROW = 64 * 1024;

/** How many of four bytes come before a separator, a quote, a backslash or a control character. */
function countPlainBytes(word: number, separators: number): number {
  // A byte that is below what is taken from it borrows, and so gets its high bit set.
  const quoteOrBackslash = ((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101);
  const stops = (quoteOrBackslash | ((word ^ separators) - 0x01010101) | (word - 0x20202020)) & ~word & 0x80808080;
  return stops === 0 ? 4 : (31 - Math.clz32(stops & (0 - stops))) >> 3;
}

/**
 * Copies the plain rows of a table of text into JSON, without making a string of any cell. A row is plain if it is on
 * one line, is no wider than the header, is quoted by the book, and holds no control character and no formula.
 */
export class PlainRows {
  private out = Buffer.allocUnsafeSlow(ROOM);
  private view = viewOf(this.out);
  private size = 0;
  /** `,"key":` for each column in words of four bytes, or undefined for a column with no name. */
  private readonly openings: ({ words: Int32Array; length: number } | undefined)[];
  private readonly roomForRow: number;
  private readonly separator: number;
  private readonly quote: number;
  private readonly firstName: Buffer;
  /** 1 for each byte at which the copying of an unquoted cell stops. */
  private readonly stops = new Uint8Array(256).fill(1, 0, SPACE);

  constructor(
    private readonly records: RecordWriter,
    private readonly settings: { separator: string; hasQuotes: boolean; quotesAll: boolean; width: number },
  ) {
    this.separator = settings.separator.charCodeAt(0);
    this.quote = settings.hasQuotes ? QUOTE : -1;
    for (const byte of [this.separator, QUOTE, BACKSLASH]) this.stops[byte] = 1;
    this.firstName = Buffer.from(records.names[0] ?? '');
    this.openings = records.openings(settings.width).map((opening) => {
      if (opening === undefined) return undefined;
      const length = Buffer.byteLength(opening);
      const view = viewOf(Buffer.from(`${opening}   `));
      return {
        length,
        words: Int32Array.from({ length: (length + 3) >> 2 }, (_, word) => view.getInt32(word * 4, true)),
      };
    });
    this.roomForRow = LONGEST_ROW * 2 + this.openings.reduce((sum, opening) => sum + (opening?.length ?? 0) + 8, 16);
  }

  /** Copies rows from `start`, which is on `line`, up to the first that is odd or unfinished. */
  copy(bytes: Buffer, start: number, firstLine: number): { json: Buffer; end: number; line: number } {
    const { records } = this;
    const source = viewOf(bytes);
    let [at, line] = [start, firstLine];
    this.size = 0;
    for (;;) {
      const lineEnds = line - records.line;
      if (this.size + lineEnds + this.roomForRow > this.out.length) this.grow(lineEnds);
      const before = this.size;
      for (let count = 0; count < lineEnds; count++) this.out[this.size++] = LINE_FEED;
      const end = this.copyRow(bytes, source, at);
      if (end < 0) return { json: Buffer.from(this.out.subarray(0, before)), end: at, line };
      records.line = line++;
      at = end;
    }
  }

  private grow(more: number): void {
    this.out = Buffer.concat([this.out.subarray(0, this.size)], this.out.length * 2 + more + this.roomForRow);
    this.view = viewOf(this.out);
  }

  /** Gives where the next row starts, or -1 if this one is not plain. */
  private copyRow(bytes: Buffer, source: DataView, start: number): number {
    const { out, view, openings, separator, quote, stops } = this;
    const limit = Math.min(bytes.length - 1, start + LONGEST_ROW);
    const first = this.size;
    let at = start;
    let size = first;
    let hasValues = false;
    if (this.mayRepeatHeader(bytes, start)) return -1;
    for (let column = 0; column < openings.length; column++) {
      if (at >= limit) return -1;
      const opening = openings[column];
      let byte = bytes[at] as number;
      const isQuoted = byte === quote;
      const isEmpty = byte === separator || byte === LINE_FEED || byte === RETURN;
      if (opening) {
        const { words } = opening;
        for (let word = 0; word < words.length; word++) view.setInt32(size + word * 4, words[word] as number, true);
        size += opening.length;
      } else if (!isEmpty) return -1;
      if (!isEmpty) {
        if (isQuoted) byte = bytes[++at] as number;
        if (byte === APOSTROPHE || byte === EQUALS) return -1;
        const opened = size;
        out[size++] = QUOTE;
        const separators = Math.imul(isQuoted ? QUOTE : separator, 0x01010101);
        for (; ; at++) {
          for (let plain = 4; plain === 4 && at + 4 <= limit; at += plain, size += plain) {
            const word = source.getInt32(at, true);
            view.setInt32(size, word, true);
            plain = countPlainBytes(word, separators);
          }
          if (at >= limit) return -1;
          byte = bytes[at] as number;
          if (stops[byte] === 0 || (isQuoted && byte === separator && byte >= SPACE)) out[size++] = byte;
          else if (byte === QUOTE && isQuoted && bytes[at + 1] !== QUOTE) break;
          else if (byte === QUOTE || byte === BACKSLASH) {
            if (byte === QUOTE && isQuoted) at++;
            out[size++] = BACKSLASH;
            out[size++] = byte;
          } else if (isQuoted) return -1;
          else break;
        }
        if (isQuoted) byte = bytes[++at] as number;
        if (size === opened + 1 && this.settings.quotesAll) {
          view.setInt32(opened, NULL_WORD, true);
          size = opened + 4;
        } else {
          out[size++] = QUOTE;
          hasValues = true;
        }
      } else if (opening) {
        view.setInt32(size, NULL_WORD, true);
        size += 4;
      }
      if (column + 1 < openings.length) {
        if (byte !== separator) return -1;
        at++;
      }
    }
    if (bytes[at] === RETURN && at + 1 < bytes.length && bytes[at + 1] === LINE_FEED) at++;
    if (!hasValues || at > limit || !(bytes[at] === LINE_FEED || (bytes[at] === RETURN && at < limit))) return -1;
    out[first] = OPEN_OBJECT;
    out[size++] = CLOSE_OBJECT;
    this.size = size;
    return at + 1;
  }

  private mayRepeatHeader(bytes: Buffer, start: number): boolean {
    const { firstName } = this;
    const from = bytes[start] === QUOTE ? start + 1 : start;
    for (let at = 0; at < firstName.length; at++) if (bytes[from + at] !== firstName[at]) return false;
    const after = bytes[from + firstName.length];
    return after === this.separator || after === QUOTE;
  }
}
