import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { ChangedCell } from '../../shared/errors';
import { type Cell, isSameTable } from '../../shared/tables';
import type { BulkFixKind } from './fix-kinds';
import { useTables } from './tables';

type CorrectionDialog =
  | { name: 'fix'; kind: BulkFixKind; field: string | null }
  | { name: 'tags'; field: string | null }
  | { name: 'problems' }
  | { name: 'new-row'; done(key: string | null): void };

/** A write that stopped at cells which someone else changed, and waits for the user's word. */
export interface Standoff {
  action: 'edit' | 'undo' | 'redo';
  message: string;
  conflicts: (ChangedCell & { mine?: Cell })[];
  decide(overwrite: boolean): void;
}

interface CorrectionsState {
  dialog: CorrectionDialog | null;
  standoff: Standoff | null;
  /** The undo or redo that is under way. */
  replaying: 'undo' | 'redo' | null;
  /** The entry that was undone last in this window. */
  undoneEntry: number | null;
  /**
   * The table that has just been set aside, and which of Undo and Redo brings it back. Another table came on show in
   * its place, and one more key press must not reach into that one's history.
   */
  gone: { id: number; text: string; reverse: 'undo' | 'redo' } | null;
}

export const useCorrections: UseBoundStore<StoreApi<CorrectionsState>> = create<CorrectionsState>(() => ({
  dialog: null,
  standoff: null,
  replaying: null,
  undoneEntry: null,
  gone: null,
}));

/** Without a field, the dialog starts with the first that suits the fix. */
export function openBulkFix(kind: BulkFixKind, field: string | null = null): void {
  useCorrections.setState({ dialog: { name: 'fix', kind, field } });
}

export function openTagCleaner(field: string | null = null): void {
  useCorrections.setState({ dialog: { name: 'tags', field } });
}

export function openProblems(): void {
  useCorrections.setState({ dialog: { name: 'problems' } });
}

export function closeDialog(): void {
  useCorrections.setState({ dialog: null });
}

useTables.subscribe(({ current, ready, revision }, before) => {
  if (revision !== before.revision) useCorrections.setState({ gone: null });
  if (ready && isSameTable(current, before.current)) return;
  const { dialog } = useCorrections.getState();
  if (dialog?.name === 'new-row') dialog.done(null);
  useCorrections.setState({ dialog: null, gone: null });
});
