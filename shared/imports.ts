import { z } from 'zod';
import { type ColumnType, columnTypeSchema, type FieldType, type TableRef } from './tables';
import { type Conversion, conversionSchema } from './types/conversions';
import { type ChangeCounts, type RuleEffect, type UpdateChoices, updateChoicesShape } from './updates';
import { formatCount, plural } from './wording';

export const IMPORT_MODES = ['create', 'append', 'update', 'merge', 'replace'] as const;
export type ImportMode = (typeof IMPORT_MODES)[number];

/** Whether records are matched to rows by a key. */
export function matchesByKey(mode: ImportMode | undefined): boolean {
  return mode === 'update' || mode === 'merge';
}

/** The encodings that the preview lists. The command line takes any name that iconv-lite knows. */
export const COMMON_ENCODINGS: readonly string[] = [
  ...['UTF-8', 'UTF-16LE', 'UTF-16BE', 'UTF-32LE', 'UTF-32BE'],
  ...['windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255', 'windows-1256'],
  ...['ISO-8859-2', 'ISO-8859-15', 'KOI8-R', 'macintosh', 'Shift_JIS', 'EUC-JP', 'GB18030', 'Big5', 'EUC-KR'],
];

export type { Conversion };

/** What the user decided about one field. Whatever is absent is left to Tagwell. */
export interface FieldChoice {
  column?: string;
  type?: ColumnType;
  /** Null declines a conversion that the table remembers. */
  conversion?: Conversion | null;
  skip?: boolean;
}

/** Files that go into one table. Whatever is absent is detected, or taken from that table's last import. */
export interface ImportRequest extends UpdateChoices {
  files: string[];
  /** The table's label. By default it comes from the first file's name. */
  table?: string;
  mode?: ImportMode;
  /** The field by which an update or a merge matches records to rows. */
  key?: string;
  /** Where the records are: `result.items`, `users.*` for an object keyed by id, `.` for the top-level values. */
  records?: string;
  /** Keys of the objects around the records, which are copied into each. */
  carry?: string[];
  /** The field that gets each record's file. An empty name declines one that the table remembers. */
  sourceField?: string;
  /** The folders that the files were found in, from which that field tells their paths. */
  folders?: string[];
  encoding?: string;
  /** What stands between the cells of a table of text. */
  separator?: string;
  /** The row of a sheet that names its columns, from 1, or 0 if none does. */
  header?: number;
  /** By `PreviewField.id`, by key or by column name. */
  fields?: Record<string, FieldChoice>;
  /** Keep the complete records of a file that breaks off. */
  salvage?: boolean;
  /** Fail on any problem. */
  strict?: boolean;
  /** Take the conversions that fit every value, are unambiguous and lose nothing. */
  suggested?: boolean;
  /** Notices also name the options of the command line that they suggest. */
  namesFlags?: boolean;
}

export interface PreviewField {
  /** Stays the same while the choices change. */
  id: string;
  /** The key as the file spells it: `address.city`. */
  key: string;
  column: string;
  type: FieldType;
  conversion: Conversion | null;
  /** Tagwell took the conversion by itself. */
  isSuggested: boolean;
  /** It is an added field of tags, made from a list of objects that is imported too. */
  isAddedTags: boolean;
  skip: boolean;
  /**
   * `new`: the import adds the column. `existing`: the table has it. `widened`: it has it with a narrower type.
   * `none`: someone else's table has no column for it, so its values are kept as problems.
   */
  target: 'new' | 'existing' | 'widened' | 'none';
  /** Records by what they hold here. The four add up to the number of records. */
  counts: { known: number; nulls: number; missing: number; misfits: number };
  /** JSON text, shortened if long. A list of strings comes with its `tags`. */
  examples: { json: string; tags?: string[]; fits: boolean }[];
  offers: { label: string; conversion: Conversion }[];
}

/** A place in a file that holds records. */
export interface PreviewPlace {
  /** Spelled as in `ImportRequest.records`. */
  records: string;
  label: string;
  count: number;
  isEstimate: boolean;
  /** It could be read so, but nothing speaks for it. */
  isFarFetched: boolean;
  /** Its first few keys. */
  keys: string[];
  /** The keys of the objects around its records, if those are many and so tell the records apart. */
  parentKeys: string[];
}

export interface PreviewFile {
  path: string;
  name: string;
  bytes: number;
  format: string;
  /** Null for a workbook, which has no encoding to choose. */
  encoding: string | null;
  /** For CSV and workbooks. Only a table of text has a separator. */
  sheet: { separator: string | null; header: number } | null;
  carry: string[];
  sourceField: string | null;
  /** Where the records were taken from, spelled as in `ImportRequest.records`. */
  records: string;
  /** Every place that could hold the records, the chosen one among them. Of many files, only the first few list them. */
  places: PreviewPlace[];
}

export interface ImportPreview {
  /** False while the scan goes on: the counts and types then cover the part read so far. */
  complete: boolean;
  /** From 0 to 1. */
  scanned: number;
  files: PreviewFile[];
  table: string;
  /** The table of that name, if there is one. */
  existing: { own: boolean; columns: string[] } | null;
  mode: ImportMode;
  key: string | null;
  records: number;
  brokenLines: number;
  fields: PreviewField[];
  /** What is worth knowing: a guessed encoding, two keys joined into one column. */
  notices: string[];
  /** What deserves a second thought, such as a file that was imported before. */
  warnings: string[];
  /** Why the import cannot run with these choices, as a cause and a remedy, or null if it can. */
  obstacle: string | null;
  sql: string;
  /** Stands for the table, mode, key, columns and types, for `ImportRequest.accepted`. */
  layout: string;
}

export interface ImportProgress {
  stage: 'reading' | 'loading' | 'finishing';
  /** From 0 to 1, over the whole import. */
  fraction: number;
  records: number;
}

export interface ImportResult extends ChangeCounts {
  table: TableRef;
  label: string;
  mode: ImportMode;
  records: number;
  problems: number;
  rules: RuleEffect[];
  notices: string[];
}

const fieldChoiceSchema = z.object({
  column: z.string().optional(),
  type: columnTypeSchema.optional(),
  conversion: conversionSchema.nullable().optional(),
  skip: z.boolean().optional(),
});

export const importRequestSchema: z.ZodType<ImportRequest, ImportRequest> = z.object({
  files: z.array(z.string().min(1)).min(1),
  table: z.string().optional(),
  mode: z.enum(IMPORT_MODES).optional(),
  key: z.string().optional(),
  records: z.string().optional(),
  carry: z.array(z.string()).optional(),
  sourceField: z.string().optional(),
  folders: z.array(z.string()).optional(),
  separator: z.string().min(1).optional(),
  header: z.int().min(0).optional(),
  namesFlags: z.boolean().optional(),
  encoding: z.string().optional(),
  fields: z.record(z.string(), fieldChoiceSchema).optional(),
  salvage: z.boolean().optional(),
  suggested: z.boolean().optional(),
  strict: z.boolean().optional(),
  ...updateChoicesShape,
});

/** The last part of a path. A sheet keeps the name of its workbook: `sales.xlsx/March`. */
export function fileNameOf(path: string): string {
  return /(?:[^/\\]+\.xls[xm]\/)?[^/\\]*$/i.exec(path)?.[0] ?? path;
}

/** A word for a place, to tell its table from those of the same file's other places: `vans` for `depots.*.vans`. */
export function placeName(records: string): string {
  const keys = records.replace(/:(rows|columns|plain)$/, '').split('.');
  return keys.findLast((key) => /\p{L}|\d{2}/u.test(key)) ?? 'all';
}

/** How the summary of an import begins, in the window and on the command line. */
export function describeRowCounts(mode: ImportMode, { added, changed, removed, missing, kept }: ChangeCounts): string {
  const parts = [
    `${plural(added, 'row')} added`,
    matchesByKey(mode) && `${formatCount(changed)} changed`,
    (mode === 'replace' || removed > 0) && `${formatCount(removed)} removed`,
    missing > removed && `${formatCount(missing)} not in the file`,
    kept > 0 && `${plural(kept, 'correction')} kept`,
  ];
  return parts.filter(Boolean).join(', ');
}
