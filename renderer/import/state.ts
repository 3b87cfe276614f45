import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Failure } from '../../shared/errors';
import type { ImportPreview, ImportProgress, ImportRequest, ImportResult } from '../../shared/imports';

/** The import of one table, as the user has set it up so far. */
export interface Draft {
  request: ImportRequest;
  /** The latest that is known. It stays on show while a newer one is worked out. */
  preview: ImportPreview | null;
  failure: Failure | null;
  /** `preview` or `failure` is the final answer to `request`. */
  settled: boolean;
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

export function updateDraft(index: number, change: Partial<Draft>): void {
  useImport.setState(({ drafts }) => ({
    drafts: drafts.map((draft, at) => (at === index ? { ...draft, ...change } : draft)),
  }));
}

export function filesOf(drafts: Draft[]): string[] {
  return drafts.flatMap((draft) => draft.request.files);
}

/** Whether it is certain that this draft cannot be imported as it stands. */
export function isBlocked({ settled, failure, preview }: Draft): boolean {
  return settled && Boolean(failure ?? preview?.obstacle);
}
