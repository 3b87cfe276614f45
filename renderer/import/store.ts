import { toFailure } from '../../shared/errors';
import type { FieldChoice, ImportRequest, ImportResult } from '../../shared/imports';
import { call } from '../api';
import { openTable, refreshTables } from '../session/tables';
import { showFailure, showNotice } from '../ui';
import { type Arrangement, draftsFor, newDraft, usualDrafts } from './arrange';
import { awaitsProposal, refreshPreviews, stopPreviews } from './previews';
import {
  currentRehearsal,
  type Draft,
  filesOf,
  foldersOf,
  IDLE,
  isBlocked,
  updateDraft,
  useExample,
  useImport,
} from './state';
import { describeResult } from './wording';

const TYPING_PAUSE_MS = 150;

/** Opens the preview for dropped or chosen files and folders. If a preview is open, they join it. */
export async function startImport(paths: string[], isTemporary = false): Promise<void> {
  if (paths.length === 0) return;
  try {
    const found = await call('import.files', { paths });
    const folders = isTemporary ? [] : paths;
    const { running, drafts } = useImport.getState();
    if (running) showNotice('An import is under way. Bring those files again when it has ended.');
    else if (drafts.length > 0) addFiles(found, folders);
    else {
      useImport.setState({ ...IDLE, drafts: usualDrafts(found, folders) });
      refreshPreviews();
    }
  } catch (error) {
    showFailure(error);
  }
}

/** The files that are there keep their choices. One that is brought again is read again, since it may have been mended. */
function addFiles(found: string[], folders: string[]): void {
  const { drafts: earlier } = useImport.getState();
  const known = new Set(filesOf(earlier));
  const files = found.filter((file) => !known.has(file));
  const again = new Set(found);
  const isAllInOne = earlier.length === 1 && known.size > 1;
  const kept = earlier.map((draft): Draft => {
    const { request } = draft;
    if (!isAllInOne && !request.files.some((file) => again.has(file))) return draft;
    const joined = isAllInOne && {
      files: [...request.files, ...files],
      folders: [...(request.folders ?? []), ...folders],
    };
    return { ...draft, request: { ...request, ...joined }, failure: null, settled: false };
  });
  const added = isAllInOne || files.length === 0 ? [] : usualDrafts(files, folders);
  useImport.setState(({ shown }) => ({
    drafts: [...kept, ...added],
    shown: added.length > 0 ? kept.length : shown,
    failure: null,
  }));
  refreshPreviews();
}

/** Opens the preview for a text of JSON, or for cells that were copied from a spreadsheet. */
export async function importText(text: string): Promise<void> {
  if (text.trim() === '') showNotice('There is no text on the clipboard. Copy JSON or the cells of a table first.');
  else await call('import.paste', { text }).then((path) => startImport([path], true), showFailure);
}

export async function importClipboard(): Promise<void> {
  await navigator.clipboard.readText().then(importText, showFailure);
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
export function arrange(arrangement: Arrangement): void {
  const { drafts } = useImport.getState();
  useImport.setState({ ...IDLE, drafts: draftsFor(filesOf(drafts), foldersOf(drafts), arrangement) });
  refreshPreviews();
}

/** Imports the files on show a second time, from another place in them, into a table of its own. */
export function addTable(choices: Pick<ImportRequest, 'records' | 'carry' | 'table'>): void {
  const { drafts, shown } = useImport.getState();
  const request = drafts[shown]?.request;
  if (!request) return;
  const { files, folders, encoding, salvage, sourceField } = request;
  const added = newDraft({ files, folders, encoding, salvage, sourceField, ...choices });
  useImport.setState({ drafts: drafts.toSpliced(shown + 1, 0, added), shown: shown + 1, failure: null });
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
  call('import.forgetPasted', {}).catch(showFailure);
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
  await answer.then((results) => finish(results, drafts), returnToPreview);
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

async function finish(results: ImportResult[], drafts: Draft[]): Promise<void> {
  const paths = foldersOf(drafts);
  const shown = drafts.flatMap(({ preview }) => (preview ? [...preview.warnings, ...preview.notices] : []));
  const [first, ...others] = results;
  try {
    await call('desktop.noteRecent', { paths });
    await call('import.forgetPasted', {});
    await refreshTables();
    if (first) await openTable(first.table);
  } catch (error) {
    showFailure(error);
  }
  const { file } = useExample.getState();
  if (first && file && paths.includes(file.path))
    useExample.setState({ file: null, label: first.label, week: file.week });
  // A dialog only where there is something to act on or to read with care.
  // An update's notices come again every week, so those that its preview showed need no second look.
  const unread = first?.notices.filter((notice) => first.mode !== 'update' || !shown.includes(notice));
  const isPlain = first && others.length === 0 && first.problems === 0 && unread?.length === 0;
  if (isPlain)
    showNotice(`${first.mode === 'update' ? 'Updated' : 'Imported into'} ${first.label}: ${describeResult(first)}.`);
  useImport.setState({ ...IDLE, results: isPlain ? null : results });
}
