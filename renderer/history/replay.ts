import type { Replayed } from '../../shared/corrections';
import type { TableRef } from '../../shared/tables';
import { call } from '../api';
import { askToOverwrite, conflictsOf } from '../session/changed-cells';
import { useCorrections } from '../session/dialogs';
import { openTable, refOf, refreshTables, useTables } from '../session/tables';
import { currentRef } from '../session/writes';
import { showNotice } from '../ui';

type Direction = 'undo' | 'redo';

async function showGone(id: number, text: string, reverse: Direction): Promise<void> {
  await refreshTables();
  useCorrections.setState({ gone: { id, text, reverse } });
  showNotice(text, { label: 'Bring it back', onAction: () => restoreTable(id) });
}

/** It needs no confirmation: Undo and the list of deleted tables bring the table back. */
export async function deleteTable(table: TableRef): Promise<void> {
  await showGone(await call('tables.delete', { table: refOf(table) }), `Deleted ${table.name}`, 'undo');
}

async function showReplayed({ entries, table, tableId }: Replayed): Promise<void> {
  const last = entries.at(-1);
  useCorrections.setState({ undoneEntry: last?.undone ? last.id : null });
  if (table) return openTable(table);
  const text = `${last?.undone ? 'Undone: ' : ''}${last?.description}`;
  await showGone(tableId, text, last?.undone ? 'redo' : 'undo');
}

export async function restoreTable(id: number): Promise<void> {
  await showReplayed(await call('deleted.restore', { id }));
}

/** Takes one entry, or all up to `through`. With `next`, nothing happens if another entry has come first meanwhile. */
export async function replay(direction: Direction, range: { next?: number; through?: number } = {}): Promise<void> {
  const input = { table: currentRef(), ...range };
  async function take(overwrite: boolean): Promise<void> {
    useCorrections.setState({ replaying: direction });
    try {
      await showReplayed(await call(`history.${direction}`, { ...input, overwrite }));
    } finally {
      useCorrections.setState({ replaying: null });
    }
  }
  try {
    await take(false);
  } catch (error) {
    await refreshTables();
    if (await askToOverwrite({ action: direction, ...conflictsOf(error) })) await take(true);
  }
}

async function step(direction: Direction): Promise<void> {
  const { gone, standoff } = useCorrections.getState();
  const { current } = useTables.getState();
  if (standoff) return;
  if (gone) return gone.reverse === direction ? restoreTable(gone.id) : undefined;
  if (!current) return;
  const history = await call('history.list', { table: refOf(current), limit: 0 });
  const next = direction === 'undo' ? history.toUndo : history.toRedo;
  if (next) await replay(direction, { next: next.id });
}

/** Quick presses of the keys are taken in turn, each on the table as the one before left it. */
let turn: Promise<unknown> = Promise.resolve();

function inTurn(direction: Direction): Promise<void> {
  const taken = turn.then(() => step(direction));
  turn = taken.catch(() => {});
  return taken;
}

export function undo(): Promise<void> {
  return inTurn('undo');
}

export function redo(): Promise<void> {
  return inTurn('redo');
}
