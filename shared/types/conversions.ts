import { z } from 'zod';
import type { ColumnType } from '../tables';
import { quoted } from '../wording';
import { type DateOrder, toIsoTime } from './date-spellings';
import { holdsStructure, mapScalars, parseJson, parseJsonAsTexts } from './json-text';
import { mendMojibake } from './mojibake';
import { type DecimalMark, plainNumber, unitOf } from './number-spellings';
import { readDecimal, toBigint } from './numbers';
import { isPlaceholder } from './placeholders';
import { splitTags } from './tags';
import { dayNumber, isoText, MICROS_PER_DAY, momentText, parseMoment } from './times';

const MICRO_DIGITS = { seconds: 6, milliseconds: 3, microseconds: 0 };
type EpochUnit = keyof typeof MICRO_DIGITS;

/** A named way to read values that are spelled as something else. This is a stored format. */
export type Conversion =
  | { kind: 'split'; delimiter: string }
  /** `key` may be a path with dots, which also leads through lists. */
  | { kind: 'pluck'; key: string }
  /** `unit` is a unit or currency sign to take off. `withSharedUnit` finds it. */
  | { kind: 'number'; decimalMark: DecimalMark; unit?: string }
  | { kind: 'epoch'; unit: EpochUnit }
  | { kind: 'date'; order: DateOrder }
  | { kind: 'json' }
  | { kind: 'mojibake' };

export const conversionSchema: z.ZodType<Conversion, Conversion> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('split'), delimiter: z.string().min(1) }),
  z.object({ kind: z.literal('pluck'), key: z.string() }),
  z.object({ kind: z.literal('number'), decimalMark: z.enum(['.', ',']), unit: z.string().optional() }),
  z.object({ kind: z.literal('epoch'), unit: z.enum(['seconds', 'milliseconds', 'microseconds']) }),
  z.object({ kind: z.literal('date'), order: z.enum(['dmy', 'mdy', 'ymd']) }),
  z.object({ kind: z.literal('json') }),
  z.object({ kind: z.literal('mojibake') }),
]);

/** The type that a conversion leads to, where its results do not tell a better one. */
export const CONVERTED_TYPE: Record<Conversion['kind'], ColumnType> = {
  split: 'text[]',
  pluck: 'text[]',
  number: 'numeric',
  epoch: 'timestamptz',
  date: 'date',
  json: 'jsonb',
  mojibake: 'text',
};

export const CONVERSION_SPELLINGS =
  'split:DELIMITER, pluck:PATH, number:., number:,, epoch:seconds|milliseconds|microseconds, date:dmy|mdy|ymd, json, mojibake';

/** Reads a conversion as the command line spells it. Undefined if it is none. */
export function readConversion(spelling: string): Conversion | undefined {
  const [, kind = '', detail] = /^([a-z]+)(?::(.*))?$/s.exec(spelling) ?? [];
  const [, decimalMark = detail || '.', unit] = /^([.,]):(.+)$/s.exec(detail ?? '') ?? [];
  const details: Record<string, object> = {
    split: { delimiter: detail || ',' },
    pluck: { key: detail || undefined },
    number: { decimalMark, ...(unit && { unit }) },
    epoch: { unit: detail },
    date: { order: detail },
  };
  if (detail !== undefined && !Object.hasOwn(details, kind)) return undefined;
  return conversionSchema.safeParse({ kind, ...details[kind] }).data;
}

/** The reverse of `readConversion`. */
export function spellConversion(conversion: Conversion): string {
  const { kind, ...details } = conversion;
  if (conversion.kind !== 'number') return [kind, ...Object.values(details)].join(':');
  return ['number', conversion.decimalMark, conversion.unit].filter(Boolean).join(':');
}

const DATE_ORDERS = { dmy: 'day, month, year', mdy: 'month, day, year', ymd: 'year, month, day' };

/** A label for a conversion that is in force. */
export function describeConversion(conversion: Conversion): string {
  switch (conversion.kind) {
    case 'split':
      return `Split at ${quoted(conversion.delimiter)}`;
    case 'pluck':
      return `Tags from ${quoted(conversion.key)}`;
    case 'number': {
      const label = conversion.decimalMark === ',' ? 'Numbers with a decimal comma' : 'Read as numbers';
      return conversion.unit ? `${label}, in ${conversion.unit}` : label;
    }
    case 'epoch':
      return `Times from ${conversion.unit} since 1970`;
    case 'date':
      return `Dates as ${DATE_ORDERS[conversion.order]}`;
    case 'json':
      return 'Read as JSON';
    case 'mojibake':
      return 'Garbled letters mended';
  }
}

/**
 * Gives a conversion to numbers the unit that a field's texts share. Where they have several, such as kg and lb, it
 * gets none, so those values are misfits and not numbers that cannot be compared.
 */
export function withSharedUnit(conversion: Conversion, texts: readonly string[]): Conversion {
  if (conversion.kind !== 'number' || conversion.unit !== undefined) return conversion;
  const withUnit = texts.filter((text) => plainNumber(text, conversion.decimalMark, unitOf(text)));
  const [unit, ...others] = new Set(withUnit.flatMap((text) => unitOf(text) ?? []));
  return unit !== undefined && others.length === 0 ? { ...conversion, unit } : conversion;
}

const DAYS = { first: Number(dayNumber(1, 1, 1)), last: Number(dayNumber(9999, 12, 31)) };
/** Microsoft's spelling is always in milliseconds and in UTC. Its offset tells only where the writer was. */
export const MICROSOFT_DATE = /^\\?\/Date\((-?\d+)(?:[+-]\d{4})?\)\\?\/$/;

function fromEpoch(text: string, unit: EpochUnit): string | undefined {
  const [, millis] = MICROSOFT_DATE.exec(text) ?? [];
  const decimal = readDecimal(millis ?? text);
  const shift = MICRO_DIGITS[millis === undefined ? unit : 'milliseconds'];
  const total = decimal && toBigint({ ...decimal, scale: decimal.scale - shift });
  if (total === undefined) return undefined;
  const perDay = BigInt(MICROS_PER_DAY);
  const micros = ((total % perDay) + perDay) % perDay;
  const days = Number((total - micros) / perDay);
  if (days < DAYS.first || days > DAYS.last) return undefined;
  return isoText(momentText({ days, micros: Number(micros) }, 'timestamptz'));
}

/** A key that itself has dots in it wins over the path that it also spells. */
function pluck(value: unknown, path: string | undefined): (string | null)[] | undefined {
  if (value === null || typeof value === 'string') return [value];
  if (Array.isArray(value)) {
    const found = value.map((item) => pluck(item, path));
    return found.includes(undefined) ? undefined : (found.flat() as (string | null)[]);
  }
  const members = value as Record<string, unknown>;
  // MongoDB wraps an id or a number in an object of one key.
  const [wrapper, ...others] = Object.keys(members);
  if (path === undefined)
    return wrapper?.startsWith('$') && others.length === 0 ? pluck(members[wrapper], path) : undefined;
  if (Object.hasOwn(members, path)) return pluck(members[path], undefined);
  const key = Object.keys(members).find((each) => path.startsWith(`${each}.`));
  return key === undefined ? undefined : pluck(members[key], path.slice(key.length + 1));
}

/** The JSON of a converted text, or undefined if it does not convert. */
export function convertText(text: string, conversion: Conversion): string | undefined {
  switch (conversion.kind) {
    case 'split':
    case 'pluck':
      if (holdsStructure(text) && (conversion.kind === 'pluck' || /^\s*\[/.test(text)))
        return convertJson(text, conversion);
      return JSON.stringify(conversion.kind === 'split' ? splitTags(text, conversion.delimiter) : [text]);
    case 'number':
      return plainNumber(text, conversion.decimalMark, conversion.unit);
    case 'epoch':
      return JSON.stringify(parseMoment(text) ? text : fromEpoch(text, conversion.unit));
    case 'date':
      return JSON.stringify(toIsoTime(text, conversion.order));
    case 'json':
      return parseJson(text) === undefined || isPlaceholder(text) ? undefined : text.trim();
    case 'mojibake':
      return JSON.stringify(mendMojibake(text));
  }
}

/** Like `convertText`, for any value in its JSON spelling. */
export function convertJson(json: string, conversion: Conversion): string | undefined {
  const { kind } = conversion;
  const value = parseJson(json);
  if (typeof value === 'string') return convertText(value, conversion);
  if (value === undefined) return undefined;
  if (kind === 'json' || value === null) return json;
  if (kind === 'pluck') return JSON.stringify(pluck(parseJsonAsTexts(json), conversion.key));
  if (kind === 'mojibake') {
    return mapScalars(json, (each) => (each.startsWith('"') ? JSON.stringify(mendMojibake(JSON.parse(each))) : each));
  }
  if (typeof value === 'number') return kind === 'number' ? json : convertText(json, conversion);
  return kind === 'split' && Array.isArray(value) ? json : undefined;
}
