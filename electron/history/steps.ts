import type { FieldType } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import type { FieldDefinition } from '../tables/create';
import { withRowsNear } from '../tables/distributed';
import type { FieldNotes, FieldReading } from '../tables/field-notes';
import type { RegisteredTable } from '../tables/registry';

export interface StoredType {
  type: FieldType;
  sqlType: string;
}

/** Rows of an own table by their numbers, both ends included. */
export interface RowRange {
  first: number;
  last: number;
}

/** A field as a step names it: by its name at the time, and by its id. Steps of format 4 have no id until they are replayed. */
interface OfField {
  field: string;
  fieldId?: number | null;
}

export type StoredDefinition = Omit<FieldDefinition, 'type'> & { /** As Postgres formats it. */ type: string };

/**
 * One reversible part of an entry, as stored in `tagwell.history.steps`. The values of `cells` and of the kinds about
 * fields are in `tagwell.history_cells`, and those of `rows` in `tagwell.history_rows`.
 */
export type Step =
  | ({ kind: 'cells'; type: FieldType } & OfField)
  /** `fieldIds` has one for each column, and null for `_row`. */
  | { kind: 'rows'; added: boolean; columns: string[]; fieldIds?: (number | null)[] }
  /** Many added rows of an own table, with a digest by field id. Undoing it takes their images, and makes it `rows`. */
  | ({ kind: 'row-range'; count: number; digests: Record<string, string> } & RowRange)
  | { kind: 'add-field'; definition: StoredDefinition; fieldId?: number | null }
  | { kind: 'delete-field'; definition: StoredDefinition; fieldId: number | null }
  /** `reading` is the one that the next replay puts in place. It is absent where an import widened the field. */
  | ({ kind: 'retype'; from: StoredType; to: StoredType; reading?: FieldReading | null } & OfField)
  | { kind: 'rename-field'; fieldId: number | null; from: FieldNotes; to: FieldNotes }
  | { kind: 'table'; created: boolean }
  | { kind: 'rename'; from: string; to: string }
  /** Rows of the bookkeeping table `name`, each as JSON. */
  | { kind: 'notes'; name: string; removed: string[]; added: string[] };

export type StepOf<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>;

/** Where a step's values are kept, and the table as it is when the step runs. */
export interface StepContext {
  tx: Transaction;
  table: RegisteredTable;
  entry: number;
  /** The step's index in its entry. */
  step: number;
}

export interface Replay extends StepContext {
  direction: 'undo' | 'redo';
  /** Go ahead over later changes. They take the place of the recorded values, so going back again restores them. */
  overwrite: boolean;
}

/** True for the step's rows of `history_cells` or `history_rows`, under the alias `h`. */
export function ofStepSql({ entry, step }: Pick<StepContext, 'entry' | 'step'>): Sql {
  return sql`h.entry_id = ${entry} and h.step = ${step}`;
}

/** Gives `work` rows `t` that a change to the history can read. Among them are all that the step has `recorded`. */
export function withRowsOfStep<Result>(
  context: StepContext,
  recorded: Sql,
  work: (rows: Sql) => Promise<Result>,
): Promise<Result> {
  return withRowsNear(context, sql`select row_key from ${recorded} h where ${ofStepSql(context)}`, work);
}

/** Text in the form in which the window gets a `Cell` of this type. */
export function asCellSql(text: Sql, type: FieldType): Sql {
  return type === 'text[]' ? sql`(${text})::text[]` : text;
}

/** A column of `t` as history keeps it. The collation makes two spellings differ, whatever the column's own does. */
export function storedTextSql(column: Sql): Sql {
  return sql`(${column}::text collate "C")`;
}
