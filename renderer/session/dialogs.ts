import type { ReactNode } from 'react';
import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { isSameTable, type Table } from '../../shared/tables';
import { runCommand } from './commands';
import { useTables } from './tables';

interface DialogState {
  /** Draws the open dialog for the table as it now is. */
  render: ((table: Table) => ReactNode) | null;
  /** Goes up with each dialog, so that none inherits the state of the one before. */
  opened: number;
}

export const useDialog: UseBoundStore<StoreApi<DialogState>> = create<DialogState>(() => ({ render: null, opened: 0 }));

/** Shows a dialog about the current table, in place of any other. It closes when another table comes on show. */
export function showDialog(render: (table: Table) => ReactNode): void {
  useDialog.setState(({ opened }) => ({ render, opened: opened + 1 }));
}

export function closeDialog(): void {
  useDialog.setState({ render: null });
}

export function openProblems(): void {
  void runCommand('problems');
}

useTables.subscribe(({ current, ready }, before) => {
  if (!ready || !isSameTable(current, before.current)) closeDialog();
});
