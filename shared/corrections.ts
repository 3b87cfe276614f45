import { z } from 'zod';
import type { CellProblem } from './rows';
import { type Cell, cellSchema, type FieldType, type TableRef } from './tables';

export interface CellEdit {
  /** The row's key. */
  row: string;
  field: string;
  /** What the user saw in the cell. If it holds something else by now, the edit stops. */
  expected: Cell;
  value: Cell;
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

export const cellEditSchema: z.ZodType<CellEdit, CellEdit> = z.object({
  row: z.string(),
  field: z.string(),
  expected: cellSchema,
  value: cellSchema,
});
