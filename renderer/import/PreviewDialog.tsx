import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { fileNameOf, type ImportMode } from '../../shared/imports';
import { plural } from '../../shared/wording';
import { Button, Checkbox, Dialog, FailureNote, ProgressBar } from '../ui';
import { Destination } from './Destination';
import { FieldTable } from './FieldTable';
import { FileChooser } from './FileChooser';
import { Places } from './Places';
import { Remarks } from './Remarks';
import { ReadingChoices, SourceLine } from './Source';
import { currentRehearsal, type Draft, filesOf, isBlocked, updateDraft, useImport } from './state';
import { choose, closeImport, runImport } from './store';
import { Changes } from './update/Changes';

export function PreviewDialog({ draft }: { draft: Draft }): ReactNode {
  const { drafts, shown } = useImport();
  const [showsSql, setShowsSql] = useState(false);
  useEffect(listenForLooseKeys, []);
  const files = filesOf(drafts);
  const { preview, request, rehearsed } = draft;
  const [wantsFields, setWantsFields] = useState(false);
  const mode = request.mode ?? preview?.mode ?? 'create';
  const hasChanges = Boolean(preview?.existing && !preview.obstacle) && mode !== 'create';
  // An append is mostly about its fields, and the other modes about the rows.
  const showsChanges = hasChanges && wantsFields === (mode === 'append');
  const missing = hasChanges && mode === 'update' ? (rehearsed?.rehearsal?.missing ?? 0) : 0;
  const footer = (
    <>
      {hasChanges && (
        <Button variant="link" onPress={() => setWantsFields(!wantsFields)}>
          {showsChanges ? 'Fields and types' : 'What will change'}
        </Button>
      )}
      {preview?.sql && !showsChanges && (
        <Button
          variant="quiet"
          className="muted"
          icon={showsSql ? ChevronDown : ChevronRight}
          aria-expanded={showsSql}
          onPress={() => setShowsSql(!showsSql)}
        >
          {showsSql ? 'Hide the SQL' : 'Show the SQL'}
        </Button>
      )}
      <span className="spacer" />
      {missing > 0 && (
        <Checkbox isSelected={request.removeMissing ?? false} onChange={(removeMissing) => choose({ removeMissing })}>
          Delete the {plural(missing, 'row that is', 'rows that are')} not in the file
        </Checkbox>
      )}
      <Button onPress={closeImport}>Cancel</Button>
      <Button variant="primary" type="submit" autoFocus isDisabled={drafts.some(isBlocked)}>
        {submitLabel(drafts)}
      </Button>
    </>
  );
  return (
    <Dialog
      size="large"
      className="import-preview"
      title={`${hasChanges && mode === 'update' && drafts.length === 1 ? `Update ${preview?.table} from` : 'Import'} ${files.length === 1 ? files.map(fileNameOf) : plural(files.length, 'file')}`}
      subtitle={files.length === 1 && preview && <SourceLine preview={preview} />}
      onClose={closeImport}
      onSubmit={runImport}
      footer={footer}
    >
      {(files.length > 1 || drafts.length > 1) && <FileChooser draft={draft} />}
      {files.length > 1 && preview && <SourceLine preview={preview} />}
      {!draft.failure && !preview?.complete && <ProgressBar label="Reading" fraction={preview?.scanned ?? null} />}
      {!preview && !draft.failure && <p className="muted">Looking for the records…</p>}
      {preview && !hasChanges && <Places draft={draft} preview={preview} />}
      {preview && <Destination draft={draft} preview={preview} />}
      {showsChanges && <RehearsedChanges key={shown} draft={draft} mode={mode} />}
      {preview && !showsChanges && <FieldTable key={shown} request={draft.request} preview={preview} />}
      <Remarks draft={draft} />
      {!preview && <ReadingChoices draft={draft} />}
      {preview?.sql && showsSql && !showsChanges && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
        <section className="import-sql" aria-label="SQL" tabIndex={0}>
          <pre>{preview.sql}</pre>
        </section>
      )}
    </Dialog>
  );
}

function RehearsedChanges({ draft, mode }: { draft: Draft; mode: ImportMode }): ReactNode {
  const { request, rehearsed, settlement = { cells: [] } } = draft;
  const isStale = rehearsed?.request !== request;
  if (rehearsed?.failure && !isStale) return <FailureNote failure={rehearsed.failure} onRetry={() => choose({})} />;
  if (!rehearsed?.rehearsal) return <p className="muted changes-none">Comparing the file with the table…</p>;
  return (
    <Changes
      {...{ mode, request, isStale, settlement }}
      rehearsal={rehearsed.rehearsal}
      onSettle={(chosen) => updateDraft(useImport.getState().shown, { settlement: chosen })}
      onChoose={choose}
    />
  );
}

/** Enter and Escape also work while no control has the focus, as after the Import button was disabled. */
function listenForLooseKeys(): () => void {
  const onKeyDown = ({ key, target, repeat }: KeyboardEvent): void => {
    if (repeat || !(target instanceof Element && target.matches('body, .import-preview > .dialog'))) return;
    if (key === 'Enter') void runImport();
    if (key === 'Escape') closeImport();
  };
  window.addEventListener('keydown', onKeyDown);
  return () => window.removeEventListener('keydown', onKeyDown);
}

const VERBS: Record<ImportMode, string> = {
  create: 'Import',
  append: 'Append',
  update: 'Update from',
  merge: 'Merge',
  replace: 'Replace with',
};

function submitLabel(drafts: Draft[]): string {
  const [first, ...others] = drafts;
  const verb = (others.length === 0 && VERBS[first?.request.mode ?? first?.preview?.mode ?? 'create']) || 'Import';
  const rehearsal = first?.request.mode === 'update' && others.length === 0 ? currentRehearsal(first) : null;
  const rows = rehearsal ? rehearsal.added + rehearsal.changed + rehearsal.removed : 0;
  if (rehearsal) return rows > 0 ? `Update ${plural(rows, 'row')}` : 'Update';
  if (!drafts.every(({ preview }) => preview?.complete)) return `${verb} all records`;
  const records = drafts.reduce((sum, { preview }) => sum + (preview?.records ?? 0), 0);
  return `${verb} ${plural(records, 'record')}`;
}
