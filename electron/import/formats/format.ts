import type { DecimalMark } from '../../../shared/types/number-spellings';
import type { Meter, Source } from '../containers/source';

/** What the user may decide about a sheet. */
export interface SheetChoices {
  separator?: string;
  /** The row that holds the names of the columns, from 1. With 0, no row does. */
  header?: number;
}

/** How a table of rows and columns is read. */
export interface SheetSettings extends SheetChoices {
  /** `text`: every cell is text, as in CSV. `typed`: numbers and dates are marked as such, as in a workbook. */
  cells: 'text' | 'typed';
  /** The separator makes more than one column of it. */
  isSplit?: boolean;
  /** The mark that the kind of file speaks for, where its numbers do not tell. */
  decimalMark?: DecimalMark;
}

/** The start of a file, by which its format is told. */
export interface Opening {
  source: Source;
  /** In lower case and without `.gz`: `csv`. */
  ending: string;
  bytes: Uint8Array;
  /** Decoded, and without a byte-order mark. */
  text: string;
  /** The whole lines of `text` that are not blank, up to a few hundred. */
  lines: string[];
  choices: SheetChoices;
}

/** What a reading of a file found out beside its records. */
export interface Findings {
  /** Sentences for the user, each without the file's name, which comes before it: `has 2 title rows…`. */
  notes: Set<string>;
  /** The row of a sheet that was taken for the names of the columns, or 0. */
  header?: number;
}

export interface FormatInput {
  source: Source;
  /** The file as UTF-8. */
  text: AsyncIterable<Uint8Array>;
  /** For a format that does not read `text`, to tell how far it has come. */
  meter: Meter;
  findings: Findings;
}

/** What a format keeps from its look at the opening. It is plain data, since it goes to other threads. */
export interface FormatSettings {
  sheet?: SheetSettings;
  /** Each line is a record, so a broken line is set aside. */
  isLines?: boolean;
}

/**
 * A kind of file. It gives its content as JSON in which every value is on the line, or the row, that it has in the
 * file. So all formats share the parser, the shapes and the typing, and a problem knows where it came from.
 */
export interface Format<Settings extends FormatSettings = FormatSettings> {
  /** As the preview shows it. */
  name: string;
  /** The endings by which such files are found in a folder. The content alone decides how a file is read. */
  endings: string[];
  /** How to read the file, or undefined if it is of another kind. */
  detect(opening: Opening): Settings | undefined;
  toJson(input: FormatInput, settings: Settings): AsyncIterable<Uint8Array>;
}
