import { finished } from 'node:stream/promises';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseWhole } from 'csv-parse/sync';
import { TagwellError } from '../../../shared/errors';
import { MAX_RECORD_BYTES } from '../json/limits';
import type { Format, FormatInput, Opening, SheetSettings } from './format';
import { countSound, refuseOversized } from './lines';
import { textKindOf } from './other-kinds';
import { type SheetRow, sheetAsJson } from './sheet';

interface Dialect {
  separator: string;
  /** False where a quote is an ordinary character, as in many files with tabs. */
  hasQuotes: boolean;
}

interface CsvSettings extends Dialect {
  sheet: SheetSettings;
  /** The usual number of cells in a row. */
  width: number;
  /** Every cell is quoted, so `""` is the only way that the file has to write an empty cell. */
  quotesAll: boolean;
  /** A space follows each separator. */
  isSpaced: boolean;
}

/** Where they split a file equally well, the first wins: a comma is the likeliest to be part of the values. */
const SEPARATORS = ['\t', ';', '|', ','];
/** Stands for the separator of a file with one column. */
const NO_SEPARATOR = '\x1f';
const ROWS_JUDGED = 100;
/** Excel's way to name the separator, as a first line. */
const DECLARED = /^"?sep=(.)"?\s*$/i;
/** The apostrophe that keeps a spreadsheet from taking a text for a formula. */
const FORMULA_GUARD = /^'+([\t\r]|\s*[=+\-@＝＋－＠])/;
/** The formula that keeps a spreadsheet from dropping leading zeros: `="004"`. */
const TEXT_FORMULA = /^="([^"]*)"$/;

function optionsOf({ separator, hasQuotes }: Dialect): Options {
  return {
    delimiter: separator,
    quote: hasQuotes ? '"' : false,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: MAX_RECORD_BYTES,
  };
}

/** The commonest width of the opening rows, and the share of the rows that have it. */
function judge(text: string, dialect: Dialect): Dialect & { width: number; share: number; rows: number } {
  const options = { ...optionsOf(dialect), to: ROWS_JUDGED, skip_empty_lines: true, skip_records_with_error: true };
  const rows: string[][] = text.includes(dialect.separator) ? parseWhole(text, options) : [];
  const counts = new Map<number, number>();
  for (const { length } of rows) if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width = 1, count = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  return { ...dialect, width, share: count / (rows.length || 1), rows: rows.length };
}

function findDialect({ text, lines, choices }: Opening): ReturnType<typeof judge> {
  const given = choices.separator ?? DECLARED.exec(lines[0] ?? '')?.[1];
  const [best] = (given ? [given] : SEPARATORS)
    .map((separator) => {
      const quoted = judge(text, { separator, hasQuotes: true });
      const bare = separator === '\t' ? judge(text, { separator, hasQuotes: false }) : quoted;
      return bare.share >= Math.max(quoted.share, 0.9) && bare.rows > quoted.rows && bare.width >= quoted.width
        ? bare
        : quoted;
    })
    .sort((a, b) => b.share - a.share) as [ReturnType<typeof judge>];
  const [first = '', ...others] = lines;
  const isOneColumn =
    !first.includes(best.separator) && (best.share < 0.5 || others.every((line) => /^-?[\d.]+(,\d+)?$/.test(line)));
  return isOneColumn && !given ? { ...best, separator: NO_SEPARATOR, width: 1, share: 0 } : best;
}

function detect(opening: Opening): CsvSettings | undefined {
  const { ending, text, lines, choices } = opening;
  const isNamed = csv.endings.includes(ending) || choices.separator !== undefined;
  const startsAsJson = isNamed ? /^\s*(\{\s*["}]|\[\s*[[{"\]])/ : /^\s*([[{`]|\/[/*])|^\p{Cc}\{/u;
  const kind = textKindOf(text);
  if (lines.length === 0 || startsAsJson.test(text) || countSound(lines) * 2 >= lines.length) return undefined;
  if (kind && !(isNamed && kind.mayBeTitles)) return undefined;
  const { separator, hasQuotes, width, share, rows } = findDialect(opening);
  const isList = ending === 'txt' && lines.length > 1 && /^\p{L}/u.test(text) && !text.includes('{');
  if (!isNamed && !isList && (share < 0.6 || rows < 2)) return undefined;
  const full = lines.filter((line) => line.split(separator).length >= width);
  const outsideQuotes = full.map((line) => line.replace(/"[^"]*"/g, '"').split(separator));
  const isBare = (cells: string[]): boolean => cells.length === width && cells.some((cell) => !cell.includes('"'));
  return {
    ...{ separator, hasQuotes, width },
    sheet: {
      cells: 'text',
      separator: separator === NO_SEPARATOR ? undefined : separator,
      header: choices.header,
      isSplit: width > 1,
      decimalMark: separator === ';' ? undefined : '.',
    },
    quotesAll: width > 1 && !outsideQuotes.some(isBare),
    isSpaced:
      width > 1 && outsideQuotes.slice(0, 5).every((cells) => cells.slice(1).every((cell) => /^( |$)/.test(cell))),
  };
}

/** Tells the empty cells that were written as `""`, which the parser's result does not show. */
function quotedEmpty(cells: readonly string[], raw: string, { separator }: Dialect): boolean[] {
  let at = 0;
  return cells.map((cell) => {
    if (raw.startsWith(' "', at)) at++;
    const isQuoted = raw[at] === '"';
    at = raw.indexOf(separator, at + cell.length + (isQuoted ? cell.split('"').length + 1 : 0)) + separator.length;
    return isQuoted && cell === '';
  });
}

function unguarded(cell: string, notes: Set<string>): string {
  if (cell[0] === '=') return cell.replace(TEXT_FORMULA, '$1');
  if (cell[0] !== "'" || !FORMULA_GUARD.test(cell)) return cell;
  notes.add('has an apostrophe before texts that look like formulas. It is taken off.');
  return cell.slice(1);
}

function explain(error: unknown, name: string, line: number): unknown {
  if (!(error instanceof CsvError)) return error;
  if (error.code === 'CSV_MAX_RECORD_SIZE') return refuseOversized(`${name}, line ${line},`, 'a row');
  const message = `${name}, line ${line}: a quote is opened and never closed.`;
  return new TagwellError('invalid-file', message, 'If it is a download, fetch it again. Or correct that line.', {
    cause: error,
  });
}

async function* readRows({ source, text, findings }: FormatInput, settings: CsvSettings): AsyncGenerator<SheetRow[]> {
  const { separator, width, quotesAll, isSpaced } = settings;
  const parser = parse({ ...optionsOf(settings), raw: true, ltrim: isSpaced });
  let rows: SheetRow[] = [];
  let line = 0;
  parser.on('data', ({ record, raw }: { record: string[]; raw: string }) => {
    const isEmptyText = !quotesAll && raw.includes('""') ? quotedEmpty(record, raw, settings) : [];
    const cells = record.map((cell, column) =>
      cell !== '' || isEmptyText[column] ? JSON.stringify(unguarded(cell, findings.notes)) : null,
    );
    if (line > 1 || (line === 1 && !DECLARED.test(raw))) rows.push({ line, cells });
    line += 1 + (raw.includes('"') ? (record.join().match(/\r\n?|\n/g)?.length ?? 0) : 0);
  });
  const ended = finished(parser);
  ended.catch(() => {});
  const write = (chunk: Uint8Array | string): Promise<void> =>
    new Promise((resolve, reject) => parser.write(chunk, (error) => (error ? reject(error) : resolve())));
  try {
    // The parser builds an error for each row that is not as wide as its first, so it must not start with a title.
    await write(`${separator.repeat(width - 1)}\n`);
    let isFirst = true;
    for await (const chunk of text) {
      const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
      await write(isFirst && bytes.toString('utf8', 0, 3) === '\uFEFF' ? bytes.subarray(3) : bytes);
      isFirst &&= chunk.length === 0;
      yield rows.splice(0);
    }
    parser.end();
    await ended;
    // Old programs end a file with this mark.
    rows = rows.filter(({ cells }) => cells.join() !== '"\\u001a"');
    yield rows;
  } catch (error) {
    throw explain(error, source.name, line);
  } finally {
    parser.destroy();
  }
}

/** Tables of text with any separator, as people save them. */
export const csv: Format<CsvSettings> = {
  name: 'CSV',
  endings: ['csv', 'tsv', 'tab', 'psv'],
  detect,
  toJson: (input, settings) => sheetAsJson(readRows(input, settings), settings.sheet.header, input.findings),
};
