import type { TableRef } from '../../shared/tables';
import type { Database, Transaction } from './database';

/** Gives the value that was loaded for `key` if it is of the same `version`. A null version is never the same. */
export type Keeper<Value> = (
  database: Database,
  key: string,
  version: string | null,
  load: () => Promise<Value>,
) => Promise<Value>;

/** Keeps the `most` latest values of each database. Calls that ask at the same time share one load. */
export function keeper<Value>(most: number): Keeper<Value> {
  const byDatabase = new WeakMap<Database, Map<string, { version: string; value: Promise<Value> }>>();
  return async (database, key, version, load) => {
    if (version === null) return load();
    const kept = byDatabase.get(database) ?? new Map<string, { version: string; value: Promise<Value> }>();
    byDatabase.set(database, kept);
    for (let earlier = kept.get(key); earlier?.version === version; earlier = kept.get(key)) {
      try {
        return await earlier.value;
      } catch {
        // The call that began the load was cancelled or failed. The first to notice loads anew.
        if (kept.get(key) === earlier) break;
      }
    }
    const value = load();
    kept.delete(key);
    kept.set(key, { version, value });
    for (const old of [...kept.keys()].slice(0, -most)) kept.delete(old);
    return value;
  };
}

const MOST_TABLES = 16;

/**
 * Keeps a fact about a table for as long as nothing is committed on the server. Reading the catalogue takes longer
 * than many a search. A writer always loads anew.
 */
export function snapshotKeeper<Value>(): (
  tx: Transaction,
  table: TableRef,
  load: () => Promise<Value>,
) => Promise<Value> {
  const kept = keeper<Value>(MOST_TABLES);
  return (tx, { schema, name }, load) => kept(tx.database, JSON.stringify([schema, name]), tx.snapshot, load);
}
