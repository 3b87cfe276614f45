import { type Cell, type FieldType, isNumberType } from '../../shared/tables';
import { isoText, MICROS_PER_DAY, parseMoment } from '../../shared/types/times';

/** A spreadsheet rounds a number to this many digits. */
const MOST_DIGITS = 15;
/** The number of 1970-01-01 among a spreadsheet's days. */
const UNIX_EPOCH_DAY = 25_569;
/** Excel has no days before 1900, and counts a 29 February in that year. From 1 March on, all programs agree. */
const FIRST_SAFE_DAY = 61;

/** The styles from `decimals` on show a number with none, one, two and more decimals. */
const STYLE = { heading: 1, text: 2, date: 3, seconds: 4, milliseconds: 5, decimals: 6 };
const NUMBER_FORMATS = [
  'yyyy\\-mm\\-dd',
  'yyyy\\-mm\\-dd\\ hh:mm:ss',
  'yyyy\\-mm\\-dd\\ hh:mm:ss.000',
  ...Array.from({ length: MOST_DIGITS + 1 }, (_, decimals) => (0).toFixed(decimals)),
];
/** Lower ids are those of a spreadsheet's built-in formats. */
const FIRST_FORMAT_ID = 164;

/** The content of a workbook's `styleSheet`. With `quotePrefix`, a text stays text also when its cell is edited. */
export function stylesXml(): string {
  const ids = NUMBER_FORMATS.map((_, index) => FIRST_FORMAT_ID + index);
  const formats = NUMBER_FORMATS.map((code, index) => `<numFmt numFmtId="${ids[index]}" formatCode="${code}"/>`);
  const styles = [
    'numFmtId="0" fontId="0"',
    'numFmtId="0" fontId="1" applyFont="1" quotePrefix="1"',
    'numFmtId="0" fontId="0" quotePrefix="1"',
    ...ids.map((id) => `numFmtId="${id}" fontId="0" applyNumberFormat="1"`),
  ].map((attributes) => `<xf ${attributes} fillId="0" borderId="0" xfId="0"/>`);
  const font = '<sz val="11"/><name val="Calibri"/>';
  return [
    `<numFmts count="${formats.length}">${formats.join('')}</numFmts>`,
    `<fonts count="2"><font>${font}</font><font><b/>${font}</font></fonts>`,
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
    `<cellXfs count="${styles.length}">${styles.join('')}</cellXfs>`,
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>',
  ].join('');
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** Markup, the characters that XML cannot hold, and an underscore that a reader would take for the start of an escape. */
const NEEDS_ESCAPE = /[&<>"\ufffe\uffff]|[^\P{Cc}\t\n]|_(?=x[\da-fA-F]{4})/gu;

export function escapeXml(text: string): string {
  return text.replace(
    NEEDS_ESCAPE,
    (sign) => ENTITIES[sign] ?? `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}

function textXml(address: string, text: string, style: number): string {
  return `<c r="${address}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeXml(text)}</t></is></c>`;
}

export function headingXml(address: string, name: string): string {
  return textXml(address, name, STYLE.heading);
}

interface SheetNumber {
  value: string | number;
  style: number;
}

function asNumber(text: string): SheetNumber | undefined {
  const [, whole, fraction = ''] = /^-?(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined || fraction.length > MOST_DIGITS) return undefined;
  const digits = (whole + fraction).replace(/^0+/, '');
  return digits.length > MOST_DIGITS ? undefined : { value: text, style: STYLE.decimals + fraction.length };
}

function asDayNumber(text: string): SheetNumber | undefined {
  const moment = parseMoment(text);
  if (!moment || moment.days + UNIX_EPOCH_DAY < FIRST_SAFE_DAY || moment.micros % 1000 !== 0) return undefined;
  const clockStyle = moment.micros % 1_000_000 === 0 ? STYLE.seconds : STYLE.milliseconds;
  return {
    value: moment.days + UNIX_EPOCH_DAY + moment.micros / MICROS_PER_DAY,
    style: moment.type === 'date' ? STYLE.date : clockStyle,
  };
}

/** A known cell as text, for the values that a spreadsheet has no exact form of. */
export function sheetText(type: FieldType, cell: NonNullable<Cell>): string {
  if (Array.isArray(cell)) return JSON.stringify(cell);
  return type === 'date' || type === 'timestamp' || type === 'timestamptz' ? isoText(cell) : cell;
}

/** A value is a number or a date where a spreadsheet keeps all of it, and text otherwise. It is never a formula. */
export function cellXml(address: string, type: FieldType, cell: NonNullable<Cell>): string {
  if (type === 'boolean') return `<c r="${address}" t="b"><v>${cell === 'true' ? 1 : 0}</v></c>`;
  let number: SheetNumber | undefined;
  if (isNumberType(type)) number = asNumber(String(cell));
  else if (type === 'date' || type === 'timestamp') number = asDayNumber(String(cell));
  if (number) return `<c r="${address}" s="${number.style}"><v>${number.value}</v></c>`;
  return textXml(address, sheetText(type, cell), STYLE.text);
}
