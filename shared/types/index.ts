import { TagwellError } from '../errors';
import { type Cell, type Field, type FieldType, isOtherList } from '../tables';
import { misfitError, TYPES } from './all-types';
import { whyTooBig } from './fit';
import { storableJson } from './json';
import { parseJson, parseJsonAsTexts } from './json-text';
import { type Fitted, type Misfit, unstorable, wrongType } from './misfit';
import type { ReadOptions } from './rules';
import { arrayLiteral } from './tags';
import { inZone } from './zones';

export { describeMisfit } from './all-types';

/** The one conversion of a text into a type. Every other way into a cell ends here. */
export function readText(type: FieldType, text: string, options: ReadOptions): Fitted<Cell> {
  const misfit = unstorable(text);
  return misfit ? { misfit } : TYPES[type].read(text, options);
}

/** Reads what a user typed or pasted. The result is never unknown: that is a separate choice. */
export function parseCell(type: FieldType, typed: string, { zone }: Pick<ReadOptions, 'zone'> = {}): Cell {
  const read = readText(type, typed, { strictness: 'typed', zone });
  if (read.misfit) throw misfitError(typed.trim(), read.misfit);
  return read.cell;
}

function readTypedJson(field: Pick<Field, 'type' | 'baseType'>, json: string): Fitted<Cell> {
  const { type } = field;
  const value = parseJson(json);
  if (value === undefined) return wrongType('jsonb');
  if (value === null) return { cell: null };
  const stored = storableJson(json);
  if (stored.misfit || type === 'jsonb') return stored;
  if (Array.isArray(value) && isOtherList(field)) return { cell: arrayLiteral(parseJsonAsTexts(json)) };
  if (typeof value === 'string')
    return type === 'text[]' ? { cell: [value] } : readText(type, value, { strictness: 'typed' });
  const fits = Array.isArray(value) ? type === 'text[]' : typeof value !== 'object' && type !== 'text[]';
  return fits ? readText(type, stored.cell, { strictness: 'typed' }) : wrongType(type);
}

/** Reads a JSON value for a field: `null` is unknown, and a lone string is one tag. Errors name the field. */
export function cellFromJson(field: Pick<Field, 'name' | 'type' | 'baseType'>, json: string): Cell {
  const read = readTypedJson(field, json);
  if (!read.misfit) return read.cell;
  const value = parseJson(json);
  throw misfitError(typeof value === 'string' ? value : json, read.misfit, field.name);
}

/** Why a column would refuse, cut or round a known cell of its own type, if it would. */
export function findMisfit(field: Pick<Field, 'type' | 'baseType'>, cell: Cell): Misfit | undefined {
  const misfit = [cell]
    .flat()
    .map((text) => unstorable(text ?? ''))
    .find(Boolean);
  const limit = misfit ? undefined : whyTooBig(field, cell);
  return limit ? { kind: 'beyond-limit', limit } : misfit;
}

/** Throws where the column would refuse the cell, or would cut or round it. */
export function checkFits(field: Field, cell: Cell): void {
  if (cell === null && !field.nullable) {
    throw new TagwellError('refused', `${field.name} cannot be unknown in this table.`, 'Give it a value.');
  }
  const misfit = findMisfit(field, cell);
  if (misfit) throw misfitError(formatCell(field.type, cell, 'UTC'), misfit, field.name);
}

/** The text that `parseCell` reads back as the same cell. Unknown is the empty text. */
export function formatCell(type: FieldType, cell: Cell, zone: string): string {
  if (cell === null) return '';
  if (Array.isArray(cell)) return JSON.stringify(cell);
  return type === 'timestamptz' ? inZone(zone, cell) : cell;
}

/** JSON text with every digit. What JSON has no spelling for, such as `NaN`, becomes a string. */
export function cellToJson(type: FieldType, cell: Cell): string {
  return (typeof cell === 'string' ? TYPES[type].toJson?.(cell) : undefined) ?? JSON.stringify(cell);
}
