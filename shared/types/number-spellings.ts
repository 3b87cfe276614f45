export type DecimalMark = '.' | ',';

const GROUPED = {
  '.': /^([+-]?)(\d+|[1-9]\d{0,2}(?:[,'’ \u00a0\u202f]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|(?=\.))(?:\.(\d+))?([eE][+-]?\d+)?$/,
  ',': /^([+-]?)(\d+|[1-9]\d{0,2}(?:[.'’ \u00a0\u202f]\d{3})+|(?=,))(?:,(\d+))?([eE][+-]?\d+)?$/,
};

const CURRENCY = String.raw`[A-Z]{0,2}\p{Sc}|[A-Z]{3}(?=\s)`;
const UNIT = String.raw`[\p{L}\p{Sc}%‰°][\p{L}/²³.]{0,11}`;
const WITH_UNIT = new RegExp(String.raw`^([+-]?)(?:(${CURRENCY})\s?([+-]?[\d.,].*)|([\d.,].*?)\s?(${UNIT}))$`, 'u');

/** Accountants write a negative number in brackets or with the minus last, and East Asian keyboards give wide digits. */
function signed(text: string): string {
  return text
    .trim()
    .replace('−', '-')
    .replace(/[，－．０-９]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^(\d[\d.,]*)-$/, '-$1')
    .replace(/^\((.+)\)$/, '-$1');
}

/** The currency sign before a number or the unit after it: `$`, `kg`, `%`. */
export function unitOf(text: string): string | undefined {
  const match = text.length > 60 ? null : WITH_UNIT.exec(signed(text));
  return match?.[2] ?? match?.[5];
}

/** `1,234.50` or `1.234,50` as a JSON number. It may carry this one unit, and no other. */
export function plainNumber(text: string, decimalMark: DecimalMark, unit?: string): string | undefined {
  let bare = signed(text);
  if (unit !== undefined && unitOf(text) === unit) bare = bare.replace(WITH_UNIT, '$1$3$4');
  const [, sign, whole, fraction, exponent = ''] = GROUPED[decimalMark].exec(bare) ?? [];
  if (whole === undefined) return undefined;
  const digits = whole.replace(/\D/g, '').replace(/^0+(?=\d)/, '') || '0';
  return `${sign === '-' ? '-' : ''}${digits}${fraction ? `.${fraction}` : ''}${exponent}`;
}
