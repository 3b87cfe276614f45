/** An exact number: `digits` times ten to the power of minus `scale`. Zero has no digits. */
export interface Decimal {
  negative: boolean;
  digits: string;
  scale: number;
}

/** What Postgres's `numeric` can hold. */
const MAX_WHOLE_DIGITS = 131_072;
const MAX_SCALE = 16_383;

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

export function readDecimal(text: string): Decimal | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', exponent = '0'] = match;
  const digits = (whole + fraction).replace(/^0+/, '');
  const scale = fraction.length - Number(exponent);
  return { negative: sign === '-' && digits !== '', digits, scale: digits === '' ? Math.max(scale, 0) : scale };
}

export function fitsNumeric({ digits, scale }: Decimal): boolean {
  return scale <= MAX_SCALE && digits.length - scale <= MAX_WHOLE_DIGITS;
}

/** The same value with no zeros at the end of its digits, so that equal values look alike. */
export function reduced({ negative, digits, scale }: Decimal): Decimal {
  let length = digits.length;
  while (digits[length - 1] === '0') length--;
  return { negative, digits: digits.slice(0, length), scale: length === 0 ? 0 : scale - (digits.length - length) };
}

/** Without an exponent, as Postgres writes it. The number must pass `fitsNumeric`. */
export function decimalText({ negative, digits, scale }: Decimal): string {
  const sign = negative ? '-' : '';
  if (scale <= 0) return digits === '' ? '0' : sign + digits + '0'.repeat(-scale);
  const padded = digits.padStart(scale + 1, '0');
  return `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}

/** The value, if it is a whole number within 64 bits. `12.0` and `1e3` are. */
export function toBigint(decimal: Decimal): bigint | undefined {
  const whole = reduced(decimal);
  if (whole.scale > 0 || whole.digits.length - whole.scale > 19) return undefined;
  const value = BigInt(decimalText(whole));
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

export function isSameNumber(a: Decimal, b: Decimal): boolean {
  const [x, y] = [reduced(a), reduced(b)];
  return x.negative === y.negative && x.digits === y.digits && x.scale === y.scale;
}
