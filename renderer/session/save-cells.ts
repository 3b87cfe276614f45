import type { CellEdit } from '../../shared/corrections';
import { TagwellError, toFailure } from '../../shared/errors';
import { type Cell, isSameTable, type TableRef } from '../../shared/tables';
import { isEqual } from '../ui/equal';
import { keepInPlace, resultsArrived, storedRows, useResults } from './results';
import { refreshTables } from './tables';
import { changeWrite, currentDatabase, dropWrite, isAbout, newWrite, type UnsavedWrite, useUnsaved } from './unsaved';
import { setCells } from './writes';

const SHARED_REFRESH_MS = 300;

let sharedRefresh: Promise<void> | undefined;
/** Writes go to the database one at a time, in the order in which the user made them. */
let sent: Promise<unknown> = Promise.resolve();
/** For each write that has been sent, by its id: when the grid shows its outcome. */
const outcomes = new Map<string, Promise<void>>();
/** Postgres respells some values, such as JSON. An edit that started from the typed spelling expects the stored one. */
const respelled = new Map<string, { typed: Cell; stored: Cell }>();

function cellId({ schema, name }: TableRef, { row, field }: CellEdit): string {
  return JSON.stringify([schema, name, row, field]);
}

/**
 * Writes cells as one step of the history. The grid shows them at once, and their rows stay where they are. It resolves
 * once the grid shows what is stored. If the write fails, the cells go back to their values and it rejects.
 */
export async function saveCells(table: TableRef, edits: CellEdit[]): Promise<void> {
  const write = newWrite(table, edits);
  try {
    await enqueue(write);
  } finally {
    dropWrite(write.id);
  }
}

/** Like `saveCells`, for a user who has moved on. If the write fails, the cells keep what was typed and say so. */
export function saveCellsLater(table: TableRef, edits: CellEdit[]): void {
  const write = newWrite(table, edits);
  enqueue(write).then(
    () => dropWrite(write.id),
    (error) => changeWrite(write.id, { failure: toFailure(error) }),
  );
}

export function tryAgain({ id, table, edits }: UnsavedWrite): void {
  dropWrite(id);
  saveCellsLater(table, edits);
}

/** Resolves once every edit so far has been written or has failed, so that what follows acts on them too. */
export async function editsSent(): Promise<void> {
  await sent;
}

async function enqueue(write: UnsavedWrite): Promise<void> {
  const { id, table, edits } = write;
  if (edits.length === 0) return;
  keepInPlace(
    table,
    edits.map(({ row }) => row),
  );
  useUnsaved.setState(({ writes }) => ({ writes: [...writes, write] }));
  const sending = sent.then(() => send(write));
  const outcome = sending.then((written) => showOutcome(table, written));
  sent = sending.catch(() => {});
  outcomes.set(id, outcome);
  await outcome.finally(() => outcomes.delete(id));
}

/** Gives the edits that were written. */
async function send(write: UnsavedWrite): Promise<CellEdit[]> {
  const edits = (await afterEarlierWrites(write)).filter(({ expected, value }) => !isEqual(expected, value));
  if (write.database !== currentDatabase()) {
    throw new TagwellError('cancelled', 'Another database was opened before it was written.', '');
  }
  return edits.length > 0 && (await setCells(write.table, edits)) ? edits : [];
}

/** An edit of a cell that was still unsaved expects what the earlier edit left there, or found there if it failed. */
async function afterEarlierWrites({ id, table, edits }: UnsavedWrite): Promise<CellEdit[]> {
  const mine = new Map(edits.map((edit) => [cellId(table, edit), edit]));
  const { writes } = useUnsaved.getState();
  for (const earlier of writes.slice(
    0,
    writes.findIndex((write) => write.id === id),
  )) {
    const shared = isAbout(earlier, table) ? earlier.edits.filter((edit) => mine.has(cellId(table, edit))) : [];
    if (shared.length === 0) continue;
    const hasFailed = await outcomes.get(earlier.id)?.then(
      () => false,
      () => true,
    );
    if (!earlier.failure && !hasFailed) continue;
    for (const edit of shared) {
      const later = mine.get(cellId(table, edit)) ?? edit;
      mine.set(cellId(table, edit), { ...later, expected: edit.expected });
    }
    changeWrite(earlier.id, { edits: earlier.edits.filter((edit) => !shared.includes(edit)) });
  }
  const rebased = [...mine].map(([cell, edit]) => {
    const known = respelled.get(cell);
    return known && isEqual(known.typed, edit.expected) ? { ...edit, expected: known.stored } : edit;
  });
  changeWrite(id, { edits: rebased });
  return rebased;
}

/** A quick typist's writes share one refresh, which would otherwise compete with them for the database. */
function refreshSoon(): Promise<void> {
  sharedRefresh ??= new Promise((resolve) => setTimeout(resolve, SHARED_REFRESH_MS)).then(() => {
    sharedRefresh = undefined;
    return refreshTables();
  });
  return sharedRefresh;
}

async function showOutcome(table: TableRef, written: CellEdit[]): Promise<void> {
  await (outcomes.size > 1 ? refreshSoon() : refreshTables());
  await resultsArrived();
  const { shown, failure } = useResults.getState();
  if (!shown || failure || !isSameTable(shown.table, table)) return;
  const rows = new Map([...storedRows().values()].map((row) => [row.key, row]));
  for (const edit of written) {
    const stored = rows.get(edit.row)?.cells[shown.table.fields.findIndex(({ name }) => name === edit.field)];
    if (stored === undefined || isEqual(stored, edit.value)) respelled.delete(cellId(table, edit));
    else respelled.set(cellId(table, edit), { typed: edit.value, stored });
  }
}
