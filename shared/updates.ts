import { z } from 'zod';
import { CONFLICT_SIDES, type ConflictSide, type FileValue } from './originals';

/** What an import does to a table that exists. */
export interface ChangeCounts {
  added: number;
  changed: number;
  removed: number;
  /** Corrections that stayed against the file, deleted rows among them. */
  kept: number;
  /** Cells that both the user and the file changed, also those that an earlier import of the same values found. */
  conflicts: number;
  /** Rows for which an update found no record. */
  missing: number;
  /** Corrections that gave way to the file. */
  overwritten: number;
}

export const NO_CHANGES: ChangeCounts = {
  added: 0,
  changed: 0,
  removed: 0,
  kept: 0,
  conflicts: 0,
  missing: 0,
  overwritten: 0,
};

/** What a rule did to the records of a file. */
export interface RuleEffect {
  id: number;
  description: string;
  cells: number;
  /** The values that it left out, since they do not fit the field that it writes. */
  misfits: number;
  /** Why it did not run, or null if it did. */
  skipped: string | null;
}

/** How well a key tells a file's records apart, and finds their rows. */
export interface KeyFit {
  /** Several fields have commas between them. */
  key: string;
  /** The records that have no value there, or the same one as a later record. */
  unusable: number;
  matched: number;
}

/** One line of a preview: a cell that differs, or with no field a whole row. */
export interface Difference {
  /** Null for a record that has no row. */
  row: string | null;
  title: string;
  field: string | null;
  /** What the cell holds, and what the file gives it. For a whole row, `summary` has some of its values. */
  mine?: FileValue;
  file?: FileValue;
  summary?: string;
  /** Of a corrected cell. */
  original?: FileValue;
  /** Where a rule changed the file's value: which, and what the file said. */
  rule?: { id: number; said: FileValue };
}

export type DifferenceKind = 'added' | 'changed' | 'kept' | 'conflicts' | 'missing' | 'overwritten';

/** What an import into a table that exists would do, found by doing it and taking it back. */
export interface Rehearsal extends ChangeCounts {
  problems: number;
  rules: RuleEffect[];
  keyFit: KeyFit | null;
  /** The first differences of each kind. */
  sample: Record<DifferenceKind, Difference[]>;
}

/** The table whose earlier files a dropped file looks like. */
export interface UpdateProposal {
  table: string;
  /** When its last file came in, in ISO form. */
  lastImport: string | null;
  /** The key to match by, or null if none is usable. */
  key: string | null;
}

/** The choices of an import that are about a table's present rows. */
export interface UpdateChoices {
  /** In an update, delete the rows for which the file has no record. */
  removeMissing?: boolean;
  /** The ids of the rules that are not to run on this file. */
  withoutRules?: number[];
  /** Conflicts to settle at once: single ones first, and then all the others. */
  settle?: { cells: { row: string; field: string; side: ConflictSide }[]; rest?: ConflictSide };
  /** What the user saw in the preview. If the import would now do something else, it writes nothing. */
  accepted?: { layout: string; counts?: ChangeCounts };
}

const count = z.int().min(0);
const side = z.enum(CONFLICT_SIDES);

export const updateChoicesShape = {
  removeMissing: z.boolean().optional(),
  withoutRules: z.array(z.int()).optional(),
  settle: z
    .object({ cells: z.array(z.object({ row: z.string(), field: z.string(), side })), rest: side.optional() })
    .optional(),
  accepted: z
    .object({
      layout: z.string(),
      counts: z
        .object({
          added: count,
          changed: count,
          removed: count,
          kept: count,
          conflicts: count,
          missing: count,
          overwritten: count,
        })
        .optional(),
    })
    .optional(),
} satisfies z.ZodRawShape;
