import type { Cell, ColumnType } from '../../../shared/tables';
import { type Decimal, decimalText, readDecimal, toBigint } from '../../../shared/types/numbers';
import { isoText, momentText } from '../../../shared/types/times';
import { lastMoment } from '../infer/classify';
import { isDigit, MINUS, PLUS, SPACE, ZERO } from '../json/ascii';
import { unwrap } from '../json/mongo';
import { ARRAY, EPOCH, ESCAPED, INTEGER, NULL, NUMBER, OBJECT, STEP, STRING, type Tape } from '../json/tape';
import type { CopyBuffer } from './copy-buffer';

const TEXT_OID = 25;
const JSONB_VERSION = 1;
/** Up to 15 digits are exact in a float. */
const SAFE_DIGITS = 15;

/** What a text column stores for a value. */
function textOf(tape: Tape, token: number): string {
  const kind = tape.kind(token);
  if (kind === EPOCH) return isoText(momentText(lastMoment, 'timestamptz'));
  return kind === ARRAY || kind === OBJECT ? tape.json(token) : tape.text(token);
}

function decimalOf(tape: Tape, token: number): Decimal {
  return readDecimal(tape.text(token)) as Decimal;
}

/** The value as a `Cell`, for the checks that other people's columns need. */
export function cellOf(type: ColumnType, tape: Tape, token: number): Cell {
  if (type === 'bigint') return String(toBigint(decimalOf(tape, token)));
  if (type === 'timestamp' || type === 'timestamptz') return momentText(lastMoment, type);
  if (type !== 'text[]') return textOf(tape, token);
  const items = tape.kind(token) === ARRAY ? tape.children(token) : [token];
  return items.map((item) => (tape.kind(item) === NULL ? null : textOf(tape, unwrap(tape, item))));
}

function writeText(out: CopyBuffer, tape: Tape, token: number): void {
  if (tape.kind(token) !== STRING) out.text(textOf(tape, token));
  else {
    const start = tape.start(token) + 1;
    const end = tape.end(token) - 1;
    out.int32(end - start);
    out.raw(tape, start, end);
  }
}

function writeWhole(out: CopyBuffer, tape: Tape, token: number): void {
  const { bytes } = tape;
  const quotes = tape.kind(token) === STRING ? 1 : 0;
  const end = tape.end(token) - quotes;
  let at = tape.start(token) + quotes;
  const isNegative = bytes[at] === MINUS;
  let value = 0;
  if (end - at <= SAFE_DIGITS) {
    for (at += Number(isNegative); at < end && isDigit(bytes[at] as number); at++)
      value = value * 10 + (bytes[at] as number) - ZERO;
  }
  if (at === end) out.bigint(isNegative ? -value : value);
  else out.bigint(toBigint(decimalOf(tape, token)) as bigint);
}

function writeDecimal(out: CopyBuffer, tape: Tape, token: number): void {
  const kind = tape.kind(token);
  const start = tape.start(token);
  if (kind === INTEGER || (kind === NUMBER && !tape.suspect)) out.numeric(tape.bytes, start, tape.end(token));
  // A string that fits has plain digits too, unless they are padded.
  else if (
    kind === STRING &&
    tape.bytes[start + 1] !== ZERO &&
    tape.bytes[start + 2] !== ZERO &&
    tape.bytes[start + 1] !== PLUS
  ) {
    out.numeric(tape.bytes, start + 1, tape.end(token) - 1);
  } else {
    const plain = Buffer.from(decimalText(decimalOf(tape, token)));
    out.numeric(plain, 0, plain.length);
  }
}

/** Told where in the buffer each tag's bytes were written. */
export interface TagListener {
  tag(words: DataView, start: number, end: number): void;
}

function writeTags(out: CopyBuffer, tape: Tape, token: number, listener: TagListener | undefined): void {
  const first = tape.kind(token) === ARRAY ? token + STEP : token;
  const end = tape.next(token);
  const opened = out.open();
  out.int32(first === end ? 0 : 1);
  // The flag for "has nulls", which Postgres works out for itself.
  out.int32(0);
  out.int32(TEXT_OID);
  if (first < end) {
    const countAt = out.open();
    out.int32(1);
    let count = 0;
    for (let item = first; item < end; item = tape.next(item), count++) {
      const start = out.size + 4;
      if (tape.kind(item) === NULL) out.null();
      else {
        writeText(out, tape, unwrap(tape, item));
        listener?.tag(out.view, start, out.size);
      }
    }
    out.patchInt32(countAt, count);
  }
  out.close(opened);
}

function writeJson(out: CopyBuffer, tape: Tape, token: number): void {
  const opened = out.open();
  out.byte(JSONB_VERSION);
  if (tape.kind(token) === EPOCH) out.rawText(JSON.stringify(textOf(tape, token)));
  else if (tape.loose) out.rawText(tape.json(token));
  else out.raw(tape, tape.start(token), tape.end(token));
  out.close(opened);
}

const STARTS_OF_YES = new Set(Buffer.from('tTyY1'));

/** The first byte of `true`, `1` or `"yes"` tells it from `false`, `0` and `"no"`. */
function isYes(tape: Tape, token: number): boolean {
  const kind = tape.kind(token);
  const first = tape.bytes[tape.start(token) + (kind === STRING ? 1 : 0)] as number;
  return kind === ESCAPED || first === SPACE ? /^\s*[ty]/i.test(tape.text(token)) : STARTS_OF_YES.has(first);
}

/** Writes a value that `classify` has just seen, and whose form fits the type. */
export function writeValue(out: CopyBuffer, type: ColumnType, tape: Tape, token: number, listener?: TagListener): void {
  switch (type) {
    case 'text':
      writeText(out, tape, token);
      break;
    case 'bigint':
      writeWhole(out, tape, token);
      break;
    case 'text[]':
      writeTags(out, tape, token, listener);
      break;
    case 'timestamp':
    case 'timestamptz':
      out.timestamp(lastMoment);
      break;
    case 'numeric':
      writeDecimal(out, tape, token);
      break;
    case 'date':
      out.date(lastMoment);
      break;
    case 'jsonb':
      writeJson(out, tape, token);
      break;
    case 'boolean':
      out.int32(1);
      out.byte(isYes(tape, token) ? 1 : 0);
  }
}
