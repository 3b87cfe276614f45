import type { HistoryEntry, Replayed } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Table } from '../../shared/tables';
import { quoted } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import { sql } from '../postgres/sql';
import { replayCells } from './cell-steps';
import { entrySql, lockHistory } from './entries';
import { replayAddField, replayRetype } from './field-steps';
import { assertWritable } from './guards';
import { replayRows } from './row-steps';
import type { Replay, Step, StepOf } from './steps';
import { describeById, isSetAside, replayRename, replayTable } from './table-steps';

export interface ReplayOptions {
  /** The entry that the user expects to be next. */
  next?: number;
  /** The last entry to take. Without it, one entry is taken. */
  through?: number;
  overwrite?: boolean;
}

type Direction = Replay['direction'];
type StoredEntry = HistoryEntry & { steps: Step[] };

async function replayStep(replay: Replay, step: Exclude<Step, StepOf<'cells'>>): Promise<Step> {
  if (step.kind === 'rows') return replayRows(replay, step);
  if (step.kind === 'add-field') await replayAddField(replay, step);
  else if (step.kind === 'retype') await replayRetype(replay, step);
  else if (step.kind === 'table') await replayTable(replay, step);
  else await replayRename(replay, step);
  return step;
}

async function replayEntry(
  { tx, direction, overwrite }: Pick<Replay, 'tx' | 'direction' | 'overwrite'>,
  tableId: number,
  { id, steps }: StoredEntry,
): Promise<HistoryEntry> {
  const undoing = direction === 'undo';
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
      if (next?.kind === 'cells' && !together.some(([, { field }]) => field === next.field)) continue;
      await replayCells(replay, together);
      together = [];
    } else {
      steps[index] = await replayStep(replay, step);
      if (step.kind !== 'rows') table = await describeById(tx, tableId);
    }
  }
  // A problem that the entry both opened and closed is closed on either side of it.
  await tx.run(sql`
    update tagwell.problems
    set is_open = ${undoing ? sql`opened_by is distinct from ${id}` : sql`closed_by is distinct from ${id}`}
    where opened_by = ${id} or closed_by = ${id}`);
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
  const tableId = table.id;
  if (tableId !== null) await lockHistory(tx, tableId);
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
