import type { FieldType } from '../../shared/tables';
import { cellToJson } from '../../shared/types';

const code = (character: string): number => character.charCodeAt(0);
const [QUOTE, BACKSLASH, SPACE, PLUS, COMMA] = [code('"'), code('\\'), code(' '), code('+'), code(',')];
const [OPEN_LIST, CLOSE_LIST, LETTER_T, LETTER_Z] = [code('['), code(']'), code('T'), code('Z')];
const [ZERO, NINE, LINE_FEED, CARRIAGE_RETURN] = [code('0'), code('9'), code('\n'), code('\r')];
const NULL = Buffer.from('null');

/** How JSON spells each byte up to the backslash inside a string. */
const ESCAPES = Array.from({ length: BACKSLASH + 1 }, (_, byte) =>
  Buffer.from(JSON.stringify(String.fromCharCode(byte)).slice(1, -1)),
);

const FIRST_SIZE = 1 << 17;
/** A list in binary COPY starts with its number of dimensions, a flag and a type. Each dimension has a size and a bound. */
const LIST_HEADER_BYTES = 12;
const DIMENSION_BYTES = 8;

/**
 * Writes the values of binary COPY as JSON, from bytes to bytes. It gives what `cellToJson` gives, and leaves the rare
 * values to it.
 */
export class JsonBytes {
  private out = Buffer.allocUnsafe(FIRST_SIZE);
  private at = 0;

  /** Hands over what has been written since the last time. */
  take(): Buffer {
    const written = this.out.subarray(0, this.at);
    this.out = Buffer.allocUnsafe(FIRST_SIZE);
    this.at = 0;
    return written;
  }

  /** A loop, because calling `copy` costs more than moving the few bytes that most values have. */
  write(bytes: Buffer, start = 0, end = bytes.length): void {
    const out = this.makeRoom(end - start);
    let { at } = this;
    for (let from = start; from < end; from++) out[at++] = bytes[from] as number;
    this.at = at;
  }

  writeValue(type: FieldType, bytes: Buffer, start: number, length: number): void {
    const end = start + length;
    const last = bytes[end - 1] as number;
    if (type === 'text' || type === 'other') this.writeString(bytes, start, end);
    else if (type === 'bigint' || type === 'boolean') this.write(bytes, start, end);
    else if (type === 'text[]') this.writeList(bytes, start);
    else if (type === 'jsonb') this.writeOnOneLine(bytes, start, end);
    // NaN, infinity and the years before Christ end in a letter.
    else if (last < ZERO || last > NINE) this.write(Buffer.from(cellToJson(type, bytes.toString('utf8', start, end))));
    else if (type === 'numeric') this.write(bytes, start, end);
    else this.writeTime(bytes, start, end);
  }

  private makeRoom(bytes: number): Buffer {
    if (this.at + bytes > this.out.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.out.length * 2, this.at + bytes));
      this.out.copy(larger, 0, 0, this.at);
      this.out = larger;
    }
    return this.out;
  }

  private writeByte(byte: number): void {
    this.makeRoom(1)[this.at++] = byte;
  }

  private writeString(bytes: Buffer, start: number, end: number): void {
    let out = this.makeRoom(end - start + 2);
    let { at } = this;
    out[at++] = QUOTE;
    for (let from = start; from < end; from++) {
      const byte = bytes[from] as number;
      if (byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH) {
        out[at++] = byte;
        continue;
      }
      this.at = at;
      this.write(ESCAPES[byte] as Buffer);
      out = this.makeRoom(end - from);
      at = this.at;
    }
    out[at++] = QUOTE;
    this.at = at;
  }

  /** Postgres's `json` keeps the line breaks that it was given, and JSON Lines cannot have them. */
  private writeOnOneLine(bytes: Buffer, start: number, end: number): void {
    const out = this.makeRoom(end - start);
    let { at } = this;
    for (let from = start; from < end; from++) {
      const byte = bytes[from] as number;
      out[at++] = byte === LINE_FEED || byte === CARRIAGE_RETURN ? SPACE : byte;
    }
    this.at = at;
  }

  /** `2022-03-26 20:00:00+00` becomes `"2022-03-26T20:00:00Z"`. */
  private writeTime(bytes: Buffer, start: number, end: number): void {
    const out = this.makeRoom(end - start + 2);
    let { at } = this;
    out[at++] = QUOTE;
    for (let from = start; from < end; from++) {
      const byte = bytes[from] as number;
      out[at++] = byte === SPACE ? LETTER_T : byte === PLUS ? LETTER_Z : byte;
      if (byte === PLUS) break;
    }
    out[at++] = QUOTE;
    this.at = at;
  }

  private writeList(bytes: Buffer, start: number): void {
    const sizes = start + LIST_HEADER_BYTES;
    const items = sizes + bytes.readInt32BE(start) * DIMENSION_BYTES;
    this.writeDimension(bytes, sizes, items, items);
  }

  /** Writes the items from `next` on, and gives where they end. Someone else's list may have several dimensions. */
  private writeDimension(bytes: Buffer, dimension: number, dimensionsEnd: number, next: number): number {
    const size = dimension < dimensionsEnd ? bytes.readInt32BE(dimension) : 0;
    const inner = dimension + DIMENSION_BYTES;
    let from = next;
    this.writeByte(OPEN_LIST);
    for (let index = 0; index < size; index++) {
      if (index > 0) this.writeByte(COMMA);
      if (inner < dimensionsEnd) {
        from = this.writeDimension(bytes, inner, dimensionsEnd, from);
        continue;
      }
      const length = bytes.readInt32BE(from);
      from += 4;
      if (length < 0) this.write(NULL);
      else this.writeString(bytes, from, from + length);
      from += Math.max(length, 0);
    }
    this.writeByte(CLOSE_LIST);
    return from;
  }
}
