import { useConnections } from './connections';

/** The connection's banner is up. It says what is wrong, so failures that follow from it need not be shown too. */
export function useOffline(): boolean {
  return useConnections(({ state }) => state?.health.state === 'failed');
}
