import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Conflict } from '../../shared/errors';
import type { TableRef } from '../../shared/tables';

export type BulkFixKind = 'fill' | 'fill-from' | 'set' | 'stand-in' | 'replace' | 'trim' | 'retype';

export type CorrectionDialog =
  | { name: 'fix'; kind: BulkFixKind; field: string | null }
  | { name: 'tags'; field: string | null }
  | { name: 'problems' }
  | { name: 'new-row'; done(key: string | null): void };

/** A write that stopped at cells which someone else changed, and waits for the user's word. */
export interface Standoff {
  action: 'edit' | 'undo' | 'redo';
  message: string;
  conflicts: (Conflict & { mine?: Conflict['found'] })[];
  decide(overwrite: boolean): void;
}

interface CorrectionsState {
  dialog: CorrectionDialog | null;
  standoff: Standoff | null;
  /** The latest thing done in this window, and which of Undo and Redo takes it back. */
  last: {
    text: string;
    reverse: 'undo' | 'redo';
    /** The table that was on show afterwards. With any other, this is out of date. */
    shownWith: TableRef | null;
    /** The id of the table that it set aside, if it did. */
    setAside: number | null;
  } | null;
}

export const useCorrections: UseBoundStore<StoreApi<CorrectionsState>> = create<CorrectionsState>(() => ({
  dialog: null,
  standoff: null,
  last: null,
}));

export function closeDialog(): void {
  useCorrections.setState({ dialog: null });
}
