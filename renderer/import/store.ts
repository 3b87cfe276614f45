import { toFailure } from '../../shared/errors';
import type { FieldChoice, ImportRequest, ImportResult } from '../../shared/imports';
import { call } from '../api';
import { openTable, refreshTables } from '../session/tables';
import { showFailure, showNotice } from '../ui';
import { awaitsProposal, refreshPreviews, stopPreviews } from './previews';
import { currentRehearsal, type Draft, filesOf, IDLE, isBlocked, updateDraft, useExample, useImport } from './state';
import { describeResult } from './wording';

const TYPING_PAUSE_MS = 150;

/** Opens the preview for dropped or chosen files and folders. */
export async function startImport(paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  try {
    const files = await call('import.files', { paths });
    if (useImport.getState().running) showNotice('An import is under way. Bring those files again when it has ended.');
    else arrange(files, 'each');
  } catch (error) {
    showFailure(error);
  }
}

/** Asks for files, then opens the preview. */
export async function chooseAndImport(): Promise<void> {
  await call('desktop.choosePaths', { kind: 'files' }).then(startImport, showFailure);
}

export async function chooseFolderAndImport(): Promise<void> {
  await call('desktop.choosePaths', { kind: 'folder' }).then(startImport, showFailure);
}

export async function importExample(week: 1 | 2 = 1): Promise<void> {
  await call('import.example', { week }).then((path) => {
    useExample.setState({ file: { path, week } });
    return startImport([path]);
  }, showFailure);
}

/** Starts over, with the files going into one table each or all into one. */
export function arrange(files: string[], tables: 'each' | 'one'): void {
  const groups = tables === 'each' ? files.map((file) => [file]) : [files];
  const drafts = groups.map((group) => ({ request: { files: group }, preview: null, failure: null, settled: false }));
  useImport.setState({ ...IDLE, drafts });
  refreshPreviews();
}

export function showDraft(shown: number): void {
  useImport.setState({ shown });
  refreshPreviews();
}

export function leaveOutShown(): void {
  useImport.setState(({ drafts, shown }) => ({
    drafts: drafts.toSpliced(shown, 1),
    shown: Math.min(shown, drafts.length - 2),
    failure: null,
  }));
  refreshPreviews();
}

/** Changes the choices of the draft on show. */
export function choose(change: Partial<ImportRequest>): void {
  const { drafts, shown } = useImport.getState();
  const draft = drafts[shown];
  if (!draft) return;
  useImport.setState({ failure: null });
  // What was chosen for one table or mode does not go with another.
  const dropped = {
    ...(change.table !== undefined && { key: undefined, withoutRules: undefined }),
    ...((change.table ?? change.mode) !== undefined && { removeMissing: undefined }),
  };
  const settlement = (change.table ?? change.mode ?? change.key) === undefined ? draft.settlement : undefined;
  updateDraft(shown, {
    request: { ...draft.request, ...dropped, ...change },
    settlement,
    failure: null,
    settled: false,
  });
  refreshPreviews(TYPING_PAUSE_MS);
}

export function chooseForFields(ids: string[], choice: FieldChoice): void {
  const { drafts, shown } = useImport.getState();
  const earlier = new Map(Object.entries(drafts[shown]?.request.fields ?? {}));
  for (const id of ids) earlier.set(id, { ...earlier.get(id), ...choice });
  choose({ fields: Object.fromEntries(earlier) });
}

export function closeImport(): void {
  stopPreviews();
  useImport.setState(IDLE);
}

/** The request, with what the user decided and saw. Drafts that share a table change it for one another. */
function acceptedRequest(draft: Draft, _: number, drafts: Draft[]): ImportRequest {
  const { request, preview, settled, settlement } = draft;
  const isAlone = drafts.every((other) => other === draft || other.preview?.table !== preview?.table);
  if (!settled || !preview?.complete || !isAlone) return { ...request, settle: settlement };
  return {
    ...request,
    settle: settlement,
    accepted: { layout: preview.layout, counts: currentRehearsal(draft) ?? undefined },
  };
}

/**
 * Whether an Enter that came before the proposal still means what the user saw. If Tagwell then finds the table that the
 * file belongs to, its preview is shown first.
 */
function isAsSeenAfterProposals(seen: Draft[]): Promise<boolean> {
  return new Promise((resolve) => {
    const stop = useImport.subscribe(({ drafts }) => {
      const isSame =
        drafts.length === seen.length && drafts.every(({ request }, index) => request === seen[index]?.request);
      if (isSame && drafts.some(awaitsProposal)) return;
      stop();
      resolve(isSame);
    });
  });
}

/** Imports every draft, or none. After a failure or a cancel the preview is back, with the choices as they were. */
export async function runImport(): Promise<void> {
  const seen = useImport.getState().drafts;
  if (seen.some(awaitsProposal) && !(await isAsSeenAfterProposals(seen))) return;
  const { drafts, running } = useImport.getState();
  if (running || drafts.length === 0 || drafts.some(isBlocked)) return;
  const controller = new AbortController();
  useImport.setState({ running: { progress: null, controller, cancelling: false }, failure: null });
  const answer = call(
    'import.run',
    { requests: drafts.map(acceptedRequest) },
    {
      signal: controller.signal,
      onProgress: (progress) => useImport.setState(({ running }) => ({ running: running && { ...running, progress } })),
    },
  );
  stopPreviews();
  await answer.then((results) => finish(results, filesOf(drafts)), returnToPreview);
}

export function cancelImport(): void {
  const { running } = useImport.getState();
  running?.controller.abort();
  useImport.setState({ running: running && { ...running, cancelling: true } });
}

function returnToPreview(error: unknown): void {
  const failure = toFailure(error);
  if (failure.kind === 'cancelled') showNotice('The import was cancelled. Nothing was changed.');
  // The table may have changed, so every preview is made again.
  const drafts = useImport
    .getState()
    .drafts.map((draft) => ({ ...draft, request: { ...draft.request }, settled: false }));
  useImport.setState({ drafts, running: null, failure: failure.kind === 'cancelled' ? null : failure });
  refreshPreviews();
}

async function finish(results: ImportResult[], paths: string[]): Promise<void> {
  const [first, ...others] = results;
  try {
    await call('desktop.noteRecent', { paths });
    await refreshTables();
    if (first) await openTable(first.table);
  } catch (error) {
    showFailure(error);
  }
  const { file } = useExample.getState();
  if (first && file && paths.includes(file.path))
    useExample.setState({ file: null, label: first.label, week: file.week });
  // A dialog only where there is something to act on or to read with care.
  const isPlain = first && others.length === 0 && first.problems === 0 && first.notices.length === 0;
  if (isPlain)
    showNotice(`${first.mode === 'update' ? 'Updated' : 'Imported into'} ${first.label}: ${describeResult(first)}.`);
  useImport.setState({ ...IDLE, results: isPlain ? null : results });
}
