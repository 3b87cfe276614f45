import { CsvError, type Options, parse } from 'csv-parse/sync';
import { TagwellError } from '../../../shared/errors';
import { MAX_RECORD_BYTES } from '../json/limits';
import { PlainRows } from './csv-plain-rows';
import type { FormatInput, SheetSettings } from './format';
import { refuseOversized } from './lines';
import { type SheetRow, SheetWriter } from './sheet';

export interface Dialect {
  separator: string;
  /** False where a quote is an ordinary character, as in many files with tabs. */
  hasQuotes: boolean;
}

export interface CsvSettings extends Dialect {
  sheet: SheetSettings;
  /** The usual number of cells in a row. */
  width: number;
  /** Every cell is quoted, so `""` is the only way that the file has to write an empty cell. */
  quotesAll: boolean;
  /** A space follows each separator. */
  isSpaced: boolean;
}

/** Excel's way to name the separator, as a first line. */
export const DECLARED_SEPARATOR = /^"?sep=(.)"?\s*$/i;
/** The apostrophe that keeps a spreadsheet from taking a text for a formula. */
const FORMULA_GUARD = /^'+([\t\r]|\s*[=+\-@＝＋－＠])/;
/** The formula that keeps a spreadsheet from dropping leading zeros: `="004"`. */
const TEXT_FORMULA = /^="([^"]*)"$/;
/** Lines that are no rows of a table with several columns: spaces, a Markdown fence, and the end mark of old programs. */
export const NO_ROW = /^(\s*|```\w*|\p{Cc})$/u;
const [LINE_FEED, RETURN, SPACE, QUOTE] = [10, 13, 32, 34];
const LARGEST_BATCH = 1024;

export function optionsOf({ separator, hasQuotes }: Dialect): Options {
  return {
    delimiter: separator,
    quote: hasQuotes ? '"' : false,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
  };
}

/**
 * Turns a table of text into JSON Lines. The library reads its opening and every row that is in any way odd. The plain
 * rows, which are nearly all, are copied byte by byte, which is about ten times as fast.
 */
export class CsvReader {
  private readonly writer: SheetWriter;
  private readonly separator: Buffer;
  private plainRows: PlainRows | undefined;
  private held: Buffer = Buffer.alloc(0);
  private line = 1;
  private isAtStart = true;
  /** How many rows the library gets at once. It grows while odd rows follow one another. */
  private batch = 64;

  /** With `copiesPlainRows` off, the library reads every row, which is what the copying is tested against. */
  constructor(
    private readonly input: Pick<FormatInput, 'source' | 'findings'>,
    private readonly settings: CsvSettings,
    private readonly copiesPlainRows = true,
  ) {
    this.writer = new SheetWriter(settings.sheet.header, input.findings);
    this.separator = Buffer.from(settings.separator);
  }

  /** The JSON of the rows that are whole after this chunk. With no chunk, the file has ended. */
  push(chunk?: Uint8Array): Buffer {
    const bytes = Buffer.concat([this.held, chunk ?? Buffer.from('\n')]);
    const parts: Buffer[] = [];
    let at = this.isAtStart && bytes.toString('utf8', 0, 3) === '\uFEFF' ? 3 : 0;
    this.isAtStart &&= bytes.length === 0;
    for (;;) {
      const copied = this.plainRows?.copy(bytes, at, this.line);
      if (copied && copied.end > at) {
        parts.push(copied.json);
        [at, this.line, this.batch] = [copied.end, copied.line, 1];
      }
      const end = this.endOfRows(bytes, at);
      if (end === at) break;
      parts.push(Buffer.from(this.writer.add(this.parseRows(bytes.subarray(at, end)))));
      at = end;
      this.batch = Math.min(this.batch * 2, LARGEST_BATCH);
      this.startCopying();
    }
    this.held = bytes.subarray(at);
    const { name } = this.input.source;
    if (this.held.length > MAX_RECORD_BYTES) throw refuseOversized(`${name}, line ${this.line},`, 'a row');
    if (!chunk && this.held.length > 0) throw this.unclosedQuote();
    if (!chunk) parts.push(Buffer.from(this.writer.finish()));
    return parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
  }

  private startCopying(): void {
    const { records } = this.writer;
    const { isSpaced } = this.settings;
    if (this.plainRows || !records || !this.copiesPlainRows || isSpaced || this.separator.length > 1) return;
    this.plainRows = new PlainRows(records, this.settings);
  }

  /** Where the next batch of whole rows ends. A quote counts only at the start of a cell, as it does for the library. */
  private endOfRows(bytes: Buffer, start: number): number {
    const { separator } = this;
    const { hasQuotes, isSpaced } = this.settings;
    let [end, rows, isCellStart, isQuoted] = [start, 0, true, false];
    for (let at = start; at < bytes.length && rows < this.batch; at++) {
      const byte = bytes[at];
      if (isQuoted) {
        if (byte === QUOTE && bytes[at + 1] === QUOTE) at++;
        else if (byte === QUOTE) isQuoted = false;
      } else if (byte === LINE_FEED || (byte === RETURN && at + 1 < bytes.length && bytes[at + 1] !== LINE_FEED)) {
        [end, isCellStart] = [at + 1, true];
        rows++;
      } else if (byte === separator[0] && bytes.subarray(at, at + separator.length).equals(separator)) {
        at += separator.length - 1;
        isCellStart = true;
      } else if (!(isSpaced && byte === SPACE)) {
        isQuoted = isCellStart && hasQuotes && byte === QUOTE;
        isCellStart = false;
      }
    }
    return end;
  }

  private parseRows(bytes: Buffer): SheetRow[] {
    const { settings } = this;
    // The library builds an error for each row that is not as wide as its first, so it must not start with a title.
    const text = `${settings.separator.repeat(settings.width - 1)}\n${bytes.toString()}`;
    // Asking how each cell was written is slow, so it is done only where some cell may be `""`.
    const hasEmptyTexts = settings.hasQuotes && !settings.quotesAll && text.includes('""');
    const cast: Options['cast'] = hasEmptyTexts && ((cell, { quoting }) => (cell === '' && !quoting ? null : cell));
    let parsed: (string | null)[][];
    try {
      parsed = parse(text, { ...optionsOf(settings), cast, ltrim: settings.isSpaced });
    } catch (error) {
      throw error instanceof CsvError ? this.unclosedQuote(error) : error;
    }
    return parsed.slice(1).flatMap((row) => {
      const { line } = this;
      const whole = row.join(settings.separator);
      this.line += 1 + (whole.match(/\r\n?|\n/g)?.length ?? 0);
      if (
        (line === 1 && DECLARED_SEPARATOR.test(whole)) ||
        (settings.width > 1 && row.length === 1 && NO_ROW.test(whole))
      )
        return [];
      const cells = row.map((cell) =>
        cell === null || (cell === '' && !hasEmptyTexts) ? null : JSON.stringify(this.unguarded(cell)),
      );
      return [{ line, cells }];
    });
  }

  private unguarded(cell: string): string {
    if (cell[0] === '=') return cell.replace(TEXT_FORMULA, '$1');
    if (cell[0] !== "'" || !FORMULA_GUARD.test(cell)) return cell;
    this.input.findings.notes.add('has an apostrophe before texts that look like formulas. It is taken off.');
    return cell.slice(1);
  }

  private unclosedQuote(cause?: unknown): TagwellError {
    const message = `${this.input.source.name}, line ${this.line}: a quote is opened and never closed.`;
    return new TagwellError('invalid-file', message, 'If it is a download, fetch it again. Or correct that line.', {
      cause,
    });
  }
}
