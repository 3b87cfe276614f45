import type { Cell, FieldType } from './tables';

/** What a file said about a cell. */
export interface FileValue {
  type: FieldType;
  cell: Cell;
  /** Where that did not fit the field, its JSON text. The cell is then unknown. */
  misfit: string | null;
}

/** A change that a user made to a cell through Tagwell. */
export interface CellCorrection {
  original: FileValue;
  /** In ISO form, in UTC. */
  at: string;
  user: string;
  /** A later file's third value, until the user keeps the correction or takes this. */
  conflict: FileValue | null;
}

/** A cell that both the user and a later file changed. */
export interface Conflict {
  row: string;
  /** The value by which a person knows the row. */
  title: string;
  field: string;
  original: FileValue;
  mine: FileValue;
  file: FileValue;
}

export const CONFLICT_SIDES = ['mine', 'file'] as const;
export type ConflictSide = (typeof CONFLICT_SIDES)[number];
