import type { Conversion } from '../../../shared/imports';
import { readDecimal, toBigint } from '../../../shared/types/numbers';
import { dayNumber, isoText, MICROS_PER_DAY, momentText, parseMoment } from '../../../shared/types/times';
import { unwrap } from '../json/mongo';
import { Parser, parseText } from '../json/parser';
import { ARRAY, isNumber, isString, NULL, OBJECT, type Tape } from '../json/tape';
import { toIsoTime } from './date-spellings';

const parser = new Parser();

/** The converted value as token 0 of a tape that holds until the next call, or undefined if it does not convert. */
export function convert(tape: Tape, token: number, conversion: Conversion): Tape | undefined {
  const json = convertedJson(tape, token, conversion);
  return json === undefined ? undefined : parseText(parser, json);
}

function convertedJson(tape: Tape, token: number, conversion: Conversion): string | undefined {
  const kind = tape.kind(token);
  if (conversion.kind === 'pluck') return JSON.stringify(pluck(tape, token, conversion.key));
  if (kind === ARRAY) return conversion.kind === 'split' ? tape.json(token) : undefined;
  if (!isString(kind) && !isNumber(kind)) return undefined;
  const text = tape.text(token);
  switch (conversion.kind) {
    case 'split': {
      const tags = text.split(conversion.delimiter).map((tag) => tag.trim());
      return JSON.stringify(tags.filter((tag) => tag !== ''));
    }
    case 'number':
      return isNumber(kind) ? text : plainNumber(text, conversion.decimalMark);
    case 'epoch':
      return JSON.stringify(parseMoment(text) ? text : fromEpoch(text, conversion.unit));
    case 'date':
      return JSON.stringify(toIsoTime(text, conversion.order));
  }
}

/** An object's member, if it has one of that key. */
function memberOf(tape: Tape, object: number, key: string): number | undefined {
  const children = tape.children(object);
  const index = children.findLastIndex((child, at) => at % 2 === 0 && tape.text(child) === key);
  return index < 0 ? undefined : children[index + 1];
}

function pluck(tape: Tape, token: number, key: string): (string | null)[] | undefined {
  const tags: (string | null)[] = [];
  for (const item of tape.kind(token) === ARRAY ? tape.children(token) : [token]) {
    const member = tape.kind(item) === OBJECT ? memberOf(tape, item, key) : item;
    if (member === undefined) return undefined;
    const value = unwrap(tape, member);
    if (tape.kind(value) === ARRAY || tape.kind(value) === OBJECT) return undefined;
    tags.push(tape.kind(value) === NULL ? null : tape.text(value));
  }
  return tags;
}

const GROUPED = {
  '.': /^([+-]?)(\d+|\d{1,3}(?:[,' \u00a0\u202f]\d{3})+)(?:\.(\d+))?$/,
  ',': /^([+-]?)(\d+|\d{1,3}(?:[.' \u00a0\u202f]\d{3})+)(?:,(\d+))?$/,
};

/** `1,234.50` or `1.234,50` as a JSON number. */
function plainNumber(text: string, decimalMark: '.' | ','): string | undefined {
  const [, sign, whole, fraction] = GROUPED[decimalMark].exec(text.trim().replace('−', '-')) ?? [];
  if (whole === undefined) return undefined;
  const digits = whole.replace(/\D/g, '').replace(/^0+(?=\d)/, '');
  return `${sign === '-' ? '-' : ''}${digits}${fraction ? `.${fraction}` : ''}`;
}

const MICRO_DIGITS = { seconds: 6, milliseconds: 3, microseconds: 0 };
const DAYS = { first: Number(dayNumber(1, 1, 1)), last: Number(dayNumber(9999, 12, 31)) };

function fromEpoch(text: string, unit: keyof typeof MICRO_DIGITS): string | undefined {
  const decimal = readDecimal(text);
  const total = decimal && toBigint({ ...decimal, scale: decimal.scale - MICRO_DIGITS[unit] });
  if (total === undefined) return undefined;
  const perDay = BigInt(MICROS_PER_DAY);
  const micros = ((total % perDay) + perDay) % perDay;
  const days = Number((total - micros) / perDay);
  if (days < DAYS.first || days > DAYS.last) return undefined;
  return isoText(momentText({ days, micros: Number(micros) }, 'timestamptz'));
}
