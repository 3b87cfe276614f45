import { parse } from 'csv-parse/sync';
import { CsvReader, type CsvSettings, DECLARED_SEPARATOR, type Dialect, NO_ROW, optionsOf } from './csv-rows';
import type { Format, Opening } from './format';
import { countSound } from './lines';
import { textKindOf } from './other-kinds';

/** Where they split a file equally well, the first wins: a comma is the likeliest to be part of the values. */
const SEPARATORS = ['\t', ';', '|', ','];
/** Stands for the separator of a file with one column. */
const NO_SEPARATOR = '\x1f';
const ROWS_JUDGED = 100;

/** The commonest width of the opening rows, and the share of the rows that have it. */
function judge(text: string, dialect: Dialect): Dialect & { width: number; share: number; rows: number } {
  const options = { ...optionsOf(dialect), to: ROWS_JUDGED, skip_empty_lines: true, skip_records_with_error: true };
  const parsed: string[][] = text.includes(dialect.separator) ? parse(text, options) : [];
  const rows = parsed.filter((row) => !NO_ROW.test(row.join()));
  const counts = new Map<number, number>();
  for (const { length } of rows) if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width = 1, count = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  return { ...dialect, width, share: count / (rows.length || 1), rows: rows.length };
}

function findDialect({ text, lines, choices }: Opening): ReturnType<typeof judge> {
  const given = choices.separator ?? DECLARED_SEPARATOR.exec(lines[0] ?? '')?.[1];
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
  const startsAsJson = isNamed ? /^\s*(\{\s*["}]|\[\s*[[{"\]])/ : /^\s*(```\w*\s*)?([[{]|\/[/*])|^\p{Cc}\{/u;
  const kind = textKindOf(text);
  if (lines.length === 0 || startsAsJson.test(text) || countSound(lines) * 2 >= lines.length) return undefined;
  if (kind && !(isNamed && kind.mayBeTitles)) return undefined;
  const { separator, hasQuotes, width, share, rows } = findDialect(opening);
  const isList = ending === 'txt' && lines.length > 1 && /^\p{L}/u.test(text) && !text.includes('{');
  if (!isNamed && !isList && (share < 0.6 || rows < 2)) return undefined;
  const full = lines.filter((line) => line.split(separator).length >= width);
  const outsideQuotes = full.map((line) => line.replace(/"[^"]*"/g, '"').split(separator));
  const laterCells = outsideQuotes.slice(0, 5).flatMap((cells) => cells.slice(1));
  const isBare = (cells: string[]): boolean =>
    cells.length === width &&
    cells.some((cell, at) => !cell.includes('"') && (cell !== '' || at < width - 1 || width < 3));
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
    isSpaced: laterCells.some((cell) => cell.startsWith(' ')) && laterCells.every((cell) => /^( |"|$)/.test(cell)),
  };
}

/** Tables of text with any separator, as people save them. */
export const csv: Format<CsvSettings> = {
  name: 'CSV',
  endings: ['csv', 'tsv', 'tab', 'psv'],
  detect,
  async *toJson(input, settings) {
    const reader = new CsvReader(input, settings);
    for await (const chunk of input.text) yield reader.push(chunk);
    yield reader.push();
  },
};
