import { TagwellError } from '../../../shared/errors';
import { decimalText, readDecimal } from '../../../shared/types/numbers';
import { isoText, momentText } from '../../../shared/types/times';
import { formatCount, listed, quoted } from '../../../shared/wording';
import type { Source } from '../containers/source';
import { isZip } from '../containers/zip';
import type { Format, FormatInput } from './format';
import { type SheetRow, SheetWriter } from './sheet';
import { type NumberStyle, TextCollector, unescaped, Workbook, type XmlListener } from './workbook';

/** Excel's own limit, and what a table can hold with room for empty columns. */
const MOST = { rows: 1_048_576, columns: 2000 };
const MILLIS_PER_DAY = 86_400_000;
/** From a workbook's day 0 to 1970-01-01. */
const DAYS_BEFORE_1970 = { from1900: 25_569, from1904: 24_107 };
const LAST_DAY = 2_932_896;

function clockText(millis: number): string {
  const hours = String(Math.floor(millis / 3_600_000)).padStart(2, '0');
  return hours + new Date(millis % 3_600_000).toISOString().slice(13, 23).replace('.000', '');
}

/** A date is a count of days, which only its format tells from a number. */
function timeText(serial: number, kind: 'date' | 'time' | 'clock', from1904: boolean): string | undefined {
  const millis = Math.round(serial * MILLIS_PER_DAY);
  if (!(serial >= 0 && serial < LAST_DAY + DAYS_BEFORE_1970.from1900)) return undefined;
  if (kind === 'clock' && serial < 1000) return clockText(millis);
  const whole = Math.floor(millis / MILLIS_PER_DAY);
  // Excel counts a 29 February 1900, which never was.
  if (!from1904 && (whole === 0 || whole === 60)) return undefined;
  const days = from1904 ? whole - DAYS_BEFORE_1970.from1904 : whole - DAYS_BEFORE_1970.from1900 + (whole < 60 ? 1 : 0);
  const micros = (millis % MILLIS_PER_DAY) * 1000;
  return days > LAST_DAY
    ? undefined
    : isoText(momentText({ days, micros }, kind === 'date' && micros === 0 ? 'date' : 'timestamp'));
}

/** Excel writes 1.1 as 1.1000000000000001. The shortest spelling of the same float is what the user typed. */
function numberJson(text: string, style: NumberStyle, from1904: boolean): string {
  const decimal = readDecimal(text);
  const number = Number(text);
  if (!decimal || !Number.isFinite(number) || Math.abs(decimal.scale) > 400) return JSON.stringify(text);
  const time = style && style.kind !== 'padded' ? timeText(number, style.kind, from1904) : undefined;
  if (time) return `"${time}"`;
  if (style?.kind === 'padded' && /^\d+$/.test(text)) return `"${text.padStart(style.digits, '0')}"`;
  const isFloat = decimal.digits.length > 15 && decimal.digits.length <= 17 && /[.eE]/.test(text);
  return decimalText((isFloat && readDecimal(String(number))) || decimal);
}

function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

/** Collects the rows of a sheet. It goes by the cells that are there, and never by the size that the sheet claims. */
class RowCollector implements XmlListener {
  readonly rows: SheetRow[] = [];
  /** Formulas that the program which wrote the file never worked out. */
  uncalculated = 0;
  private readonly collector = new TextCollector();
  private row: SheetRow = { line: 0, cells: [] };
  private cell = { column: -1, type: 'n', style: 0, hasFormula: false };

  constructor(
    private readonly name: string,
    private readonly workbook: Workbook,
    private readonly texts: string[],
    private readonly styles: NumberStyle[],
  ) {}

  open(name: string, { r, t = 'n', s }: Record<string, string | undefined>): void {
    this.collector.open(name);
    if (name === 'f') this.cell.hasFormula = true;
    else if (name === 'c') {
      this.collector.take();
      this.cell = { column: r ? columnOf(r) : this.cell.column + 1, type: t, style: Number(s ?? 0), hasFormula: false };
    } else if (name === 'row') {
      this.row = { line: Math.max(Number.parseInt(r ?? '', 10) || 0, this.row.line + 1), cells: [] };
      this.cell.column = -1;
    }
  }

  text(text: string): void {
    this.collector.add(text);
  }

  close(name: string): void {
    this.collector.close(name);
    if (name === 'row' && this.row.cells.length > 0) this.rows.push(this.row);
    const json = name === 'c' ? this.jsonOf(this.collector.take()) : undefined;
    if (json === undefined) return;
    const { column } = this.cell;
    if (column < 0) throw this.workbook.damaged();
    if (column >= MOST.columns || this.row.line > MOST.rows) {
      const message = `${this.name} has a value beyond column ${formatCount(MOST.columns)} or row ${formatCount(MOST.rows)}.`;
      throw new TagwellError('limit', message, 'Delete the cells outside the table, and save it again.');
    }
    this.row.cells[column] = json;
  }

  private jsonOf(text: string): string | undefined {
    const { type, style, hasFormula } = this.cell;
    if (type === 'inlineStr') return JSON.stringify(unescaped(text));
    if (text === '') {
      if (hasFormula && type !== 'str') this.uncalculated++;
      return undefined;
    }
    if (type === 'n') return numberJson(text.trim(), this.styles[style], this.workbook.countsFrom1904);
    if (type === 'b') return String(text === '1' || text === 'true');
    if (type !== 's')
      return JSON.stringify(type === 'd' ? text.replace(/(T00:00:00(\.0+)?)?Z?$/, '') : unescaped(text));
    const shared = this.texts[Number(text)];
    if (shared === undefined) throw this.workbook.damaged();
    return shared;
  }
}

/** Counts the rows that hold values, but no further than two: a header and a record. */
async function countOpeningRows(workbook: Workbook, part: string): Promise<number> {
  let [rows, isCounted] = [0, false];
  const open = (name: string): void => {
    if (name === 'row') isCounted = false;
    if ((name !== 'v' && name !== 'is') || isCounted) return;
    [rows, isCounted] = [rows + 1, true];
  };
  for await (const _ of workbook.stream(part, { open })) if (rows >= 2) break;
  return rows;
}

/** The sheets that hold a table, and those that hold a single row, such as a remark. */
async function sortSheets(workbook: Workbook): Promise<Record<'tables' | 'remarks', string[]>> {
  const [tables, remarks] = [[], []] as [string[], string[]];
  for (const { name, part } of workbook.sheets) {
    const rows = await countOpeningRows(workbook, part);
    if (rows > 0) (rows > 1 ? tables : remarks).push(name);
  }
  return { tables, remarks };
}

/** The names of the sheets that hold a table. */
export async function sheetsOf(source: Source): Promise<string[]> {
  return (await sortSheets(await Workbook.open(source))).tables;
}

async function* readRows({ source, meter, findings }: FormatInput): AsyncGenerator<SheetRow[]> {
  const workbook = await Workbook.open(source);
  const { tables, remarks } = await sortSheets(workbook);
  const wanted = source.sheet ?? tables[0] ?? remarks[0];
  if (wanted === undefined) return;
  const sheet = workbook.sheets.find(({ name }) => name === wanted);
  if (!sheet) {
    const names = workbook.sheets.map(({ name }) => quoted(name));
    throw new TagwellError('not-found', `There is no sheet ${source.name}.`, `The workbook has ${listed(names, 12)}.`);
  }
  const others = [...(source.sheet === undefined ? tables : []), ...remarks].filter((name) => name !== wanted);
  if (others.length > 0 && wanted === (tables[0] ?? wanted)) {
    findings.notes.add(`is beside sheets that are not imported: ${listed(others.map(quoted))}.`);
  }

  const collector = new RowCollector(
    source.name,
    workbook,
    await workbook.sharedTexts(),
    await workbook.numberStyles(),
  );
  // A sheet's own part may stay the same while the texts that it refers to change.
  const parts = [...workbook.entries.values()].filter(({ name }) => name === sheet.part || /sharedStrings/i.test(name));
  meter.add(Buffer.from(parts.map(({ checksum }) => checksum).join()));
  for await (const bytes of workbook.stream(sheet.part, collector)) {
    meter.bytes = Math.floor((source.bytes * bytes) / (workbook.entries.get(sheet.part)?.bytes || 1));
    yield collector.rows.splice(0);
  }
  if (collector.uncalculated > 0) {
    findings.notes.add(
      'has formulas with no saved value, which are unknown. Open it in a spreadsheet program and save it to get them.',
    );
  }
}

/** One sheet of an Excel workbook, with dates as dates and formulas as their last values. */
export const xlsx: Format = {
  name: 'Excel',
  endings: ['xlsx', 'xlsm'],
  detect: ({ bytes, choices }) => (isZip(bytes) ? { sheet: { cells: 'typed', header: choices.header } } : undefined),
  async *toJson(input, { sheet }) {
    const writer = new SheetWriter(sheet?.header, input.findings);
    for await (const rows of readRows(input)) yield Buffer.from(writer.add(rows));
    yield Buffer.from(writer.finish());
  },
};
