import { z } from 'zod';
import type { CellChange } from './corrections';
import { type Search, searchSchema } from './rows';
import type { TagCount } from './search';
import type { Cell, FieldType, KeyPath, TableRef } from './tables';

/** Goes up when a stored operation would mean something else to an earlier release. */
export const OPERATION_VERSION = 1;

/**
 * What a user means to do to a table, as plain data: `{ kind: 'fill', field: 'awards', value: '0' }`. The file of each
 * kind, in `electron/operations/kinds/`, defines its settings and checks them.
 */
export interface Operation {
  kind: string;
  [setting: string]: unknown;
}

/** The rows that an operation or an export works on. */
export type Scope = { search: Search } | { keys: string[] };

export interface OperationRequest {
  table: TableRef;
  operation: Operation;
  /** All rows if absent. An operation on a field as a whole, such as a change of type, takes no notice of it. */
  scope?: Scope;
  /** Also keep the operation as a rule for later files. */
  keep?: boolean;
}

/** Some rows, with the values of a few fields side by side. */
export interface SampleRows {
  fields: { name: string; type: FieldType; isNew: boolean }[];
  rows: { row: string; cells: Cell[] }[];
}

export interface OperationPreview {
  /** The rows that get a new value. */
  count: number;
  /** The values that cannot be converted. A change of type keeps them as problems, and others leave them out. */
  misfits: number;
  /** Some of the changed cells, and some of those that are left out, with the reason. */
  sample: (CellChange & { misfit: string | null })[];
  /** In place of `sample`, where fields come or go. */
  sampleRows?: SampleRows;
  /** Sentences about what else the user should know. */
  notes: string[];
  /** Stands for the cells and values that were counted, so that the operation can stop if they have changed since. */
  fingerprint: string;
}

/** An operation that is kept for later files. */
export interface Rule {
  id: number;
  enabled: boolean;
  description: string;
  /** Why it is skipped, as a sentence, or null if it can run. */
  broken: string | null;
}

/** What can be done to one rule. `place` counts from 1. */
export type RuleChange = { kind: 'switch'; enabled: boolean } | { kind: 'move'; place: number } | { kind: 'remove' };

/** Renames each of `tags` to `into`. */
export interface TagMerge {
  tags: string[];
  into: string;
}

/** Spellings that are likely the same tag, the commonest first. */
export interface TagGroup {
  /** `spelling`: they differ only by case, accents, spacing or punctuation. `typo`: by one letter too. */
  likeness: 'spelling' | 'typo';
  tags: TagCount[];
}

export interface ValueCount {
  value: Cell;
  count: number;
}

/** A place inside the values of a JSON field, with a few of the values found there. */
export interface PathSuggestion {
  path: KeyPath;
  examples: string[];
}

export const operationSchema: z.ZodType<Operation, Operation> = z.looseObject({ kind: z.string() });

export const ruleChangeSchema: z.ZodType<RuleChange, RuleChange> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('switch'), enabled: z.boolean() }),
  z.object({ kind: z.literal('move'), place: z.int() }),
  z.object({ kind: z.literal('remove') }),
]);

export const scopeSchema: z.ZodType<Scope, Scope> = z.union([
  z.object({ search: searchSchema }),
  z.object({ keys: z.array(z.string()) }),
]);
