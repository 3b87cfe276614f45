import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Replayed } from '../../shared/corrections';
import type { TableRef } from '../../shared/tables';
import { call } from '../api';
import { askToOverwrite, changedCellsOf, useOverwriteQuestion } from '../session/changed-cells';
import { editsSent } from '../session/save-cells';
import { openTable, refOf, refreshTables, useTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { currentRef } from '../session/writes';
import { showNotice } from '../ui';

type Direction = 'undo' | 'redo';

interface ReplayState {
  /** The undo or redo that is under way. */
  replaying: Direction | null;
  /** The entry that was undone last in this window. */
  undoneEntry: number | null;
  /**
   * The table that has just been set aside, and which of Undo and Redo brings it back. Another table came on show in
   * its place, and one more key press must not reach into that one's history.
   */
  gone: { id: number; text: string; reverse: Direction } | null;
}

export const useReplay: UseBoundStore<StoreApi<ReplayState>> = create<ReplayState>(() => ({
  replaying: null,
  undoneEntry: null,
  gone: null,
}));

// Anything that loads the tables again ends that moment. Only their list may still be on its way.
useTables.subscribe(({ tables }, before) => tables === before.tables && useReplay.setState({ gone: null }));

async function showGone(id: number, text: string, reverse: Direction): Promise<void> {
  await refreshTables();
  useReplay.setState({ gone: { id, text, reverse } });
  showNotice(text, { label: 'Bring it back', onAction: () => restoreTable(id) });
}

/** It needs no confirmation: Undo and the list of deleted tables bring the table back. */
export async function deleteTable(table: TableRef): Promise<void> {
  await showGone(await call('tables.delete', { table: refOf(table) }), `Deleted ${table.name}`, 'undo');
}

async function showReplayed({ entries, table, tableId }: Replayed): Promise<void> {
  const last = entries.at(-1);
  useReplay.setState({ undoneEntry: last?.undone ? last.id : null });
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
    useReplay.setState({ replaying: direction });
    try {
      await showReplayed(await call(`history.${direction}`, { ...input, overwrite }));
    } finally {
      useReplay.setState({ replaying: null });
    }
  }
  try {
    await take(false);
  } catch (error) {
    await refreshTables();
    if (await askToOverwrite({ action: direction, ...changedCellsOf(error) })) await take(true);
  }
}

async function step(direction: Direction): Promise<void> {
  const { gone } = useReplay.getState();
  const { current } = useTables.getState();
  if (useOverwriteQuestion.getState()) return;
  if (gone) return gone.reverse === direction ? restoreTable(gone.id) : undefined;
  if (!current) return;
  const history = await call('history.list', { table: refOf(current), limit: 0 });
  const next = direction === 'undo' ? history.toUndo : history.toRedo;
  if (next) await replay(direction, { next: next.id });
}

/** Quick presses of the keys are taken in turn, each on the table as the one before left it. */
let turn: Promise<unknown> = Promise.resolve();

function inTurn(direction: Direction): Promise<void> {
  const taken = turn.then(editsSent).then(() => step(direction));
  turn = taken.catch(() => {});
  return taken;
}

export function undo(): Promise<void> {
  return inTurn('undo');
}

export function redo(): Promise<void> {
  return inTurn('redo');
}

/** In words, what Undo and Redo would act on now, and what happened last. */
export function useReplayChoices(): { undo?: string; redo?: string; latest?: string; reverse: 'undo' | 'redo' } {
  const table = useTables((state) => state.current);
  const gone = useReplay((state) => state.gone);
  const redoing = useReplay((state) => state.undoneEntry);
  const { toUndo, toRedo } = useCall('history.list', table && { table: refOf(table), limit: 0 }).data ?? {};
  if (gone) return { [gone.reverse]: gone.text, latest: gone.text, reverse: gone.reverse };
  const choices = { undo: toUndo?.description, redo: toRedo?.description };
  if (toRedo && toRedo.id === redoing) return { ...choices, latest: `Undone: ${toRedo.description}`, reverse: 'redo' };
  return { ...choices, latest: choices.undo, reverse: 'undo' };
}
