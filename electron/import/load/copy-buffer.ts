import { MICROS_PER_DAY, type Moment } from '../../../shared/types/times';
import { DOT, MINUS, PLUS, ZERO } from '../json/ascii';
import { PADDING, type Tape } from '../json/tape';

export const COPY_HEADER: Buffer = Buffer.concat([Buffer.from('PGCOPY\n\xff\r\n\0', 'latin1'), Buffer.alloc(8)]);
export const COPY_TRAILER: Buffer = Buffer.from([0xff, 0xff]);

/** Postgres counts from 2000-01-01. */
const POSTGRES_EPOCH_DAYS = 10_957;
const NEGATIVE = 0x4000;
const INITIAL_BYTES = 2 * 1024 * 1024;
/** Below this, a loop beats the call into `Buffer.copy`. */
const SHORT_COPY = 200;

/** Rows in Postgres's binary COPY format, which the server reads in little more than half the time of text. */
export class CopyBuffer {
  private bytes = Buffer.allocUnsafeSlow(INITIAL_BYTES);
  view: DataView = new DataView(this.bytes.buffer);
  size = 0;

  /** Hands over what was written, in memory of its own that can move to another thread. */
  take(): Uint8Array<ArrayBuffer> {
    const taken = Buffer.allocUnsafeSlow(this.size) as Uint8Array<ArrayBuffer>;
    this.bytes.copy(taken, 0, 0, this.size);
    this.size = 0;
    return taken;
  }

  int16(value: number): void {
    const at = this.reserve(2);
    this.view.setInt16(at, value);
  }

  int32(value: number): void {
    const at = this.reserve(4);
    this.view.setInt32(at, value);
  }

  byte(value: number): void {
    const at = this.reserve(1);
    this.bytes[at] = value;
  }

  null(): void {
    this.int32(-1);
  }

  /** Starts a value whose length is not yet known. */
  open(): number {
    return this.reserve(4);
  }

  close(opened: number): void {
    this.view.setInt32(opened, this.size - opened - 4);
  }

  patchInt32(at: number, value: number): void {
    this.view.setInt32(at, value);
  }

  /** Copies from a tape. It may run up to three bytes over, which both sides have room for. */
  raw({ bytes, words }: Tape, start: number, end: number): void {
    const shift = this.reserve(end - start) - start;
    const { view } = this;
    if (end - start > SHORT_COPY) bytes.copy(this.bytes, start + shift, start, end);
    else for (let at = start; at < end; at += 4) view.setInt32(at + shift, words.getInt32(at, true), true);
  }

  rawText(text: string): void {
    const at = this.reserve(Buffer.byteLength(text));
    this.bytes.write(text, at);
  }

  text(text: string): void {
    const opened = this.open();
    this.rawText(text);
    this.close(opened);
  }

  /** A number must be a safe integer. */
  bigint(value: number | bigint): void {
    const at = this.reserve(12);
    const { view } = this;
    view.setInt32(at, 8);
    if (typeof value === 'bigint') view.setBigInt64(at + 4, value);
    else {
      const high = Math.floor(value / 2 ** 32);
      view.setInt32(at + 4, high);
      view.setUint32(at + 8, value - high * 2 ** 32);
    }
  }

  date({ days }: Moment): void {
    this.int32(4);
    this.int32(days - POSTGRES_EPOCH_DAYS);
  }

  timestamp({ days, micros }: Moment): void {
    const since = days - POSTGRES_EPOCH_DAYS;
    // A float holds microseconds exactly for about 285 years either way.
    if (Math.abs(since) < 100_000) this.bigint(since * MICROS_PER_DAY + micros);
    else this.bigint(BigInt(since) * BigInt(MICROS_PER_DAY) + BigInt(micros));
  }

  /** From digits with an optional sign and point. `numeric` is groups of four digits, aligned at the point. */
  numeric(source: Buffer, from: number, end: number): void {
    const start = source[from] === MINUS || source[from] === PLUS ? from + 1 : from;
    let point = start;
    while (point < end && source[point] !== DOT) point++;
    const scale = Math.max(end - point - 1, 0);
    const wholeGroups = (point - start + 3) >> 2;
    const groups = wholeGroups + ((scale + 3) >> 2);
    this.int32(8 + groups * 2);
    this.int16(groups);
    this.int16(wholeGroups - 1);
    this.int16(source[from] === MINUS ? NEGATIVE : 0);
    this.int16(scale);
    for (let group = 0; group < groups; group++) {
      const first = point + (group - wholeGroups) * 4 + (group < wholeGroups ? 0 : 1);
      let value = 0;
      for (let at = first; at < first + 4; at++) {
        value = value * 10 + (at < start || at >= end ? 0 : (source[at] as number) - ZERO);
      }
      this.int16(value);
    }
  }

  private reserve(length: number): number {
    const at = this.size;
    this.size = at + length;
    if (this.size + PADDING > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(this.size * 2);
      this.bytes.copy(larger, 0, 0, at);
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    return at;
  }
}
