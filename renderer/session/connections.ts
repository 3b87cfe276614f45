import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Connection, ConnectionsState } from '../../shared/calls/connections';
import { call, onEvent } from '../api';
import { showFailure } from '../ui';
import { refreshTables, resetTables } from './tables';

interface ConnectionsStore {
  /** Null until the main process has answered. */
  state: ConnectionsState | null;
}

export const useConnections: UseBoundStore<StoreApi<ConnectionsStore>> = create<ConnectionsStore>(() => ({
  state: null,
}));

export function currentOf(state: ConnectionsState | null): Connection | undefined {
  return state?.connections.find(({ id }) => id === state.currentId);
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
