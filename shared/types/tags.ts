import { holdsStructure, parseJsonAsTexts } from './json-text';
import { type Fitted, unstorable, wrongType } from './misfit';
import { isPlaceholder } from './placeholders';
import type { TypeRules } from './rules';

type Tags = (string | null)[];

/** Lists whose items are longer than this on average hold sentences, and do not count as tags for searching. */
export const LONGEST_USUAL_TAG = 40;
const ADDRESS = /:\/\/|\/[^"]*\.\w{2,4}("|$)/;

/** A list of paragraphs, of web addresses or of file names is not tags. `sample` has items, or whole lists as JSON. */
export function looksLikeTags(averageLength: number, sample: readonly string[]): boolean {
  return averageLength <= LONGEST_USUAL_TAG && sample.filter((each) => ADDRESS.test(each)).length * 2 <= sample.length;
}

export function splitTags(text: string, delimiter: string): string[] {
  return text
    .split(delimiter)
    .map((tag) => tag.trim())
    .filter((tag) => tag !== '');
}

/** Reads the JSON of a list of plain values. */
export function tagsFromJson(json: string): Fitted<Tags> {
  const list = parseJsonAsTexts(json);
  if (!Array.isArray(list) || list.some((tag) => tag !== null && typeof tag !== 'string')) return wrongType('text[]');
  const misfit = (list as Tags).map((tag) => unstorable(tag ?? '')).find(Boolean);
  return misfit ? { misfit } : { cell: list };
}

/** Commas join only the lists that they would also split again. */
export function joinTags(list: Tags): string {
  const isPlain = list.every((tag) => tag && !tag.includes(',') && tag === tag.trim());
  return isPlain ? list.join(', ') : JSON.stringify(list);
}

/** Postgres's spelling of a list, at any depth: `{"1",NULL}`. It reads the items itself. */
export function arrayLiteral(value: unknown): string {
  if (Array.isArray(value)) return `{${value.map(arrayLiteral).join(',')}}`;
  if (value === null) return 'NULL';
  return `"${(typeof value === 'string' ? value : JSON.stringify(value)).replace(/["\\]/g, '\\$&')}"`;
}

export const tags: TypeRules = {
  noun: 'a list of tags',
  remedy: 'Write it like ["one", "two"].',
  read(text, { strictness, delimiter = ',' }) {
    const isStructure = strictness !== 'inferred' && holdsStructure(text);
    if (text.trimStart().startsWith('[') && (isStructure || strictness === 'typed')) return tagsFromJson(text);
    if (delimiter !== '' && strictness !== 'inferred' && !isStructure) return { cell: splitTags(text, delimiter) };
    const standsIn = strictness !== 'typed' && isPlaceholder(text);
    return standsIn ? { misfit: { kind: 'placeholder', type: 'text[]' } } : { cell: [text] };
  },
};
