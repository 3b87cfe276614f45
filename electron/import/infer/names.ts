import type { KeyPath } from '../../../shared/tables';
import { MAX_NAME_BYTES } from '../../postgres/sql';

/** Every table has these columns already. */
export const SYSTEM_COLUMNS: readonly string[] = ['_row', 'tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'];

/** `nextVaccinationDate` and `Beak Length (mm)` become `next_vaccination_date` and `beak_length_mm`. */
function snakeCase(text: string): string {
  return text
    .normalize('NFC')
    .replace(/(?<=\p{L})['’](?=\p{L})/gu, '')
    .replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, '$1_$2')
    .replace(/(\p{Lu})(\p{Lu}(?!s(?!\p{Ll}))\p{Ll})/gu, '$1_$2')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, '_')
    .replace(/^_|_$/g, '');
}

/** The name that a key would have if length and other keys did not matter. Empty if it has no letter or digit. */
export function plainName(path: KeyPath): string {
  return path.map(snakeCase).filter(Boolean).join('_');
}

function cut(name: string, bytes: number): string {
  const kept = Buffer.from(name)
    .subarray(0, bytes)
    .toString()
    .replace(/\uFFFD$/, '');
  return kept.length < name.length ? kept.replace(/_$/, '') : name;
}

/** A legal name that is not yet taken: the wanted one, cut to Postgres's length, or that with `_2`, `_3`. */
export function freeName(wanted: string, taken: ReadonlySet<string>): string {
  for (let number = 1; ; number++) {
    const suffix = number === 1 ? '' : `_${number}`;
    const name = cut(wanted || 'field', MAX_NAME_BYTES - suffix.length) + suffix;
    if (!taken.has(name) && !SYSTEM_COLUMNS.includes(name)) return name;
  }
}

/** Why a name that the user typed cannot be used, or undefined if it can. */
export function whyIllegalName(name: string): string | undefined {
  if (name.trim() === '') return 'is empty';
  if (name.includes('\0') || !name.isWellFormed()) return 'holds a character that Postgres cannot store';
  return Buffer.byteLength(name) > MAX_NAME_BYTES ? `is longer than ${MAX_NAME_BYTES} bytes` : undefined;
}

export function tableNameFor(fileName: string): string {
  const stem = fileName.replace(/\.gz$/i, '').replace(/(?<=.)\.[a-z][a-z\d]*$/i, '');
  return cut(snakeCase(stem) || 'records', MAX_NAME_BYTES);
}
