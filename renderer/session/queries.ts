import { QueryClient, type QueryKey } from '@tanstack/react-query';
import type { TableRef } from '../../shared/tables';

/** Holds what the window has read from the database. Each key starts with the table that the answer is about. */
export const queryClient: QueryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // The database may be on this computer, so it does not matter whether the browser thinks that it is online.
      networkMode: 'always',
      // The main process reconnects by itself, and any other failure would only come again.
      retry: false,
      // Other programs write too, so an answer that nothing shows is not kept for later.
      gcTime: 0,
      refetchOnWindowFocus: false,
      refetchOnReconnect: false,
      structuralSharing: false,
    },
  },
});

/** The start of the key of every answer about a table or, with null, about the database as a whole. */
export function keyOfTable(table: TableRef | null | undefined): QueryKey {
  return table ? ['table', table.schema, table.name] : ['database'];
}

/** Asks again for every answer on show whose key starts so. It resolves once the requests have been sent. */
export async function askAgain(queryKey: QueryKey): Promise<void> {
  // TanStack Query lets a first request run on, though it may have been sent before the write.
  await queryClient.cancelQueries({ queryKey, predicate: ({ state }) => state.data === undefined });
  void queryClient.invalidateQueries({ queryKey });
}
