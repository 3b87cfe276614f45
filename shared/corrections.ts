import { z } from 'zod';
import { type CellProblem, type Search, searchSchema } from './rows';
import type { TagCount } from './search';
import { type Cell, type ColumnType, cellSchema, columnTypeSchema, type FieldType, type TableRef } from './tables';

export interface CellEdit {
  /** The row's key. */
  row: string;
  field: string;
  /** What the user saw in the cell. If it holds something else by now, the edit stops. */
  expected: Cell;
  value: Cell;
}

/** The rows that a bulk fix works on. */
export type Scope = { search: Search } | { keys: string[] };

/** One change to many cells of a field. */
export type Fix =
  | { kind: 'set'; value: Cell }
  | { kind: 'fill'; value: Cell }
  | { kind: 'fill-from'; source: string; zone: string }
  | { kind: 'stand-in'; values: Cell[] }
  | { kind: 'replace'; find: string; replacement: string; match: 'part' | 'whole' | 'pattern'; matchCase: boolean }
  | { kind: 'trim'; collapse: boolean }
  | { kind: 'retype'; type: ColumnType; zone: string; delimiter: string }
  | { kind: 'add-tags'; tags: string[] }
  | { kind: 'remove-tags'; tags: string[] }
  | { kind: 'merge-tags'; merges: TagMerge[] };

/** Renames each of `tags` to `into`. */
export interface TagMerge {
  tags: string[];
  into: string;
}

export interface FixRequest {
  table: TableRef;
  field: string;
  /** A change of type covers the whole table, whatever the scope. */
  scope: Scope;
  fix: Fix;
}

export interface TypedCell {
  type: FieldType;
  cell: Cell;
}

export interface CellChange {
  row: string;
  field: string;
  before: TypedCell;
  after: TypedCell;
}

export interface FixPreview {
  /** The cells that get a new value. */
  count: number;
  /** The values that cannot be converted. A change of type keeps them as problems, and a fill leaves them out. */
  misfits: number;
  /** Some of the changes, and some of the misfits with their reason. */
  sample: (CellChange & { misfit: string | null })[];
  /** Stands for the cells and values that were counted, so that the fix can stop if they have changed since. */
  fingerprint: string;
}

export interface ValueCount {
  value: Cell;
  count: number;
}

/** Spellings that are likely the same tag, the commonest first. */
export interface TagGroup {
  /** `spelling`: they differ only by case, accents, spacing or punctuation. `typo`: by one letter too. */
  likeness: 'spelling' | 'typo';
  tags: TagCount[];
}

export interface Problem extends CellProblem {
  /** Null for a broken line or a refused record. */
  row: string | null;
  field: string | null;
}

/** The open problems of one field, or those with no row where `field` is null. */
export interface ProblemCount {
  field: string | null;
  count: number;
}

export interface HistoryEntry {
  id: number;
  /** In ISO form, in UTC. */
  at: string;
  user: string;
  description: string;
  rowCount: number;
  undone: boolean;
}

export interface HistoryState {
  /** The latest entries, newest first. */
  entries: HistoryEntry[];
  total: number;
  /** What Undo and Redo would act on. */
  toUndo: HistoryEntry | null;
  toRedo: HistoryEntry | null;
}

/** What an entry did. The lists hold its first changes, and `more` says whether there are others. */
export interface EntryDetails {
  /** Sentences about the table as a whole and about problems. */
  notes: string[];
  cells: CellChange[];
  /** The problems that it closed in those cells or, if it changed no value, the ones that it dismissed. */
  closed: Problem[];
  rows: { row: string; added: boolean; values: { field: string; text: string | null }[] }[];
  more: boolean;
}

/** The outcome of an undo or a redo. */
export interface Replayed {
  /** In the order in which they were undone or redone. */
  entries: HistoryEntry[];
  tableId: number;
  /** Where the table is now, or null if it is set aside. */
  table: TableRef | null;
}

/** A table that was deleted, or whose import was undone. */
export interface DeletedTable extends TableRef {
  id: number;
  at: string;
  bytes: number;
}

const tagList = z.array(z.string()).min(1);

export const cellEditSchema: z.ZodType<CellEdit, CellEdit> = z.object({
  row: z.string(),
  field: z.string(),
  expected: cellSchema,
  value: cellSchema,
});

export const scopeSchema: z.ZodType<Scope, Scope> = z.union([
  z.object({ search: searchSchema }),
  z.object({ keys: z.array(z.string()) }),
]);

export const fixSchema: z.ZodType<Fix, Fix> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('set'), value: cellSchema }),
  z.object({ kind: z.literal('fill'), value: cellSchema }),
  z.object({ kind: z.literal('fill-from'), source: z.string(), zone: z.string() }),
  z.object({ kind: z.literal('stand-in'), values: z.array(cellSchema).min(1) }),
  z.object({
    kind: z.literal('replace'),
    find: z.string().min(1),
    replacement: z.string(),
    match: z.enum(['part', 'whole', 'pattern']),
    matchCase: z.boolean(),
  }),
  z.object({ kind: z.literal('trim'), collapse: z.boolean() }),
  z.object({ kind: z.literal('retype'), type: columnTypeSchema, zone: z.string(), delimiter: z.string() }),
  z.object({ kind: z.literal('add-tags'), tags: tagList }),
  z.object({ kind: z.literal('remove-tags'), tags: tagList }),
  z.object({ kind: z.literal('merge-tags'), merges: z.array(z.object({ tags: tagList, into: z.string() })).min(1) }),
]);
