import type { HistoryEntry, Replayed } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import { ROW_COLUMN, type Table } from '../../shared/tables';
import { quoted } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import { sql } from '../postgres/sql';
import { releasedFieldIds } from '../tables/field-notes';
import { describeById, openForWriting } from '../tables/register';
import { wasEmptiedSince } from '../tables/registry';
import { replayCells } from './cell-steps';
import { entrySql, LEDGERS } from './entries';
import { replayField, replayRenameField, replayRetype } from './field-steps';
import { assertWritable } from './guards';
import { replayNotes } from './note-steps';
import { imageRowRange } from './row-ranges';
import { replayRows } from './row-steps';
import type { Replay, Step, StepOf } from './steps';
import { isSetAside, replayRename, replayTable } from './table-steps';

export interface ReplayOptions {
  /** The entry that the user expects to be next. */
  next?: number;
  /** The last entry to take. Without it, one entry is taken. */
  through?: number;
  overwrite?: boolean;
}

type Direction = Replay['direction'];
type StoredEntry = HistoryEntry & { steps: Step[] };

/** Returns the step as it is to be stored afterwards. */
async function replayStep(replay: Replay, step: Exclude<Step, StepOf<'cells'>>): Promise<Step> {
  if (step.kind === 'rows') return replayRows(replay, step);
  if (step.kind === 'row-range') return replayRows(replay, await imageRowRange(replay, step));
  if (step.kind === 'add-field' || step.kind === 'delete-field') return replayField(replay, step);
  if (step.kind === 'retype') return replayRetype(replay, step);
  if (step.kind === 'rename-field') await replayRenameField(replay, step);
  else if (step.kind === 'table') await replayTable(replay, step);
  else if (step.kind === 'rename') await replayRename(replay, step);
  else await replayNotes(replay, step);
  return step;
}

/** The names by which a step of format 4 knows its fields. A later step has their ids, and gives none. */
function releasedNamesOf(step: Step): string[] {
  if (step.kind === 'rows') return step.fieldIds ? [] : step.columns.filter((name) => name !== ROW_COLUMN);
  if (step.kind === 'add-field') return step.fieldId === undefined ? [step.definition.name] : [];
  return (step.kind === 'cells' || step.kind === 'retype') && step.fieldId === undefined ? [step.field] : [];
}

async function withFieldIds(tx: Transaction, tableId: number, steps: Step[]): Promise<Step[]> {
  const names = steps.flatMap(releasedNamesOf);
  if (names.length === 0) return steps;
  const ids = await releasedFieldIds(tx, tableId, names);
  return steps.map((step) => {
    const [name] = releasedNamesOf(step);
    if (name === undefined) return step;
    if (step.kind === 'rows') return { ...step, fieldIds: step.columns.map((column) => ids.get(column) ?? null) };
    return { ...step, fieldId: ids.get(name) ?? null };
  });
}

/** After a TRUNCATE, a row may have the key and even the value of a recorded cell, and still be another row. */
async function assertSameRows(tx: Transaction, tableId: number, entry: number, steps: Step[]): Promise<void> {
  if (!steps.some(({ kind }) => kind === 'cells') || !(await wasEmptiedSince(tx, tableId, entry))) return;
  throw new TagwellError(
    'changed',
    'Another program has emptied the table since this change, so its rows are other rows now.',
    'Nothing was changed. If you go ahead, the rows that now have the same numbers get the recorded values.',
    { conflicts: [] },
  );
}

async function replayEntry(
  { tx, direction, overwrite }: Pick<Replay, 'tx' | 'direction' | 'overwrite'>,
  tableId: number,
  { id, steps: stored }: StoredEntry,
): Promise<HistoryEntry> {
  const undoing = direction === 'undo';
  const steps = await withFieldIds(tx, tableId, stored);
  if (!overwrite) await assertSameRows(tx, tableId, id, steps);
  const numbered = [...steps.entries()];
  let table = await describeById(tx, tableId);
  assertWritable(table);
  if (undoing) numbered.reverse();
  let together: [number, StepOf<'cells'>][] = [];
  for (const [position, [index, step]] of numbered.entries()) {
    const replay = { tx, table, entry: id, step: index, direction, overwrite };
    if (step.kind === 'cells') {
      together.push([index, step]);
      const next = numbered[position + 1]?.[1];
      if (next?.kind === 'cells' && !together.some(([, { fieldId }]) => fieldId === next.fieldId)) continue;
      await replayCells(replay, together);
      together = [];
    } else {
      steps[index] = await replayStep(replay, step);
      if (step.kind !== 'rows' && step.kind !== 'notes') table = await describeById(tx, tableId);
    }
  }
  for (const ledger of LEDGERS) await ledger.replay(tx, id, undoing);
  return tx.one(sql`
    update tagwell.history set undone = ${undoing}, steps = ${JSON.stringify(steps)}
    where id = ${id} returning ${entrySql}`);
}

function entriesToTake(tx: Transaction, table: Table, direction: Direction, through?: number): Promise<StoredEntry[]> {
  const inTurn =
    direction === 'undo'
      ? sql`not undone and id >= coalesce(${through ?? null}::bigint, id) order by id desc`
      : sql`undone and id <= coalesce(${through ?? null}::bigint, id) order by id`;
  return tx.rows(sql`
    select ${entrySql}, steps from tagwell.history where table_id = ${table.id} and ${inTurn}
    limit ${through === undefined ? 1 : null}`);
}

/** Undoes the table's latest change, or redoes the earliest that was undone. */
export async function replayHistory(
  tx: Transaction,
  table: Table,
  direction: Direction,
  { next, through, overwrite = false }: ReplayOptions = {},
): Promise<Replayed> {
  const tableId = table.id === null ? null : (await openForWriting(tx, table)).id;
  const stored = await entriesToTake(tx, table, direction, through);
  const [first] = stored;
  if (tableId === null || !first) {
    throw new TagwellError('not-found', `There is nothing to ${direction}.`, "The table's history lists its changes.");
  }
  if (next !== undefined && first.id !== next) {
    throw new TagwellError(
      'changed',
      `The history has changed: the next change to ${direction} is now ${quoted(first.description)}, by ${first.user}.`,
      `Look at the history, then ${direction} again if that is what you want.`,
    );
  }
  const entries: HistoryEntry[] = [];
  for (const entry of stored) entries.push(await replayEntry({ tx, direction, overwrite }, tableId, entry));
  const { schema, name } = await describeById(tx, tableId);
  return { entries, tableId, table: isSetAside({ schema, name }) ? null : { schema, name } };
}
