import { listed, plural, quoted } from '../../../shared/wording';
import { LINE_FEED } from '../json/ascii';
import type { Findings } from './format';

export interface SheetRow {
  /** From 1. */
  line: number;
  /** Each as JSON. An empty cell is null or absent. */
  cells: (string | null | undefined)[];
}

const ROWS_JUDGED = 60;
/** A number, a date or a boolean, whether it is marked as one or not. */
const VALUE = /^"?\s*([-+]?\p{Sc}?\d[\d.,:/ TZ+-]*%?|true|false)\s*"?$/iu;
const YEAR_OR_DAY = /^"?(1[89]|20)\d\d(-\d\d(-\d\d)?)?"?$/;

function filled({ cells }: SheetRow): string[] {
  return cells.filter((cell): cell is string => Boolean(cell) && !/^" *"$/.test(cell as string));
}

function hasValues(row: SheetRow): boolean {
  return filled(row).some((cell) => VALUE.test(cell));
}

function extentOf(row: SheetRow): number {
  return row.cells.lastIndexOf(filled(row).at(-1)) + 1;
}

/** A title is much shorter than the table's rows, or shorter and set off from them. */
function isTitle(row: SheetRow, next: SheetRow | undefined, usual: { filled: number; extent: number }): boolean {
  const count = filled(row).length;
  // A table whose first column holds labels may leave the name of that one out.
  if (!next || (extentOf(row) >= usual.extent && count >= usual.filled - 1)) return false;
  // A title is in one piece, while a header may leave columns in its middle unnamed.
  const hasGaps = extentOf(row) - row.cells.findIndex(Boolean) > count;
  if (hasGaps && next.line === row.line + 1 && hasValues(next) && !hasValues(row)) return false;
  if (count * 2 <= usual.filled || /^"#.* /.test(row.cells[0] ?? '')) return true;
  const isSetOff = next.line > row.line + 1 || (!hasValues(next) && (hasValues(row) || /:"$/.test(row.cells[0] ?? '')));
  return extentOf(row) < usual.extent && isSetOff;
}

/** A row names no columns if it has a number or a date wherever the rows below it have. */
function isData(row: SheetRow, below: readonly SheetRow[]): boolean {
  if (below.length === 0) return filled(row).some((cell) => VALUE.test(cell) && !YEAR_OR_DAY.test(cell));
  const ofValues = [...row.cells.keys()].filter((column) => {
    const cells = below.flatMap(({ cells }) => cells[column] ?? []);
    return cells.filter((cell) => VALUE.test(cell)).length * 2 > cells.length;
  });
  const own = ofValues.flatMap((column) => row.cells[column] ?? []);
  const beneath = below.flatMap(({ cells }) => ofValues.flatMap((column) => cells[column] ?? []));
  const isYear = (cell: string): boolean => YEAR_OR_DAY.test(cell);
  const namesYears = own.length > 1 && own.every(isYear) && !beneath.every(isYear);
  const countsColumns = own.length > 1 && own.every((cell, index) => cell.replaceAll('"', '') === String(index));
  return own.length > 0 && own.every((cell) => VALUE.test(cell)) && !namesYears && !countsColumns;
}

/** The line of the row that names the columns, or 0, and how many of the rows are titles before the table. */
function findHeader(rows: readonly SheetRow[]): { header: number; titles: number } {
  const high = (counts: number[]): number => counts.sort((a, b) => a - b)[Math.floor(counts.length * 0.75)] ?? 0;
  const usual = { filled: high(rows.map((row) => filled(row).length)), extent: high(rows.map(extentOf)) };
  const firstOfTable = rows.findIndex((row, index) => !isTitle(row, rows[index + 1], usual));
  // A full row of names after an empty line starts the table, whatever the narrower rows above it look like.
  const firstFull = rows.findIndex((row) => extentOf(row) >= usual.extent);
  const [above, full] = [rows[firstFull - 1], rows[firstFull]];
  const isSetOff =
    above && full && full.line > above.line + 1 && !hasValues(full) && filled(full).length >= usual.filled;
  let titles = isSetOff ? firstFull : Math.max(firstOfTable, 0);
  // Of several rows of words above rows of values, the names are in the last if it is the only full one.
  const lastWords = rows.findIndex((row, index) => index > titles && hasValues(row)) - 1;
  const counts = rows.slice(titles, lastWords + 1).map((row) => filled(row).length);
  const isOnlyFull =
    (counts.length > 2 || (counts[0] ?? 0) < usual.filled - 1) &&
    counts.length > 1 &&
    counts.findIndex((count) => count >= usual.filled) === counts.length - 1;
  if (isOnlyFull && lastWords - titles <= 5 && rows.slice(lastWords + 1, lastWords + 4).every(hasValues))
    titles = lastWords;
  const first = rows[titles];
  return { header: first && !isData(first, rows.slice(titles + 1)) ? first.line : 0, titles };
}

function textOf(cell: string | null | undefined): string {
  return cell?.startsWith('"') ? JSON.parse(cell).trim() : (cell ?? '');
}

/** Gives every column a name of its own. One that has none is called by its number. */
export function columnNames(given: readonly string[]): (column: number) => string {
  const names: string[] = [];
  const taken = new Set(given);
  return (column) => {
    for (let next = names.length; next <= column; next++) {
      const wanted = given[next] || `column_${next + 1}`;
      let name = wanted;
      if (given.indexOf(wanted) !== next) for (let copy = 2; taken.has(name); copy++) name = `${wanted}_${copy}`;
      taken.add(name);
      names.push(name);
    }
    return names[column] as string;
  };
}

/** Writes rows as JSON Lines under the names of a header, each on the line that it has in its sheet. */
export class RecordWriter {
  /** The line that the JSON has come to. */
  line = 1;
  private readonly nameOf: (column: number) => string;
  private readonly keys: string[] = [];
  private readonly headerCells: string | undefined;
  readonly names: string[];

  constructor(
    header: SheetRow | undefined,
    private readonly notes: Set<string>,
  ) {
    this.names = Array.from(header?.cells ?? [], textOf);
    this.nameOf = columnNames(this.names);
    this.headerCells = header && this.names.filter(Boolean).length > 1 ? header.cells.join() : undefined;
  }

  /** What comes before each column's value, or undefined for a column that the header leaves unnamed. */
  openings(width: number): (string | undefined)[] {
    const { names } = this;
    return Array.from({ length: names.length || width }, (_, column) =>
      names.length === 0 || names[column] ? `,${JSON.stringify(this.nameOf(column))}:` : undefined,
    );
  }

  write({ line, cells }: SheetRow): string {
    const { names, keys } = this;
    if (textOfFirst(cells) === names[0] && cells.join() === this.headerCells) {
      this.notes.add('repeats the names of its columns further down. Those rows are not imported.');
      return '';
    }
    let members = '';
    for (let column = 0; column < Math.max(cells.length, names.length); column++) {
      const cell = cells[column];
      if (!cell && !names[column] && names.length > 0) continue;
      if (keys[column] === undefined) {
        keys[column] = `,${JSON.stringify(this.nameOf(column))}:`;
        if (names.length > 0 && !names[column])
          this.notes.add(`has values in a column with no name, which is called ${this.nameOf(column)}.`);
      }
      members += keys[column] + (cell ?? 'null');
    }
    const lineEnds = '\n'.repeat(Math.max(line - this.line, 0));
    this.line = line;
    return `${lineEnds}{${members.slice(1)}}`;
  }
}

function textOfFirst([cell]: SheetRow['cells']): string {
  return cell?.startsWith('"') ? cell.slice(1, -1) : (cell ?? '');
}

/** Turns the rows of a sheet into JSON Lines. Empty rows are passed over, and titles are told of. */
export class SheetWriter {
  /** Known once enough rows have come to find the header. */
  records: RecordWriter | undefined;
  private waiting: SheetRow[] = [];

  constructor(
    private readonly chosenHeader: number | undefined,
    private readonly findings: Findings,
  ) {}

  add(rows: readonly SheetRow[]): string {
    this.waiting = this.waiting.concat(rows.filter(({ cells }) => cells.some(Boolean)));
    const isEnough = this.waiting.length >= ROWS_JUDGED && (this.waiting.at(-1)?.line ?? 0) > (this.chosenHeader ?? 0);
    return this.records || isEnough ? this.finish() : '';
  }

  /** Writes the rows that still wait. */
  finish(): string {
    const records = this.records ?? this.start();
    this.records = records;
    return this.waiting
      .splice(0)
      .map((row) => records.write(row))
      .join('');
  }

  private start(): RecordWriter {
    const { chosenHeader, findings, waiting } = this;
    const { notes } = findings;
    const { header, titles } =
      chosenHeader === undefined
        ? findHeader(waiting.slice(0, ROWS_JUDGED))
        : { header: chosenHeader, titles: waiting.filter(({ line }) => line < chosenHeader).length };
    findings.header = header;
    const above = waiting.splice(0, titles).map((row) => quoted(filled(row).map(textOf).join(' ')));
    if (titles > 0) notes.add(`has ${plural(titles, 'title row')} above its table, not imported: ${listed(above, 3)}.`);
    const names = waiting[0]?.line === header ? waiting.shift() : undefined;
    if (!names && waiting.length > 0) notes.add('has no row of column names, so its columns are numbered.');
    return new RecordWriter(names, notes);
  }
}

const TOTAL = /":"\s*((?:\p{L}+ )?(?:totals?|sum|summe|gesamt|totaal|totale)):?\s*"/iu;

/** Tells of a last row that looks like a total. It stays a record, since only the user can know. */
export async function* notingTotal(json: AsyncIterable<Uint8Array>, { notes }: Findings): AsyncGenerator<Uint8Array> {
  let last: Uint8Array = new Uint8Array(0);
  for await (const chunk of json) {
    if (chunk.length > 0) last = chunk;
    yield chunk;
  }
  const [, word] = TOTAL.exec(Buffer.from(last.subarray(last.lastIndexOf(LINE_FEED) + 1)).toString()) ?? [];
  if (word)
    notes.add(`ends in a row called ${quoted(word)}, which is imported like the others. Delete it if it is no record.`);
}
