export type TimeType = 'date' | 'timestamp' | 'timestamptz';

export const MICROS_PER_DAY = 86_400_000_000;

/** A date or a time, in UTC if it had an offset. */
export interface Moment {
  /** Since 1970-01-01. */
  days: number;
  /** Since that day's midnight. */
  micros: number;
  /** It had digits other than zero beyond the microsecond, which `micros` leaves out. */
  finer: boolean;
  /** The offset that it was written with, in minutes east of UTC. */
  offset: number;
}

export function newMoment(): Moment {
  return { days: 0, micros: 0, finer: false, offset: 0 };
}

const SPACE = 32;
const PLUS = 43;
const COMMA = 44;
const DASH = 45;
const DOT = 46;
const COLON = 58;
const LOWER_T = 116;
const LOWER_Z = 122;
const LOWER_CASE_BIT = 32;
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

function digitAt(codes: Uint8Array, at: number): number {
  const digit = (codes[at] as number) - 48;
  return digit >= 0 && digit <= 9 ? digit : -10_000;
}

/** Negative unless there are two digits. */
function pairAt(codes: Uint8Array, at: number): number {
  return digitAt(codes, at) * 10 + digitAt(codes, at + 1);
}

/** Days since 1970-01-01, or undefined for a day that does not exist. */
export function dayNumber(year: number, month: number, day: number): number | undefined {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1) return undefined;
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const before = (DAYS_BEFORE_MONTH[month - 1] as number) + (month > 2 ? leap : 0);
  const through = (DAYS_BEFORE_MONTH[month] as number) + (month > 1 ? leap : 0);
  if (before + day > through) return undefined;
  const past = year - 1;
  return past * 365 + (past >> 2) - ((past / 100) | 0) + ((past / 400) | 0) + before + day - 719_163;
}

/** Minutes east of UTC for `Z`, `UTC`, `-07`, `-0700` or `-07:00`. */
function readOffset(codes: Uint8Array, at: number, end: number): number | undefined {
  const first = codes[at] as number;
  const length = end - at;
  if (length === 1) return (first | LOWER_CASE_BIT) === LOWER_Z ? 0 : undefined;
  if (first !== PLUS && first !== DASH) {
    return length === 3 && String.fromCharCode(...codes.subarray(at, end)) === 'UTC' ? 0 : undefined;
  }
  if (length !== 3 && length !== 5 && !(length === 6 && codes[at + 3] === COLON)) return undefined;
  const hours = pairAt(codes, at + 1);
  const minutes = length === 3 ? 0 : pairAt(codes, end - 2);
  if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59) return undefined;
  return (first === DASH ? -1 : 1) * (hours * 60 + minutes);
}

/**
 * Reads an ISO date or time into `into`, and tells which kind it is. It works on bytes and allocates nothing, because
 * an import calls it for every string.
 */
export function readMoment(codes: Uint8Array, start: number, end: number, into: Moment): TimeType | undefined {
  if (end - start < 10 || codes[start + 4] !== DASH || codes[start + 7] !== DASH) return undefined;
  const year = pairAt(codes, start) * 100 + pairAt(codes, start + 2);
  const days = dayNumber(year, pairAt(codes, start + 5), pairAt(codes, start + 8));
  if (days === undefined) return undefined;
  into.days = days;
  into.micros = 0;
  into.finer = false;
  if (end - start === 10) return 'date';

  const separator = codes[start + 10] as number;
  if (separator !== SPACE && (separator | LOWER_CASE_BIT) !== LOWER_T) return undefined;
  if (end - start < 16 || codes[start + 13] !== COLON) return undefined;
  const hours = pairAt(codes, start + 11);
  const minutes = pairAt(codes, start + 14);
  let at = start + 16;
  let seconds = 0;
  let fraction = 0;
  if (at + 3 <= end && codes[at] === COLON) {
    seconds = pairAt(codes, at + 1);
    at += 3;
    if (at + 1 < end && (codes[at] === DOT || codes[at] === COMMA) && digitAt(codes, at + 1) >= 0) {
      let weight = 100_000;
      for (at++; at < end && digitAt(codes, at) >= 0; at++, weight = (weight / 10) | 0) {
        fraction += digitAt(codes, at) * weight;
        if (weight === 0 && digitAt(codes, at) > 0) into.finer = true;
      }
    }
  }
  if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59 || seconds < 0 || seconds > 59) return undefined;

  const offset = at === end ? 0 : readOffset(codes, codes[at] === SPACE && at + 1 < end ? at + 1 : at, end);
  if (offset === undefined) return undefined;
  into.offset = offset;
  const minuteOfDay = hours * 60 + minutes - offset;
  const carry = Math.floor(minuteOfDay / 1440);
  into.days += carry;
  into.micros = ((minuteOfDay - carry * 1440) * 60 + seconds) * 1_000_000 + fraction;
  return at === end ? 'timestamp' : 'timestamptz';
}

export function parseMoment(text: string): (Moment & { type: TimeType }) | undefined {
  if (text.length > 64) return undefined;
  const codes = Uint8Array.from(text, (character) => Math.min(character.charCodeAt(0), 255));
  const moment = newMoment();
  const type = readMoment(codes, 0, codes.length, moment);
  return type && { ...moment, type };
}

/** As Postgres writes a value of that type in UTC: `2022-03-26 20:00:00.5+00`. */
export function momentText({ days, micros }: Pick<Moment, 'days' | 'micros'>, type: TimeType): string {
  const date = new Date(days * 86_400_000 + Math.floor(micros / 1000));
  const year = date.getUTCFullYear();
  const iso = date.toISOString();
  const day = String(year < 1 ? 1 - year : year).padStart(4, '0') + iso.slice(-20, -14);
  const fraction = `.${String(micros % 1_000_000).padStart(6, '0')}`.replace(/\.?0+$/, '');
  const clock = type === 'date' ? '' : ` ${iso.slice(-13, -5)}${fraction}${type === 'timestamptz' ? '+00' : ''}`;
  return day + clock + (year < 1 ? ' BC' : '');
}

/** The ISO spelling of a date or a time that Postgres wrote in UTC. `infinity` stays as it is. */
export function isoText(stored: string): string {
  if (!stored.endsWith(' BC')) return stored.replace(' ', 'T').replace(/\+00$/, 'Z');
  const year = Number.parseInt(stored, 10) - 1;
  return (year === 0 ? '0000' : `-${String(year).padStart(6, '0')}`) + isoText(stored.slice(4, -3));
}
