import type { KeyPath } from '../../../shared/tables';
import { MAX_NAME_BYTES } from '../../postgres/sql';
import { SYSTEM_COLUMNS } from '../../tables/names';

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

/** Stands for a symbol in a name, as a word that no key has. */
function asWord(symbol: string): string {
  return ` ǂ${symbol.codePointAt(0)} `;
}

/** Signs and currencies anywhere, and a minus that starts a number or ends a word, as in `-1` and `A-`. */
const SYMBOL = /[\p{S}#%&*@!?‰]|(?<![\p{L}\p{N}])-(?=\d)|(?<=\p{L})-$/gu;

/** What two keys have in common if they differ only in case and separators. `+1` and `-1` do not, nor `C++` and `C#`. */
export function meaningOf(path: KeyPath): string {
  return path.map(meaningOfKey).filter(Boolean).join('_');
}

/** A plan compares every key with every field, which for a wide table is a million times. */
const meanings = new Map<string, string>();
const MOST_MEANINGS_KEPT = 20_000;

function meaningOfKey(key: string): string {
  if (meanings.size > MOST_MEANINGS_KEPT) meanings.clear();
  const meaning = meanings.get(key) ?? snakeCase(key.replace(SYMBOL, asWord));
  meanings.set(key, meaning);
  return meaning;
}

/** The values of such a key name things, so one that is no number is no mistake. */
export function isIdName(path: KeyPath): boolean {
  return /(^|_)(id|uuid|guid|sku|isbn|code|key)$/.test(plainName(path));
}

/** Digits under such a key are not for counting, and the next file may have some that start with a zero. */
export function isCodeName(path: KeyPath): boolean {
  const isCode =
    /(^|_)(id_str|zip|zipcode|postcode|postal|fips|ean|upc|phone|tel|fax|mobile|version|account|colou?r)(_|$)/;
  return isIdName(path) || isCode.test(plainName(path));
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

export function tableNameFor(fileName: string): string {
  const stem = fileName.replace(/\.gz$|\.xls[xm](?=\/)/i, '').replace(/(?<=.)\.[a-z][a-z\d]*$/i, '');
  return cut(snakeCase(stem) || 'records', MAX_NAME_BYTES);
}
