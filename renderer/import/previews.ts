import { toFailure } from '../../shared/errors';
import { call } from '../api';
import { updateDraft, useImport } from './state';

let active: AbortController | undefined;
let timer: number | undefined;

/** Brings the drafts' previews up to date, one at a time and the shown one first. `delay` lets typing finish. */
export function refreshPreviews(delay = 0): void {
  clearTimeout(timer);
  timer = window.setTimeout(previewNext, delay);
}

export function stopPreviews(): void {
  clearTimeout(timer);
  active?.abort();
}

async function previewNext(): Promise<void> {
  const { drafts, shown } = useImport.getState();
  const index = drafts[shown]?.settled ? drafts.findIndex((draft) => !draft.settled) : shown;
  const request = drafts[index]?.request;
  if (!request) return;
  const older = active;
  const controller = new AbortController();
  active = controller;
  const isWanted = (): boolean => !controller.signal.aborted && useImport.getState().drafts[index]?.request === request;
  const answer = call('import.preview', request, {
    signal: controller.signal,
    onProgress: (preview) => isWanted() && updateDraft(index, { preview }),
  });
  // Only after the newer call is out, so that it can take over a scan that is under way.
  older?.abort();
  const outcome = await answer.then(
    (preview) => ({ preview }),
    (error) => ({ preview: null, failure: toFailure(error) }),
  );
  if (!isWanted()) return;
  updateDraft(index, { ...outcome, settled: true });
  refreshPreviews();
}
