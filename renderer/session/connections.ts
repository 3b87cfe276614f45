import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { RestorePlan, TransferProgress } from '../../shared/calls/backup';
import type { Connection, ConnectionsState } from '../../shared/calls/connections';
import { call, onEvent } from '../api';
import { showFailure } from '../ui';
import { refreshTables, resetTables } from './tables';

type OpenDialog =
  /** `id` is the connection to show first, or null for a new one. */
  | { kind: 'connections'; id: string | null }
  | { kind: 'copy' }
  | { kind: 'restore'; plan: RestorePlan }
  | { kind: 'backing-up'; progress: TransferProgress; cancel: () => void }
  | { kind: 'report'; title: string; lines: string[] };

interface ConnectionsStore {
  /** Null until the main process has answered. */
  state: ConnectionsState | null;
  dialog: OpenDialog | null;
}

export const useConnections: UseBoundStore<StoreApi<ConnectionsStore>> = create<ConnectionsStore>(() => ({
  state: null,
  dialog: null,
}));

export function openDialog(dialog: OpenDialog): void {
  useConnections.setState({ dialog });
}

export function closeDialog(): void {
  useConnections.setState({ dialog: null });
}

export function currentOf(state: ConnectionsState | null): Connection | undefined {
  return state?.connections.find(({ id }) => id === state.currentId);
}

/** Opens the connections dialog, at the current one if that is a server. */
export function manageConnections(): void {
  const current = currentOf(useConnections.getState().state);
  openDialog({ kind: 'connections', id: current?.address ? current.id : null });
}

export function switchTo(id: string): Promise<void> {
  return call('connections.use', { id });
}

/** Keeps the store, and the tables on show, in step with the main process. Returns the function that stops it. */
export function followConnections(): () => void {
  call('connections.state', {}).then(receive, showFailure);
  return onEvent('connections.changed', receive);
}

function receive(state: ConnectionsState): void {
  const before = useConnections.getState().state;
  useConnections.setState({ state });
  if (before === null) return;
  if (state.generation !== before.generation) void resetTables();
  // Only a refresh, so that an edit in progress stays.
  else if (before.health.state === 'failed' && state.health.state === 'connected') void refreshTables();
}

/** The connection's banner is up. It says what is wrong, so failures that follow from it need not be shown too. */
export function useOffline(): boolean {
  return useConnections(({ state }) => state?.health.state === 'failed');
}
