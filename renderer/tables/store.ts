import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Table, TableRef, TableSummary } from '../../shared/tables';

interface TablesState {
  tables: TableSummary[];
  current: Table | null;
  /** Goes up whenever stored data may have changed. Whatever shows data loads again when it does. */
  revision: number;
}

export const useTables: UseBoundStore<StoreApi<TablesState>> = create<TablesState>(() => ({
  tables: [],
  current: null,
  revision: 0,
}));

export async function openTable(_table: TableRef): Promise<void> {}

/** Loads the list and the current table again, and raises the revision. To be called after every write. */
export async function refreshTables(): Promise<void> {}

/** Forgets everything and loads anew, after a switch to another database. */
export async function resetTables(): Promise<void> {}
