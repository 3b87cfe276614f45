import type { FileValue } from '../../shared/originals';
import type { Completeness } from '../../shared/rows';
import { type Field, type FieldType, isNumberType, TYPE_LABELS } from '../../shared/tables';
import { formatCell } from '../../shared/types';
import { plural, shorten } from '../../shared/wording';

/** More than any column is wide. Laying out megabytes of text would stall the window. */
const LONGEST_SHOWN = 400;
const LONGEST_IN_SENTENCE = 200;

/** Whether its values are set in figures of one width. */
export function isFigures(type: FieldType): boolean {
  return isNumberType(type) || type === 'date' || type.startsWith('timestamp');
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

/** What a file said about a cell, for use in a sentence. */
export function describeFileValue({ type, cell, misfit }: FileValue, zone: string): string {
  if (misfit !== null) return shorten(displayOriginal(misfit), LONGEST_IN_SENTENCE);
  if (cell === null) return 'unknown';
  if (cell.length === 0) return cell === '' ? 'empty text' : 'no tags';
  const text = Array.isArray(cell) ? cell.map((tag) => tag ?? 'unknown').join(', ') : displayText(type, cell, zone);
  const short = shorten(text, LONGEST_IN_SENTENCE);
  return (type === 'text' && cell === String(cell).trim()) || type === 'text[]' ? `“${short}”` : short;
}

/** `Los Angeles time`. A zone's offset changes through the year, so it would not do as the name of a column's zone. */
export function zoneLabel(zone: string): string {
  const place = zone.slice(zone.lastIndexOf('/') + 1).replaceAll('_', ' ');
  return zone.includes('/') && !zone.startsWith('Etc/') ? `${place} time` : zone.replace(/^Etc\/(?=UTC)/, '');
}

/** `complete`, or `10% unknown · 14 problems`. Rounding never hides a cell behind 0% or 100%. */
export function describeParts({ known, unknown, problems }: Completeness): string {
  const total = known + unknown + problems;
  if (known === total) return total === 0 ? '' : 'complete';
  const percent = Math.round((unknown / total) * 100);
  const share = percent === 0 ? '<1' : percent === 100 && unknown < total ? '>99' : percent;
  return [unknown > 0 && `${share}% unknown`, problems > 0 && plural(problems, 'problem')].filter(Boolean).join(' · ');
}

export function typeLabel({ type, sqlType, isTagField }: Field, zone: string): string {
  if (type === 'timestamptz') return zoneLabel(zone);
  if (type === 'text[]' && !isTagField) return 'list';
  if (type === 'other') return sqlType;
  return type === 'jsonb' ? TYPE_LABELS.jsonb : TYPE_LABELS[type].toLowerCase();
}
