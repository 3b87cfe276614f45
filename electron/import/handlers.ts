import type { importCalls } from '../../shared/calls/import';
import type { Handlers } from '../app/handler';

export interface ImportSetup {
  /** The built `electron/import/worker.ts`. */
  workerPath: string;
  /** A folder of the user's in which the example file can be put. */
  exampleFolder: string;
}

export function importHandlers(_setup: ImportSetup): Handlers<typeof importCalls> {
  return {} as Handlers<typeof importCalls>;
}
