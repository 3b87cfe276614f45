import { z } from 'zod';
import {
  cellEditSchema,
  type DeletedTable,
  type EntryDetails,
  type HistoryEntry,
  type HistoryState,
  type Problem,
  type ProblemCount,
  type Replayed,
} from '../corrections';
import {
  type OperationPreview,
  operationSchema,
  type PathSuggestion,
  type Rule,
  ruleChangeSchema,
  scopeSchema,
  type TagGroup,
  type ValueCount,
} from '../operations';
import type { TagCount } from '../search';
import { cellSchema, type TableRef, tableRefSchema } from '../tables';
import { type CallList, takes } from './define';

const inTable = z.object({ table: tableRefSchema });
const inField = inTable.extend({ field: z.string() });
const operationRequest = inTable.extend({
  operation: operationSchema,
  scope: scopeSchema.optional(),
  keep: z.boolean().optional(),
});
const ofProblem = inTable.extend({ problem: z.int() });
const replay = inTable.extend({
  /** The entry that the user expects to be next. If another is, nothing happens. */
  next: z.int().optional(),
  /** The last entry to take. Without it, one entry is taken. */
  through: z.int().optional(),
  /** Go ahead over cells that were changed since. */
  overwrite: z.boolean().optional(),
});

/** A call that writes answers with its entry in the history, or with null if there was nothing to change. */
export const correctionCalls = {
  'cells.set': takes(inTable.extend({ edits: z.array(cellEditSchema).min(1) })).returns<HistoryEntry | null>(),
  /** Answers with the new row's key. */
  'rows.add': takes(
    inTable.extend({ values: z.array(z.object({ field: z.string(), value: cellSchema })) }),
  ).returns<string>(),
  'rows.delete': takes(inTable.extend({ keys: z.array(z.string()).min(1) })).returns<HistoryEntry | null>(),

  'operation.preview': takes(operationRequest).returns<OperationPreview>(),
  /** With the `fingerprint` of a preview, it stops if it would no longer do just what the preview showed. */
  'operation.apply': takes(
    operationRequest.extend({ fingerprint: z.string().optional() }),
  ).returns<HistoryEntry | null>(),
  'fix.placeholders': takes(inField.extend({ scope: scopeSchema })).returns<ValueCount[]>(),
  /** The commonest exact spellings of a field's tags that contain a text. */
  'fix.spellings': takes(inField.extend({ containing: z.string() })).returns<TagCount[]>(),
  'fix.tagGroups': takes(inField).returns<{ groups: TagGroup[]; total: number }>(),
  /** The paths inside a JSON field from which a field can be made. */
  'fix.paths': takes(inField).returns<PathSuggestion[]>(),

  /** In the order in which they run. */
  'rules.list': takes(inTable).returns<Rule[]>(),
  'rules.change': takes(inTable.extend({ rule: z.int(), change: ruleChangeSchema })).returns<HistoryEntry | null>(),
  /** Each asks for a file, and answers with null if the user backs out. Loading also applies the rules to the rows. */
  'rules.save': takes(inTable).returns<{ path: string; rules: number } | null>(),
  'rules.load': takes(inTable).returns<{ entry: HistoryEntry | null } | null>(),

  'problems.count': takes(inTable).returns<ProblemCount[]>(),
  /** In file order. `field` narrows it to one field's, or with null to those that have no row. */
  'problems.list': takes(
    inTable.extend({
      field: z.string().nullable().optional(),
      offset: z.int().min(0),
      limit: z.int().min(1).max(1000),
    }),
  ).returns<Problem[]>(),
  /** How many other cells of the field have the same original. */
  'problems.countSame': takes(ofProblem).returns<number>(),
  /** Sets the problem's cell, and with `same` every cell of the field that has the same original. */
  'problems.fix': takes(ofProblem.extend({ value: cellSchema, same: z.boolean() })).returns<HistoryEntry | null>(),
  'problems.dismiss': takes(ofProblem.extend({ same: z.boolean() })).returns<HistoryEntry | null>(),
  'problems.dismissAll': takes(
    inTable.extend({ field: z.string().nullable().optional() }),
  ).returns<HistoryEntry | null>(),

  'history.list': takes(inTable.extend({ limit: z.int().min(0) })).returns<HistoryState>(),
  'history.details': takes(inTable.extend({ entry: z.int(), limit: z.int().min(1).max(5000) })).returns<EntryDetails>(),
  'history.undo': takes(replay).returns<Replayed>(),
  'history.redo': takes(replay).returns<Replayed>(),
  /** Clears all but the newest `keep` entries, and answers with how many went. */
  'history.clear': takes(inTable.extend({ keep: z.int().min(0) })).returns<number>(),

  'tables.rename': takes(inTable.extend({ name: z.string() })).returns<TableRef>(),
  /** Answers with the id under which the table can be brought back. */
  'tables.delete': takes(inTable).returns<number>(),
  'deleted.list': takes(z.object({})).returns<DeletedTable[]>(),
  'deleted.restore': takes(z.object({ id: z.int() })).returns<Replayed>(),
  'deleted.drop': takes(z.object({ id: z.int() })).returns<null>(),
} satisfies CallList;
