import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { type Address, addressSchema, describeAddress, isSameServer, type Login } from '../../shared/addresses';
import { type Connection, type ConnectionDraft, EMBEDDED_ID } from '../../shared/calls/connections';
import { openJsonStore } from '../app/json-store';
import type { Logger } from '../app/log';
import type { HomePaths } from '../app/paths';
import type { Secrets } from './secrets';

export interface SavedConnections {
  readonly damagedCopy: string | null;
  list(): Connection[];
  /** The one that was in use last. */
  lastId(): string;
  rememberLast(id: string): void;
  save(draft: ConnectionDraft): Promise<Connection>;
  remove(id: string): void;
  /** With the saved password, unless the draft has its own. */
  loginFor(draft: Pick<ConnectionDraft, 'id' | 'address' | 'password'>): Promise<Login>;
}

const entrySchema = z.object({ id: z.string(), name: z.string(), address: addressSchema, readOnly: z.boolean() });
const fileSchema = z.object({ current: z.string(), connections: z.array(entrySchema) });

/** The user's servers. Their passwords are kept apart: encrypted by the keyring, or without one only in memory. */
export function openSavedConnections(paths: HomePaths, secrets: Secrets, log: Logger): SavedConnections {
  const defaults = { current: EMBEDDED_ID, connections: [] };
  const store = openJsonStore({ file: paths.connections, schema: fileSchema, defaults, log });
  const sealed = openJsonStore({ file: paths.passwords, schema: z.record(z.string(), z.string()), defaults: {}, log });
  const inMemory = new Map<string, string>();

  const placeOfPassword = (id: string): Connection['password'] => {
    if (Object.hasOwn(sealed.get(), id)) return 'keyring';
    return inMemory.has(id) ? 'memory' : 'none';
  };

  function keepPassword(id: string, password: string, encrypted: string | null): void {
    if (password === '') inMemory.delete(id);
    else inMemory.set(id, password);
    const { [id]: before, ...others } = sealed.get();
    if (encrypted !== null) sealed.set({ ...others, [id]: encrypted });
    else if (before !== undefined) sealed.set(others);
  }

  const isSavedFor = (id: string, address: Address): boolean =>
    store.get().connections.some((entry) => entry.id === id && isSameServer(entry.address, address));

  async function savedPassword(id: string, address: Address): Promise<string | undefined> {
    if (!isSavedFor(id, address)) return undefined;
    const encrypted = sealed.get()[id];
    return inMemory.get(id) ?? (encrypted && (await secrets.decrypt(encrypted))) ?? undefined;
  }

  return {
    damagedCopy: store.damagedCopy,
    list: () => store.get().connections.map((entry) => ({ ...entry, password: placeOfPassword(entry.id) })),
    lastId: () => store.get().current,
    rememberLast(current) {
      try {
        store.set({ ...store.get(), current });
      } catch (error) {
        // A full disk is a good reason to switch to a server.
        log.warn({ err: error }, 'could not remember the current connection');
      }
    },
    async save({ id = randomUUID(), name, address, readOnly, password }) {
      if (password) keepPassword(id, password, await secrets.encrypt(password));
      else if (password === '' || !isSavedFor(id, address)) keepPassword(id, '', null);
      const entry = { id, name: name.trim() || describeAddress(address), address, readOnly };
      const others = store.get().connections.filter((other) => other.id !== id);
      store.set({ ...store.get(), connections: [...others, entry].sort((a, b) => a.name.localeCompare(b.name)) });
      return { ...entry, password: placeOfPassword(id) };
    },
    remove(id) {
      keepPassword(id, '', null);
      store.set({ ...store.get(), connections: store.get().connections.filter((other) => other.id !== id) });
    },
    async loginFor({ id, address, password }) {
      return { address, password: password ?? (id === undefined ? undefined : await savedPassword(id, address)) };
    },
  };
}
