import type { TypedCell } from '../corrections';
import { type Cell, type FieldType, isNumberType } from '../tables';
import { cellToJson, formatCell, readText } from '.';
import { misfitError } from './all-types';
import { type Conversion, convertJson } from './conversions';
import { storableJson } from './json';
import { parseJson, parseJsonAsTexts } from './json-text';
import { type Fitted, wrongType } from './misfit';
import type { ReadOptions } from './rules';
import { joinTags, tagsFromJson } from './tags';

export interface ConvertOptions extends Omit<ReadOptions, 'strictness'> {
  /** `chosen`, unless this says otherwise. */
  strictness?: ReadOptions['strictness'];
  /** A named conversion that the value goes through first. */
  conversion?: Conversion | null;
}

function fromStructure(json: string, to: FieldType, options: ReadOptions): Fitted<Cell> {
  const isChosen = options.strictness !== 'inferred';
  if (to === 'text' || to === 'other') return isChosen ? storableJson(json) : wrongType(to);
  const value = parseJson(json);
  if (!Array.isArray(value)) return wrongType(to);
  if (to === 'text[]') {
    return isChosen || value.every((item) => item === null || typeof item === 'string')
      ? tagsFromJson(json)
      : wrongType(to);
  }
  const [only, ...others] = parseJsonAsTexts(json) as unknown[];
  return isChosen && typeof only === 'string' && others.length === 0 ? readText(to, only, options) : wrongType(to);
}

/** A number or a boolean is what it is, so its spelling leaves no doubt: `1e3` is a whole number where `"1e3"` is not. */
function fromLiteral(literal: string, to: FieldType, options: ReadOptions): Fitted<Cell> {
  const isBoolean = literal === 'true' || literal === 'false';
  const isNumber = isNumberType(to);
  const isOwnType = to === 'text' || (isBoolean ? to === 'boolean' : isNumber);
  if (!isOwnType && options.strictness === 'inferred') return wrongType(to);
  if (to === 'text[]') return { cell: [literal] };
  const text = isBoolean && isNumber ? String(Number(literal === 'true')) : literal;
  return readText(to, text, { ...options, strictness: 'chosen' });
}

function fromJson(json: string, to: FieldType, options: ReadOptions): Fitted<Cell> {
  const value = parseJson(json);
  // A problem's original may be NaN, which is no JSON.
  if (value === undefined) return readText(to, json, options);
  if (to === 'jsonb') return storableJson(json);
  if (value === null) return { cell: null };
  if (typeof value === 'string') return readText(to, value, options);
  return typeof value === 'object' ? fromStructure(json, to, options) : fromLiteral(json.trim(), to, options);
}

/** A value in another type, or why it does not fit. Nothing of it is ever lost, such as decimals or a time of day. */
export function fitCell({ type: from, cell }: TypedCell, to: FieldType, given: ConvertOptions): Fitted<Cell> {
  const { conversion, strictness = 'chosen', zone, delimiter } = given;
  const options = { strictness, zone, delimiter };
  if (cell === null) return { cell };
  if (conversion) {
    const converted = convertJson(cellToJson(from, cell), conversion);
    return converted === undefined ? wrongType(to) : fromJson(converted, to, options);
  }
  if (Array.isArray(cell)) {
    return to === 'text' ? readText(to, joinTags(cell), options) : fromJson(JSON.stringify(cell), to, options);
  }
  if (from === 'text' || from === 'other') return readText(to, cell, options);
  if (from === 'jsonb' || from === 'boolean' || to === 'jsonb') return fromJson(cellToJson(from, cell), to, options);
  if (to === 'text[]') return { cell: [cell] };
  return readText(to, to === 'text' ? formatCell(from, cell, zone ?? 'UTC') : cell, options);
}

/** Like `fitCell`, but throws for a value that does not fit. */
export function convertCell(before: TypedCell, to: FieldType, options: ConvertOptions): Cell {
  const fitted = fitCell(before, to, options);
  if (fitted.misfit) throw misfitError(formatCell(before.type, before.cell, options.zone ?? 'UTC'), fitted.misfit);
  return fitted.cell;
}
