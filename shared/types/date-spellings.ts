import { parseMoment } from './times';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;
const CLOCK =
  /(?:[\s,T]+|:)(?:at\s+)?(\d{1,2})(:\d\d(?::\d\d(?:\.\d+)?)?)\s*([ap]m)?\s*(Z|UTC|GMT|(?:GMT)?[+-]\d\d:?\d\d)?(?=\s|$)/i;

function monthNumber(word: string): number {
  if (/^\d{1,2}$/.test(word)) return Number(word);
  return word.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(word.toLowerCase())) + 1;
}

function isoDay(text: string, order: DateOrder): string | undefined {
  const compact = /^(\d{4})(\d\d)(\d\d)$/.exec(text)?.slice(1);
  const parts = compact ?? text.replace(/(?<=\d)(st|nd|rd|th)\b/gi, '').split(/[\s,./-]+/);
  const [year = '', month = '', day = ''] = [...'ymd'].map((letter) => parts[order.indexOf(letter)]);
  // A year of two digits would need its century guessed.
  if (parts.length !== 3 || !/^\d{4}$/.test(year) || !/^\d{1,2}$/.test(day)) return undefined;
  return `${year}-${String(monthNumber(month)).padStart(2, '0')}-${day.padStart(2, '0')}`;
}

function isoClock([, hourText, rest, half, zone = '']: RegExpExecArray): string {
  const hour = Number(hourText);
  if (half && (hour < 1 || hour > 12)) return 'invalid';
  const hours = half ? (hour % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : hour;
  return `T${String(hours).padStart(2, '0')}${rest}${/\d/.test(zone) ? zone.replace(/GMT/i, '') : zone && 'Z'}`;
}

/** The ISO spelling of `26/03/2022`, `Mar 26, 2022 1:00 PM` or `Sat, 26 Mar 2022 13:00:00 GMT`. */
export function toIsoTime(spelling: string, order: DateOrder): string | undefined {
  const text = spelling.trim().replace(WEEKDAY, '');
  if (parseMoment(text)) return text;
  if (text.length > 80) return undefined;
  const clock = CLOCK.exec(text);
  const day = isoDay(text.replace(CLOCK, '').trim(), order);
  const iso = day && day + (clock ? isoClock(clock) : '');
  return iso && parseMoment(iso) ? iso : undefined;
}
