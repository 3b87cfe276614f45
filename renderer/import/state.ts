import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Failure } from '../../shared/errors';
import type { ImportPreview, ImportProgress, ImportRequest, ImportResult } from '../../shared/imports';
import type { Rehearsal, UpdateChoices, UpdateProposal } from '../../shared/updates';

/** The import of one table, as the user has set it up so far. */
export interface Draft {
  request: ImportRequest;
  /** The latest that is known. It stays on show while a newer one is worked out. */
  preview: ImportPreview | null;
  failure: Failure | null;
  /** `preview` or `failure` is the final answer to `request`. */
  settled: boolean;
  /** The table that the file looks like, or null if there is none. Absent until that is known. */
  proposal?: UpdateProposal | null;
  /** The table for which a key has been looked for. */
  keySoughtFor?: string;
  /** The latest rehearsal, and the request that it answers. */
  rehearsed?: { request: ImportRequest; rehearsal: Rehearsal | null; failure: Failure | null };
  /** The conflicts that the user has decided on. They change no preview, so they are not in the request. */
  settlement?: UpdateChoices['settle'];
}

interface ImportState {
  /** Empty while no import is being set up. */
  drafts: Draft[];
  shown: number;
  running: { progress: ImportProgress | null; controller: AbortController; cancelling: boolean } | null;
  /** Why the last attempt to import failed. */
  failure: Failure | null;
  results: ImportResult[] | null;
}

export const IDLE: ImportState = { drafts: [], shown: 0, running: null, failure: null, results: null };

export const useImport: UseBoundStore<StoreApi<ImportState>> = create<ImportState>(() => IDLE);

interface ExampleState {
  /** The example file that is being imported, if one is. */
  file: { path: string; week: 1 | 2 } | null;
  /** The table that it went into, while the hint is shown, and the week of its last file. */
  label: string | null;
  week: 1 | 2;
}

export const useExample: UseBoundStore<StoreApi<ExampleState>> = create<ExampleState>(() => ({
  file: null,
  label: null,
  week: 1,
}));

/** The rehearsal of just the choices that the draft has now. */
export function currentRehearsal({ request, rehearsed }: Draft): Rehearsal | null {
  return rehearsed?.request === request ? rehearsed.rehearsal : null;
}

export function updateDraft(index: number, change: Partial<Draft>): void {
  useImport.setState(({ drafts }) => ({
    drafts: drafts.map((draft, at) => (at === index ? { ...draft, ...change } : draft)),
  }));
}

export function filesOf(drafts: Draft[]): string[] {
  return [...new Set(drafts.flatMap((draft) => draft.request.files))];
}

/** The files, folders and zips as the user brought them. */
export function foldersOf(drafts: Draft[]): string[] {
  return [...new Set(drafts.flatMap((draft) => draft.request.folders ?? []))];
}

/** Whether it is certain that this draft cannot be imported as it stands. */
export function isBlocked({ settled, failure, preview }: Draft): boolean {
  return settled && Boolean(failure ?? preview?.obstacle);
}
