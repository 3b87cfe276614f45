import type { Cell, Field } from '../tables';
import { formatCount, plural } from '../wording';
import { isSameNumber, readDecimal, reduced } from './numbers';

const INTEGER_BITS: Record<string, number> = { smallint: 16, integer: 32 };

/**
 * Why a column's declared range, length or scale would refuse, cut or round a value of its kind, as the end of a
 * sentence that starts with the value. Tagwell's own columns declare none.
 */
export function whyTooBig({ type, baseType }: Pick<Field, 'type' | 'baseType'>, cell: Cell): string | undefined {
  if (cell === null) return undefined;
  const [size, scale = 0] = /\((\d+)(?:,(-?\d+))?\)/.exec(baseType)?.slice(1).filter(Boolean).map(Number) ?? [];
  if (type === 'text' || Array.isArray(cell)) {
    const tooLong = size !== undefined && [cell].flat().some((text) => text !== null && [...text].length > size);
    return tooLong ? `is longer than the ${plural(size, 'character')} that this field holds` : undefined;
  }
  if (type === 'bigint') return whyOutOfRange(cell, INTEGER_BITS[baseType]);
  if (type === 'numeric') return whyRounded(cell, baseType, size, scale);
  if ((type === 'timestamp' || type === 'timestamptz') && size !== undefined) {
    const digits = /\.(\d+)/.exec(cell)?.[1]?.length ?? 0;
    if (digits > size) return `is more precise than this field, which keeps ${plural(size, 'decimal')} of a second`;
  }
  return undefined;
}

function whyOutOfRange(text: string, bits: number | undefined): string | undefined {
  if (bits === undefined || BigInt.asIntN(bits, BigInt(text)) === BigInt(text)) return undefined;
  const limit = 2 ** (bits - 1);
  return `is outside this field's range, ${formatCount(-limit)} to ${formatCount(limit - 1)}`;
}

function whyRounded(text: string, baseType: string, precision: number | undefined, scale: number): string | undefined {
  const decimal = readDecimal(text);
  if (!decimal) return undefined;
  if (baseType === 'real' || baseType === 'double precision') {
    const kept = readDecimal(shortestFloat(Number(text), baseType === 'real'));
    return kept && isSameNumber(kept, decimal) ? undefined : 'has more digits than this field keeps';
  }
  const exact = reduced(decimal);
  if (precision === undefined || exact.digits === '') return undefined;
  if (exact.scale > scale) return `has more decimals than the ${Math.max(scale, 0)} that this field keeps`;
  return exact.digits.length - exact.scale > precision - scale ? 'is too large for this field' : undefined;
}

/** The digits that a float gives back, which is the shortest spelling that reads as the same float. */
function shortestFloat(value: number, single: boolean): string {
  if (!single) return String(value);
  const stored = Math.fround(value);
  let digits = 1;
  while (digits < 9 && Math.fround(Number(stored.toPrecision(digits))) !== stored) digits++;
  return stored.toPrecision(digits);
}
