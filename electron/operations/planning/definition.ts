import { z } from 'zod';
import type { OperationPreview } from '../../../shared/operations';
import type { Field, Table } from '../../../shared/tables';
import type { CellWriter, Change } from '../../history/change';
import { assertEditable } from '../../history/guards';
import type { Transaction } from '../../postgres/database';
import type { Sql } from '../../postgres/sql';
import { findField } from '../../tables/find';

export interface Planning {
  tx: Transaction;
  /** The user's table, or during an import the staged records. */
  table: Table;
  /** True for the rows `t` to work on. */
  scope: Sql;
  /** It runs as a rule, so the fields that it once made may be there already, and finding nothing to do is no mistake. */
  isRule: boolean;
}

export interface Written {
  rowCount: number;
  /** The values that did not fit the field that they were meant for. */
  misfits: number;
}

/** An operation, worked out for one table. Making it writes nothing. */
export interface Plan {
  preview(): Promise<Omit<OperationPreview, 'notes' | 'fingerprint'>>;
  /** Stands for the cells that it would read and write. Without it, a preview cannot go out of date. */
  fingerprint?(): Promise<string>;
  /** Sentences for the user, worked out before anything is written. */
  notes?(): Promise<string[]>;
  /** The field that it takes away. */
  removes?: string;
  apply(change: Change): Promise<Written>;
  /** Writes its cells and changes nothing else, as staged records need. Only a plan that has it can be a rule. */
  writeCells?(writer: CellWriter): Promise<Written>;
}

/** A rule is described by `verb` and `object`, and an entry of the history by `past` and `object`. */
interface Wording {
  verb: string;
  past: string;
  object: string;
}

/** One kind of operation. `reads`, `writes` and `creates` list the settings that hold the names of fields. */
export interface OperationKind<Settings = Record<string, unknown>> {
  kind: string;
  settings: z.ZodType<Settings>;
  reads: readonly (keyof Settings & string)[];
  writes: readonly (keyof Settings & string)[];
  creates?: readonly (keyof Settings & string)[];
  /** It works on fields as a whole, so it cannot be narrowed to some rows. */
  coversAllRows?: boolean;
  /** The fields that it names may be gone from the table. */
  describe(settings: Settings, table: Table): Wording;
  /** Throws if the operation cannot work on this table. */
  plan(settings: Settings, planning: Planning): Plan | Promise<Plan>;
}

/** Checks a kind against the type of its settings, and then lets it stand in one list with the others. */
export function defineOperation<Settings>(kind: OperationKind<Settings>): OperationKind {
  return kind as unknown as OperationKind;
}

function isZone(zone: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: zone });
    return true;
  } catch {
    return false;
  }
}

/** The zone on whose clocks a time without an offset is read. */
export const zoneSchema: z.ZodType<string, string | undefined> = z
  .string()
  .refine((zone) => zone === 'UTC' || isZone(zone), 'expected a time zone such as Europe/Oslo')
  .default('UTC');

/** The field whose cells an operation is about to write. */
export function editableField(table: Table, name: string): Field {
  const field = findField(table, name);
  assertEditable(table, field);
  return field;
}
