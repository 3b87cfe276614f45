import { type Fitted, wrongType } from './misfit';
import { type Decimal, decimalText, fitsNumeric, readDecimal } from './numbers';
import type { Strictness, TypeRules } from './rules';

/** No padding, no plus and no exponent: `"004"` and `"2932E1"` are more likely codes. */
const PLAIN = /^-?(0|[1-9]\d*)(\.\d+)?$/;

export function readNumber(text: string, strictness: Strictness, type: 'bigint' | 'numeric'): Fitted<Decimal> {
  if (strictness === 'inferred' && !PLAIN.test(text)) return wrongType(type);
  const number = readDecimal(text.trim().replace(/^−/, '-'));
  if (!number) return wrongType(type);
  return fitsNumeric(number) ? { cell: number } : { misfit: { kind: 'too-many-digits' } };
}

export const decimal: TypeRules = {
  noun: 'a number',
  remedy: 'Use digits and a point, such as 12.5, with no thousands separator.',
  read(text, { strictness }) {
    const number = readNumber(text, strictness, 'numeric');
    return number.misfit ? number : { cell: decimalText(number.cell) };
  },
  // JSON has no spelling for NaN or Infinity.
  toJson: (stored) => (/^-?\d/.test(stored) ? stored : `"${stored}"`),
};
