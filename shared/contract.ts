import { backupCalls } from './calls/backup';
import { type ConnectionEvents, connectionCalls } from './calls/connections';
import { correctionCalls } from './calls/corrections';
import type { InputOf, OutputOf, ProgressOf } from './calls/define';
import { type DesktopEvents, desktopCalls } from './calls/desktop';
import { exportCalls } from './calls/export';
import { importCalls } from './calls/import';
import { originalCalls } from './calls/originals';
import { searchCalls } from './calls/search';
import { tableCalls } from './calls/tables';
import type { Failure } from './errors';

/** Every call that the window can make. The bridge, the client and the handlers take their types from it. */
export const calls = {
  ...backupCalls,
  ...connectionCalls,
  ...correctionCalls,
  ...desktopCalls,
  ...exportCalls,
  ...importCalls,
  ...originalCalls,
  ...searchCalls,
  ...tableCalls,
};

/** Everything that the main process tells the window unasked, with its payload. */
export type Events = ConnectionEvents & DesktopEvents;

export type Calls = typeof calls;
export type CallName = keyof Calls;
export type Input<Name extends CallName> = InputOf<Calls[Name]>;
export type Output<Name extends CallName> = OutputOf<Calls[Name]>;
export type Progress<Name extends CallName> = ProgressOf<Calls[Name]>;

export type Reply<Value> = { ok: true; value: Value } | { ok: false; failure: Failure };

/** What the preload script puts at `window.tagwell`. */
export interface Bridge {
  /** The caller picks the `id`, by which it can cancel the call. */
  call<Name extends CallName>(
    id: string,
    name: Name,
    input: Input<Name>,
    onProgress?: (progress: Progress<Name>) => void,
  ): Promise<Reply<Output<Name>>>;
  cancel(id: string): void;
  /** Returns the function that stops listening. */
  on<Name extends keyof Events>(name: Name, listener: (payload: Events[Name]) => void): () => void;
  /** The path of a dropped `File`. */
  pathOf(file: object): string;
}
