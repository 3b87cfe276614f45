import { fitsNumeric, readDecimal, toBigint } from '../../../shared/types/numbers';
import { LONGEST_PLACEHOLDER, PLACEHOLDER_WORDS, withoutPadding } from '../../../shared/types/placeholders';
import { type Moment, newMoment, readMoment } from '../../../shared/types/times';
import { DOT, isDigit, MINUS, OPEN_LIST, OPEN_OBJECT, PLUS, SPACE, ZERO } from '../json/ascii';
import { unwrap } from '../json/mongo';
import * as kinds from '../json/tape';
import { STEP, type Tape } from '../json/tape';
import { Form } from './forms';

/** The date or time that `classify` saw last. */
export const lastMoment: Moment = newMoment();

const TIME_FORMS = { date: Form.Date, timestamp: Form.Timestamp, timestamptz: Form.Timestamptz };

const SHORT_WORDS = new Map<string, Form>([
  ...PLACEHOLDER_WORDS.map((word) => [word, Form.Placeholder] as const),
  ...['yes', 'no', 'y', 'n'].map((word) => [word, Form.BooleanText] as const),
  ...['true', 'false'].map((word) => [word, Form.TrueOrFalseText] as const),
]);
/**
 * Spares most strings the look-up. For each byte that a short word can start with, it has a bit for each length that
 * such a word has. Padding can come before any of them.
 */
const WORD_LENGTHS = new Int32Array(256).fill(-1, SPACE, SPACE + 1);
for (const word of SHORT_WORDS.keys()) {
  for (const bytes of [Buffer.from(word), Buffer.from(word.toUpperCase())]) {
    (WORD_LENGTHS[bytes[0] ?? 0] as number) |= 1 << bytes.length;
  }
}

/** Up to 18 digits always fit 64 bits. */
const SURELY_WHOLE_LENGTH = 18;

export function classify(tape: Tape, token: number): Form {
  const kind = tape.kind(token);
  const start = tape.start(token);
  const end = tape.end(token);
  switch (kind) {
    case kinds.STRING:
      return classifyString(tape.bytes, start + 1, end - 1);
    case kinds.INTEGER:
      if (end - start === 1 && (tape.bytes[start] as number) - ZERO < 2) return Form.Bit;
      return end - start <= SURELY_WHOLE_LENGTH ? Form.Whole : classifyNumber(tape.source(token));
    case kinds.NUMBER:
      // Without an exponent, a last digit other than zero is a fraction.
      return !tape.suspect && tape.bytes[end - 1] !== ZERO ? Form.Decimal : classifyNumber(tape.source(token));
    case kinds.NULL:
      return Form.Null;
    case kinds.TRUE:
    case kinds.FALSE:
      return Form.Boolean;
    case kinds.ARRAY:
      return classifyList(tape, token);
    case kinds.OBJECT:
      return classifyStructure(tape, token);
    case kinds.ESCAPED: {
      if (tape.bytes[start + 1] === OPEN_LIST || tape.bytes[start + 1] === OPEN_OBJECT) return Form.Text;
      // Some writers escape the plus of an offset or the slash of N/A.
      const bytes = end - start > 100 ? undefined : Buffer.from(tape.text(token));
      return bytes ? classifyString(bytes, 0, bytes.length) : Form.Text;
    }
    case kinds.EPOCH:
      setMomentFromMillis(Number(tape.source(token)));
      return Form.Timestamptz;
    default:
      return kind === kinds.NONFINITE ? Form.NonFinite : Form.UnstorableText;
  }
}

function setMomentFromMillis(millis: number): void {
  lastMoment.days = Math.floor(millis / 86_400_000);
  lastMoment.micros = (millis - lastMoment.days * 86_400_000) * 1000;
  lastMoment.finer = false;
  lastMoment.offset = 0;
}

function classifyNumber(text: string): Form {
  const decimal = readDecimal(text);
  if (!decimal || !fitsNumeric(decimal)) return Form.Huge;
  return toBigint(decimal) === undefined ? Form.Decimal : Form.Whole;
}

function classifyString(bytes: Buffer, start: number, end: number): Form {
  if (start === end) return Form.Placeholder;
  const first = bytes[start] as number;
  if (isDigit(first) || first === MINUS || first === PLUS) {
    const time = readMoment(bytes, start, end, lastMoment);
    if (time) return TIME_FORMS[time];
    if (hasOnlyNumberBytes(bytes, start + 1, end)) {
      const form = plainNumberForm(bytes, start, end) ?? classifyNumberText(bytes.toString('latin1', start, end));
      if (form !== Form.Text) return form;
    }
  }
  if (end - start > LONGEST_PLACEHOLDER) return Form.Text;
  if (((WORD_LENGTHS[first] as number) & (1 << (end - start))) === 0 && bytes[end - 1] !== SPACE) return Form.Text;
  if (isSpelled(bytes, start, end, 'true') || isSpelled(bytes, start, end, 'false')) return Form.TrueOrFalseText;
  return SHORT_WORDS.get(withoutPadding(bytes.toString('utf8', start, end)).toLowerCase()) ?? Form.Text;
}

/** Compares with a word of lower-case ASCII letters, in any case. */
function isSpelled(bytes: Buffer, start: number, end: number, word: string): boolean {
  if (end - start !== word.length) return false;
  for (let at = 0; at < word.length; at++)
    if (((bytes[start + at] as number) | 32) !== word.charCodeAt(at)) return false;
  return true;
}

function hasOnlyNumberBytes(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (!isDigit(bytes[at] as number) && bytes[at] !== DOT) return false;
  return true;
}

/** The form of the usual number in a table of text, told without making a string. Undefined for any other. */
function plainNumberForm(bytes: Buffer, start: number, end: number): Form | undefined {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let point = first;
  while (point < end && isDigit(bytes[point] as number)) point++;
  if (point === first || end - first > SURELY_WHOLE_LENGTH || (bytes[first] === ZERO && point > first + 1))
    return undefined;
  if (point === end) return Form.WholeText;
  let isWhole = true;
  for (let at = point + 1; at < end; at++) {
    if (bytes[at] === DOT) return undefined;
    isWhole &&= bytes[at] === ZERO;
  }
  if (point + 1 === end) return undefined;
  return isWhole ? Form.WholeText : Form.DecimalText;
}

/** Exponents are left out: `"2932E1"` is more likely a colour or a code. */
function classifyNumberText(text: string): Form {
  if (!/^[+-]?\d+(\.\d+)?$/.test(text)) return Form.Text;
  const form = classifyNumber(text);
  if (/^(\+|-?0\d)/.test(text)) return form === Form.Whole ? Form.PaddedText : Form.Text;
  return form === Form.Whole ? Form.WholeText : form === Form.Decimal ? Form.DecimalText : Form.Text;
}

function classifyList(tape: Tape, token: number): Form {
  const end = tape.next(token);
  let form: Form = token + STEP === end ? Form.EmptyList : Form.Tags;
  for (let item = token + STEP; item < end; item = tape.next(item)) {
    if (tape.kind(item) === kinds.STRING) continue;
    const kind = tape.kind(unwrap(tape, item));
    if (kind === kinds.ARRAY || kind === kinds.OBJECT || kind === kinds.EPOCH) return classifyStructure(tape, token);
    if (kind !== kinds.NULL && !kinds.isString(kind)) form = Form.ScalarList;
  }
  if (!tape.suspect || classifyStructure(tape, token) === Form.Structure) return form;
  return form === Form.Tags ? Form.UnstorableTags : Form.UnstorableStructure;
}

function classifyStructure(tape: Tape, token: number): Form {
  if (!tape.suspect) return Form.Structure;
  for (let inner = token; inner < tape.next(token); inner += STEP) {
    const kind = tape.kind(inner);
    const isHuge = kinds.isNumber(kind) && classifyNumber(tape.source(inner)) === Form.Huge;
    if (kind === kinds.UNSTORABLE || kind === kinds.NONFINITE || isHuge) return Form.UnstorableStructure;
  }
  return Form.Structure;
}
