import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { ImportMode } from '../../shared/imports';
import { plural } from '../../shared/wording';
import { Button, Dialog, fileName, ProgressBar } from '../ui';
import { Destination } from './Destination';
import { FieldTable } from './FieldTable';
import { FileChooser } from './FileChooser';
import { Remarks } from './Remarks';
import { ReadingChoices, SourceLine } from './Source';
import { type Draft, filesOf, isBlocked, useImport } from './state';
import { closeImport, runImport } from './store';

export function PreviewDialog({ draft }: { draft: Draft }): ReactNode {
  const { drafts, shown } = useImport();
  const [showsSql, setShowsSql] = useState(false);
  useEffect(listenForLooseKeys, []);
  const files = filesOf(drafts);
  const { preview } = draft;
  const footer = (
    <>
      {preview?.sql && (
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
      title={`Import ${files.length === 1 ? files.map(fileName) : plural(files.length, 'file')}`}
      subtitle={files.length === 1 && preview && <SourceLine preview={preview} />}
      onClose={closeImport}
      onSubmit={runImport}
      footer={footer}
    >
      {files.length > 1 && <FileChooser />}
      {files.length > 1 && preview && <SourceLine preview={preview} />}
      {!draft.failure && !preview?.complete && <ProgressBar label="Reading" fraction={preview?.scanned ?? null} />}
      {!preview && !draft.failure && <p className="muted">Looking for the records…</p>}
      {preview && <Destination request={draft.request} preview={preview} />}
      {preview && <FieldTable key={shown} request={draft.request} preview={preview} />}
      <Remarks draft={draft} />
      {!preview && <ReadingChoices draft={draft} />}
      {preview?.sql && showsSql && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
        <section className="import-sql" aria-label="SQL" tabIndex={0}>
          <pre>{preview.sql}</pre>
        </section>
      )}
    </Dialog>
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
  merge: 'Merge',
  replace: 'Replace with',
};

function submitLabel(drafts: Draft[]): string {
  const [first, ...others] = drafts;
  const verb = (others.length === 0 && VERBS[first?.request.mode ?? first?.preview?.mode ?? 'create']) || 'Import';
  if (!drafts.every(({ preview }) => preview?.complete)) return `${verb} all records`;
  const records = drafts.reduce((sum, { preview }) => sum + (preview?.records ?? 0), 0);
  return `${verb} ${plural(records, 'record')}`;
}
