import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { RestorePlan, TransferProgress } from '../../shared/calls/backup';
import { currentOf, useConnections } from '../session/connections';

type OpenDialog =
  /** `id` is the connection to show first, or null for a new one. */
  | { kind: 'connections'; id: string | null }
  | { kind: 'copy' }
  | { kind: 'restore'; plan: RestorePlan }
  | { kind: 'backing-up'; progress: TransferProgress; cancel: () => void }
  | { kind: 'report'; title: string; lines: string[] };

/** These dialogs need no table and outlast a change of database, so they are not shown through `session/dialogs`. */
export const useOpenDialog: UseBoundStore<StoreApi<{ dialog: OpenDialog | null }>> = create<{
  dialog: OpenDialog | null;
}>(() => ({ dialog: null }));

export function openDialog(dialog: OpenDialog): void {
  useOpenDialog.setState({ dialog });
}

export function closeDialog(): void {
  useOpenDialog.setState({ dialog: null });
}

/** Opens the connections dialog, at the current one if that is a server. */
export function manageConnections(): void {
  const current = currentOf(useConnections.getState().state);
  openDialog({ kind: 'connections', id: current?.address ? current.id : null });
}
