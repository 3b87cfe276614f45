import { toFailure } from '../../shared/errors';
import { type ImportPreview, type ImportRequest, matchesByKey } from '../../shared/imports';
import { call } from '../api';
import { useTables } from '../session/tables';
import { type Draft, updateDraft, useImport } from './state';

/** Among more files than this, each is not compared with every table. */
const MOST_PROPOSED = 12;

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

/** Whether Tagwell may yet find that the file is a newer version of a table, which would change where it goes. */
export function awaitsProposal({ request, proposal, failure }: Draft): boolean {
  const isOpen = request.table === undefined && request.mode === undefined && proposal === undefined && !failure;
  return isOpen && useTables.getState().tables.length > 0 && useImport.getState().drafts.length <= MOST_PROPOSED;
}

/** What Tagwell suggests for a finished preview: an update of the table that the file looks like, or a key for the chosen one. */
async function suggest(draft: Draft, preview: ImportPreview, signal: AbortSignal): Promise<Partial<Draft>> {
  const { request, keySoughtFor } = draft;
  const needsKey = matchesByKey(preview.mode) && request.key === undefined && keySoughtFor !== preview.table;
  if (!awaitsProposal(draft) && !needsKey) return {};
  const asked = awaitsProposal(draft) ? request : { ...request, table: preview.table };
  // A suggestion is a convenience, so its failure leaves the choices to the user.
  const proposal = await call('import.propose', asked, { signal }).catch(() => null);
  const known = { proposal, keySoughtFor: proposal?.table ?? preview.table };
  if (!proposal?.key) return known;
  return {
    ...known,
    request: { ...request, table: proposal.table, mode: request.mode ?? 'update', key: proposal.key },
  };
}

function needsRehearsal({ request, preview, failure, rehearsed }: Draft): boolean {
  return Boolean(preview?.existing && !preview.obstacle && !failure && rehearsed?.request !== request);
}

async function rehearse(request: ImportRequest, signal: AbortSignal): Promise<Draft['rehearsed']> {
  return call('import.rehearse', request, { signal }).then(
    (rehearsal) => ({ request, rehearsal, failure: null }),
    (error) => ({ request, rehearsal: null, failure: toFailure(error) }),
  );
}

/** Takes the next step: the preview of the shown draft, its rehearsal, and then the previews of the others. */
async function previewNext(): Promise<void> {
  const { drafts, shown } = useImport.getState();
  const onShow = drafts[shown];
  const index = onShow?.settled && !needsRehearsal(onShow) ? drafts.findIndex((draft) => !draft.settled) : shown;
  const draft = drafts[index];
  if (!draft) return;
  const { request } = draft;
  const older = active;
  active = new AbortController();
  const { signal } = active;
  const isWanted = (): boolean => !signal.aborted && useImport.getState().drafts[index]?.request === request;
  const answer = draft.settled
    ? rehearse(request, signal).then((rehearsed) => ({ rehearsed }))
    : call('import.preview', request, {
        signal,
        onProgress: (preview) => isWanted() && updateDraft(index, { preview }),
      }).then(
        async (preview): Promise<Partial<Draft>> => {
          if (isWanted()) updateDraft(index, { preview });
          const suggested = await suggest(draft, preview, signal);
          return { preview, ...suggested, settled: suggested.request === undefined };
        },
        (error) => ({ preview: null, failure: toFailure(error), settled: true }),
      );
  // Only after the newer call is out, so that it can take over a scan that is under way.
  older?.abort();
  const outcome = await answer;
  if (!isWanted()) return;
  updateDraft(index, outcome);
  refreshPreviews();
}
