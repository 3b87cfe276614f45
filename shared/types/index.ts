import { TagwellError } from '../errors';
import { type Cell, type Field, type FieldType, isOtherList } from '../tables';
import { quoted } from '../wording';
import { whyTooBig, whyUnstorable } from './fit';
import { decimalText, fitsNumeric, readDecimal, toBigint } from './numbers';
import { isoText, momentText, parseMoment, type TimeType } from './times';
import { TYPE_WORDING } from './wording';
import { inZone, withOffsetOf } from './zones';

const YES_OR_NO = new Map([
  ...['true', 'yes', 'y', 't'].map((word) => [word, 'true'] as const),
  ...['false', 'no', 'n', 'f'].map((word) => [word, 'false'] as const),
]);

export interface ParseOptions {
  /** The zone of a time that names no offset. Without one, such a time is no `timestamptz`. */
  zone?: string;
}

function invalid(text: string, because: string, remedy: string): TagwellError {
  return new TagwellError('invalid-value', `${quoted(text)} ${because}.`, remedy);
}

function notA(type: FieldType, text: string): TagwellError {
  return invalid(text, `is not ${TYPE_WORDING[type].noun}`, TYPE_WORDING[type].remedy);
}

function storable(text: string): string {
  const reason = whyUnstorable(text);
  if (reason) throw invalid(text.replaceAll('\0', '␀').toWellFormed(), reason, 'Remove that character.');
  return text;
}

function readJson(text: string): { value: unknown } | undefined {
  const check = (key: string, value: unknown): unknown => {
    storable(key);
    return typeof value === 'string' ? storable(value) : value;
  };
  try {
    return { value: JSON.parse(text, check) };
  } catch (error) {
    if (error instanceof TagwellError) throw error;
    return undefined;
  }
}

function parseNumber(type: 'bigint' | 'numeric', text: string): string {
  const decimal = readDecimal(text);
  if (!decimal) throw notA(type, text);
  if (!fitsNumeric(decimal)) throw invalid(text, 'has more digits than Postgres can store', 'Use a smaller exponent.');
  if (type === 'numeric') return decimalText(decimal);
  const whole = toBigint(decimal);
  if (whole !== undefined) return String(whole);
  throw invalid(text, 'is not a whole number of up to 64 bits', "Round it, or change the field's type to Decimal.");
}

function parseTime(type: TimeType, text: string, zone: string | undefined): string {
  const moment = parseMoment(text);
  if (!moment) throw notA(type, text);
  if (moment.finer) throw invalid(text, 'is finer than a microsecond', 'Use at most six decimals of a second.');
  if (moment.type === type || (type === 'timestamp' && moment.type === 'date')) return momentText(moment, type);
  if (type !== 'timestamptz' || zone === undefined) throw notA(type, text);
  const instant = withOffsetOf(zone, momentText(moment, 'timestamp'));
  if (instant) return parseTime(type, instant, undefined);
  throw invalid(text, `falls in a change of the clocks in ${zone}`, 'Add the offset that you mean, such as -07:00.');
}

/** Reads a JSON list of strings, or else tags with commas between them. */
function parseTags(text: string): Cell {
  if (!text.startsWith('[')) {
    return text
      .split(',')
      .map((tag) => tag.trim())
      .filter((tag) => tag !== '');
  }
  const list = readJson(text)?.value;
  if (Array.isArray(list) && list.every((tag) => tag === null || typeof tag === 'string')) return list;
  throw notA('text[]', text);
}

/** Reads what a user typed. The result is never unknown: that is a separate choice. */
export function parseCell(type: FieldType, typed: string, { zone }: ParseOptions = {}): Cell {
  const text = storable(typed).trim();
  switch (type) {
    case 'text':
    case 'other':
      return typed;
    case 'bigint':
    case 'numeric':
      return parseNumber(type, text.replace(/^−/, '-'));
    case 'date':
    case 'timestamp':
    case 'timestamptz':
      return parseTime(type, text, zone);
    case 'text[]':
      return parseTags(text);
    case 'jsonb':
      if (!readJson(text)) throw notA(type, text);
      return text;
    case 'boolean': {
      const value = YES_OR_NO.get(text.toLowerCase());
      if (value === undefined) throw notA(type, text);
      return value;
    }
  }
}

/** Postgres spells a list of plain values as JSON does, but in braces. */
function listLiteral(jsonText: string): string {
  return jsonText.trim().replace(/"[^"]*"|[[\]]/g, (part) => ({ '[': '{', ']': '}' })[part] ?? part);
}

/** Reads a JSON value for a field: `null` is unknown, and a lone string is one tag. Errors name the field. */
export function cellFromJson(field: Pick<Field, 'name' | 'type' | 'baseType'>, jsonText: string): Cell {
  try {
    const json = readJson(jsonText);
    if (!json) throw notA('jsonb', jsonText);
    const { value } = json;
    if (value === null) return null;
    if (field.type === 'jsonb') return jsonText.trim();
    if (Array.isArray(value) && isOtherList(field) && !/[{\\]/.test(jsonText)) return listLiteral(jsonText);
    if (typeof value === 'string') return field.type === 'text[]' ? [value] : parseCell(field.type, value);
    if (Array.isArray(value) ? field.type !== 'text[]' : typeof value === 'object' || field.type === 'text[]') {
      throw notA(field.type, jsonText);
    }
    return parseCell(field.type, jsonText.trim());
  } catch (error) {
    if (!(error instanceof TagwellError)) throw error;
    throw new TagwellError(error.kind, `${field.name}: ${error.message}`, error.remedy, { cause: error });
  }
}

/** Throws where the column would refuse the cell, or would cut or round it. */
export function checkFits(field: Field, cell: Cell): void {
  if (cell === null && !field.nullable) {
    throw new TagwellError('refused', `${field.name} cannot be unknown in this table.`, 'Give it a value.');
  }
  for (const text of [cell].flat()) storable(text ?? '');
  const reason = whyTooBig(field, cell);
  if (reason) {
    const message = `${field.name}: ${quoted(formatCell(field.type, cell, 'UTC'))} ${reason}.`;
    throw new TagwellError('invalid-value', message, 'Choose a value that fits.');
  }
}

/** The text that `parseCell` reads back as the same cell. Unknown is the empty text. */
export function formatCell(type: FieldType, cell: Cell, zone: string): string {
  if (cell === null) return '';
  if (Array.isArray(cell)) return JSON.stringify(cell);
  return type === 'timestamptz' ? inZone(zone, cell) : cell;
}

/** JSON text with every digit. What JSON has no spelling for, such as `NaN`, becomes a string. */
export function cellToJson(type: FieldType, cell: Cell): string {
  if (typeof cell !== 'string') return JSON.stringify(cell);
  switch (type) {
    case 'boolean':
    case 'bigint':
    case 'jsonb':
      return cell;
    case 'numeric':
      return /^-?\d/.test(cell) ? cell : `"${cell}"`;
    case 'date':
    case 'timestamp':
    case 'timestamptz':
      return `"${isoText(cell)}"`;
    default:
      return JSON.stringify(cell);
  }
}
