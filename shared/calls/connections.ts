import { z } from 'zod';
import { type Address, addressSchema } from '../addresses';
import type { Failure } from '../errors';
import { type CallList, takes } from './define';

/** The database that Tagwell carries. */
export const EMBEDDED_ID = 'embedded';
/** The database that `--database` or TAGWELL_DATABASE_URL names. It is not saved. */
export const GIVEN_ID = 'given';

/** A connection as the window sees it: never with its password. */
export interface Connection {
  id: string;
  name: string;
  /** Null for the embedded database. */
  address: Address | null;
  readOnly: boolean;
  /** Where its password is kept: through the system keyring, only until the app closes, or nowhere. */
  password: 'keyring' | 'memory' | 'none';
}

export type Health =
  | { state: 'connecting' | 'connected' }
  /** `retrying` is false where only the user can mend it, as with a wrong password. */
  | { state: 'failed'; failure: Failure; retrying: boolean };

export interface ConnectionsState {
  connections: Connection[];
  currentId: string;
  /** Goes up whenever another database may have become the current one. */
  generation: number;
  health: Health;
  /** Where the file of saved connections was put aside, if it was found damaged at the start. */
  damagedSettings: string | null;
}

/** What a test of a connection found. */
export interface ServerFacts {
  version: string;
  encrypted: boolean;
  tables: number;
  /** Whether the role may keep history there, without which nothing can be changed. */
  mayWrite: boolean;
}

/** The programs that run the database on this computer. */
export interface PostgresBuild {
  /** Named by the user's setting, found on the computer, or come with Tagwell. */
  origin: 'chosen' | 'installed' | 'carried';
  version: string;
  folder: string;
}

export function describeBuild({ origin, version, folder }: PostgresBuild): string {
  const place = { chosen: `chosen in ${folder}`, installed: `installed in ${folder}`, carried: 'carried by Tagwell' };
  return `Postgres ${version}, ${place[origin]}`;
}

const id = z.string().min(1);

const connectionDraftSchema = z.object({
  /** Absent for a new one. */
  id: id.optional(),
  name: z.string(),
  address: addressSchema,
  readOnly: z.boolean(),
  /** Absent keeps the saved one while the server is the same, and empty forgets it. */
  password: z.string().optional(),
});
export type ConnectionDraft = z.infer<typeof connectionDraftSchema>;

export const connectionCalls = {
  'connections.state': takes(z.object({})).returns<ConnectionsState>(),
  'connections.test': takes(connectionDraftSchema).returns<ServerFacts>(),
  'connections.save': takes(connectionDraftSchema).returns<Connection>(),
  'connections.remove': takes(z.object({ id })).returns<void>(),
  'connections.use': takes(z.object({ id })).returns<void>(),
  /** Tries the current connection again at once. */
  'connections.retry': takes(z.object({})).returns<void>(),
  'connections.postgresBuild': takes(z.object({})).returns<PostgresBuild>(),
  'connections.chooseCaFile': takes(z.object({})).returns<string | null>(),
} satisfies CallList;

export type ConnectionEvents = { 'connections.changed': ConnectionsState };
