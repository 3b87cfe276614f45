import { z } from 'zod';
import type { CellCorrection } from './originals';
import type { Cell } from './tables';

/** Which rows of a table are meant. The grid, facets, bulk fixes and export all take one. */
export interface Search {
  /** In the query language. Empty finds every row. */
  query: string;
  /** Keeps only the rows one of whose tags appears in a text. */
  inText?: { text: string; substring: boolean; ignoredTags: string[] };
  /** The zone in which a time in the query is read if it names no offset. UTC if absent. */
  zone?: string;
}

export interface Sort {
  field: string;
  descending: boolean;
}

/** A value that did not fit its cell. The cell is unknown until it is corrected. */
export interface CellProblem {
  id: number;
  /** The value as the file spelled it: JSON text, so a string has its quotes. */
  original: string;
  reason: string;
  file: string | null;
  line: number | null;
}

export interface Row {
  /** Names the row in later calls: `_row`, or the primary key as text. Null if the table has no key. */
  key: string | null;
  /** One for each of the table's fields, in their order. */
  cells: Cell[];
  /** The open problems of this row, by field name. */
  problems: Record<string, CellProblem>;
  /** The corrections of this row, by field name. */
  corrections: Record<string, CellCorrection>;
  /** The row's tags, as it spells them, that the search matched. */
  matchedTags: string[];
}

/** How one field's cells divide among the rows of a search. The three parts add up to all of them. */
export interface Completeness {
  known: number;
  unknown: number;
  problems: number;
}

export const searchSchema: z.ZodType<Search, Search> = z.object({
  query: z.string(),
  inText: z.object({ text: z.string(), substring: z.boolean(), ignoredTags: z.array(z.string()) }).optional(),
  zone: z.string().optional(),
});
export const sortSchema: z.ZodType<Sort, Sort> = z.object({ field: z.string(), descending: z.boolean() });
