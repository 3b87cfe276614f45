import { relative, sep } from 'node:path';
import { TagwellError } from '../../../shared/errors';
import { quoted } from '../../../shared/wording';
import type { Source } from '../containers/source';
import { endingOf, type FormattedFile, openFormat, readAsJson } from '../formats';
import type { SheetChoices } from '../formats/format';
import { chooseLayouts, type Layout, type LayoutChoices } from './layout';
import { parsePlace, type Step, TOP } from './places';
import { type Probe, probeFile } from './probe';

/** How to read files. What is absent is detected. */
export interface ReadOptions extends LayoutChoices, SheetChoices {
  encoding?: string;
  salvage?: boolean;
  /** The field that gets each record's file, and the folders that its path is told from. */
  sourceField?: { key: string; folders: string[]; isRemembered: boolean };
  /** What the table's last import chose. It serves only for a file that it suits. */
  remembered?: LayoutChoices['remembered'] & SheetChoices & { encoding?: string };
}

/** A file after the first look at it. */
export interface OpenFile {
  formatted: FormattedFile;
  probe: Probe;
  isEncodingGuessed: boolean;
}

/** A file, and all that it takes to read it the same way again. */
export interface Reading extends FormattedFile {
  layout: Layout;
}

export function wantedPaths({ records, remembered }: ReadOptions): Step[][] {
  const spelling = records ?? remembered?.records;
  return spelling === undefined ? [] : [parsePlace(spelling).path];
}

/** A sheet has its records in its rows, so there is nothing to look for. */
const ROWS_OF_A_SHEET: Probe = {
  framing: 'lines',
  candidates: [],
  areRecords: true,
  unfinished: undefined,
  ownValues: {},
  isEmpty: false,
};

export async function openFile(source: Source, options: ReadOptions): Promise<OpenFile> {
  const { remembered } = options;
  let formatted = await openFormat(source, { ...options, header: options.header ?? remembered?.header });
  // A remembered separator would make a table of any file, so it serves only for one that is a table anyway.
  if (formatted.sheet && options.separator === undefined && remembered?.separator !== undefined) {
    const asBefore = await openFormat(source, {
      ...options,
      header: formatted.sheet.header,
      separator: remembered.separator,
    });
    if (asBefore.sheet?.isSplit) formatted = asBefore;
  }
  if (formatted.sheet) return { formatted, probe: ROWS_OF_A_SHEET, isEncodingGuessed: false };
  const isLines = formatted.isLines || /^(jsonl|ndjson)$/.test(endingOf(source.name));
  const probe = await probeFile(readAsJson({ ...formatted, salvage: true }), { isLines, wanted: wantedPaths(options) });
  if (probe.isEmpty) {
    throw new TagwellError(
      'invalid-file',
      `${source.name} is empty.`,
      'Check the program or the download that made it.',
    );
  }
  return {
    formatted,
    probe: formatted.isLines ? { ...probe, framing: 'lines', areRecords: true } : probe,
    isEncodingGuessed: false,
  };
}

/** The file's path from the zip or the folder that it was found in, or else its name. */
function relativeName({ path, name, entry }: Source, folders: readonly string[]): string {
  const folder = entry
    ? undefined
    : folders.find((each) => !relative(each, path).startsWith('..') && relative(each, path) !== '');
  const inFolder = folder === undefined ? '' : relative(folder, path).replaceAll(sep, '/');
  return inFolder.length > name.length ? inFolder : name;
}

export function readingsOf(files: readonly OpenFile[], options: ReadOptions): Reading[] {
  const { sourceField, records } = options;
  const layouts = chooseLayouts(
    files.map(({ probe }) => probe),
    options,
  );
  return files.map(({ formatted }, index) => {
    const { source, sheet } = formatted;
    if (
      sheet &&
      records !== undefined &&
      records !== '.' &&
      source.sheet !== records &&
      !(sheet.cells === 'typed' && source.sheet === undefined)
    ) {
      throw new TagwellError(
        'invalid-file',
        `${source.name} has nothing at ${quoted(records)}.`,
        'Its rows are its records, so leave that choice out.',
      );
    }
    const layout: Layout = formatted.sheet ? { framing: 'lines', place: TOP } : (layouts[index] as Layout);
    if (sourceField) {
      const { folders, ...field } = sourceField;
      layout.sourceField = { ...field, value: relativeName(formatted.source, folders) };
    }
    return { ...formatted, layout };
  });
}
