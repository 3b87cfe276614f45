import type { TypedCell } from '../corrections';
import { TagwellError } from '../errors';
import type { Cell, FieldType } from '../tables';
import { quoted } from '../wording';
import { cellToJson, formatCell, parseCell } from '.';
import { parseJson } from './json-text';
import { TYPE_WORDING } from './wording';

export interface ConvertOptions {
  /** Where a time gains or loses its zone, the clock that it is read on. */
  zone: string;
  /** What stands between tags in a text. With none, the whole text is one tag. */
  delimiter?: string;
}

function isListOfText(value: unknown): value is (string | null)[] {
  return Array.isArray(value) && value.every((item) => item === null || typeof item === 'string');
}

function misfit(text: string, to: FieldType): TagwellError {
  return new TagwellError('invalid-value', `${quoted(text)} is not ${TYPE_WORDING[to].noun}.`, TYPE_WORDING[to].remedy);
}

function fromList(tags: (string | null)[], to: FieldType, options: ConvertOptions): Cell {
  const json = JSON.stringify(tags);
  if (to === 'text[]' || to === 'jsonb') return parseCell(to, json);
  // Commas join only the lists that they would also split again.
  const isPlain = tags.every((tag) => tag && !tag.includes(',') && tag === tag.trim());
  if (to === 'text') return parseCell(to, isPlain ? tags.join(', ') : json);
  const [only] = tags;
  if (tags.length !== 1 || typeof only !== 'string') throw misfit(json, to);
  return fromText(only, to, options);
}

function fromText(text: string, to: FieldType, { zone, delimiter = ',' }: ConvertOptions): Cell {
  const structure = /^\s*[[{]/.test(text) ? parseJson(text) : undefined;
  if (to === 'jsonb') return parseCell(to, structure === undefined ? JSON.stringify(text) : text);
  if (to === 'text[]') {
    if (structure !== undefined) return parseCell(to, JSON.stringify(Array.isArray(structure) ? structure : [text]));
    const tags = delimiter === '' ? [text] : text.split(delimiter).map((tag) => tag.trim());
    return parseCell(to, JSON.stringify(tags.filter((tag) => tag !== '')));
  }
  if (to === 'boolean' && /^[01](\.0+)?$/.test(text.trim())) return String(Number(text) === 1);
  return parseCell(to, to === 'date' ? text.replace(/[ T]00:00(:00(\.0+)?)?$/, '') : text, { zone });
}

function fromJson(json: string, to: FieldType, options: ConvertOptions): Cell {
  const value = parseJson(json);
  if (to === 'jsonb' && value !== undefined) return parseCell(to, json);
  if (value === null) return null;
  if (isListOfText(value)) return fromList(value, to, options);
  if (typeof value === 'object' && to !== 'text') throw misfit(json, to);
  return fromText(typeof value === 'string' ? value : json, to, options);
}

/** A value in another type. Where something of it would be lost, such as decimals or a time of day, this throws. */
export function convertCell({ type: from, cell }: TypedCell, to: FieldType, options: ConvertOptions): Cell {
  if (cell === null) return null;
  if (Array.isArray(cell)) return fromList(cell, to, options);
  if (from === 'jsonb') return fromJson(cell, to, options);
  if (from === 'text' || from === 'other') return fromText(cell, to, options);
  if (to === 'jsonb') return cellToJson(from, cell);
  if (to === 'text[]') return [cell];
  if (from === 'boolean' && (to === 'bigint' || to === 'numeric')) return cell === 'true' ? '1' : '0';
  if (from !== 'timestamptz' || to === from) return fromText(cell, to, options);
  const local = formatCell(from, cell, options.zone);
  return fromText(to === 'text' ? local : local.replace(/ ?(Z|[+-]\d\d(:\d\d){0,2})$/, ''), to, options);
}
