import type { FieldType } from '../../shared/tables';
import { formatCell } from '../../shared/values';
import { shorten } from '../../shared/wording';

/** More than any column is wide. Laying out megabytes of text would stall the window. */
const LONGEST_SHOWN = 400;

export function isNumber(type: FieldType): boolean {
  return type === 'bigint' || type === 'numeric';
}

/** A known value on one line. A time leaves out what is zero, and the offset, since the header names the zone. */
export function displayText(type: FieldType, cell: string, zone: string): string {
  if (type === 'boolean') return cell === 'true' ? 'yes' : 'no';
  if (type === 'timestamp' || type === 'timestamptz') return displayTime(type, cell, zone);
  const text = shorten(cell, LONGEST_SHOWN).replace(/\r\n?|\n/g, '↵ ');
  return cell.trim() === cell ? text : `“${text}”`;
}

function displayTime(type: FieldType, cell: string, zone: string): string {
  const exact = formatCell(type, cell, zone);
  const isLeftInUtc = exact === `${cell}:00` && zone !== 'UTC';
  const wallTime = exact.replace(/[+-]\d\d:\d\d$/, '').replace(/( \d\d:\d\d):00$/, '$1');
  return isLeftInUtc ? `${wallTime} UTC` : wallTime;
}

/** What a problem's original says: a JSON string without its quotes and escapes, anything else as the file had it. */
export function originalText(original: string): string {
  try {
    const value: unknown = JSON.parse(original);
    return typeof value === 'string' ? value : original;
  } catch {
    return original;
  }
}

export function displayOriginal(original: string): string {
  const text = shorten(originalText(original).replaceAll('\0', '␀').toWellFormed(), LONGEST_SHOWN);
  return original.startsWith('"') ? `“${text}”` : text;
}
