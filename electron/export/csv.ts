import { stringify } from 'csv-stringify/sync';
import type { Cell, Field, FieldType } from '../../shared/tables';
import type { ExportedRows } from './rows';

/** Without it, Excel takes the file for the local code page. */
const BYTE_ORDER_MARK = '\ufeff';
/**
 * What a spreadsheet would start a formula with, in its full-width forms too. An import takes one apostrophe off such
 * a text, so one that has apostrophes of its own needs another as well.
 */
const FORMULA = /^'*([\t\r]|\s*[=+\-@＝＋－＠])/;
const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
/** Empty text is quoted to tell it from unknown. Some spreadsheets also split at semicolons and tabs. */
const NEEDS_QUOTES = /^$|[;\t\r\n]/;

function asText(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

function csvCell(type: FieldType, cell: Cell): string | null {
  if (cell === null) return null;
  if (Array.isArray(cell)) return JSON.stringify(cell);
  return type !== 'text' && NUMBER.test(cell) ? cell : asText(cell);
}

function csvLines(records: (string | null)[][]): string {
  return stringify(records, { record_delimiter: 'windows', quoted_match: NEEDS_QUOTES });
}

export async function* writeCsv(fields: readonly Field[], exported: ExportedRows): AsyncGenerator<string> {
  yield BYTE_ORDER_MARK + csvLines([fields.map(({ name }) => asText(name))]);
  for await (const rows of exported.asCells()) {
    yield csvLines(rows.map((cells) => fields.map(({ type }, position) => csvCell(type, cells[position] ?? null))));
  }
}
