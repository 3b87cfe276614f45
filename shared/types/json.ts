import { holdsStructure, mapScalars, parseJson } from './json-text';
import { type Fitted, type Misfit, unstorable, wrongType } from './misfit';
import { type Decimal, fitsNumeric, readDecimal } from './numbers';
import type { TypeRules } from './rules';

/** Checks valid JSON for what `jsonb` refuses. */
export function storableJson(text: string): Fitted<string> {
  let misfit: Misfit | undefined;
  mapScalars(text, (scalar) => {
    if (scalar.startsWith('"')) misfit ??= unstorable(JSON.parse(scalar));
    else if (/\d/.test(scalar) && !fitsNumeric(readDecimal(scalar) as Decimal)) misfit ??= { kind: 'too-many-digits' };
    return '';
  });
  return misfit ? { misfit } : { cell: text.trim() };
}

export const json: TypeRules = {
  noun: 'valid JSON',
  remedy: 'Check its brackets and commas, and put text in double quotes.',
  read(text, { strictness }) {
    if (strictness === 'typed') return parseJson(text) === undefined ? wrongType('jsonb') : storableJson(text);
    return strictness === 'chosen' && holdsStructure(text) ? storableJson(text) : { cell: JSON.stringify(text) };
  },
  toJson: (stored) => stored,
};
