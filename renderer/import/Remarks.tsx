import type { ReactNode } from 'react';
import { flushSync } from 'react-dom';
import type { ImportRequest } from '../../shared/imports';
import { listed } from '../../shared/wording';
import { Banner, Button, FailureNote, fileName } from '../ui';
import { type Draft, filesOf, isBlocked, useImport } from './state';
import { choose } from './store';
import { describeProblems } from './wording';

/** The pressed button goes with the failure, so the focus moves to where Enter accepts. */
function retry(button: Element | null, change: Partial<ImportRequest>): void {
  const submit = button?.closest('form')?.querySelector<HTMLElement>('[type=submit]');
  flushSync(() => choose(change));
  submit?.focus();
}

/** What the user should know before importing, the gravest first. */
export function Remarks({ draft }: { draft: Draft }): ReactNode {
  const { drafts, failure: runFailure } = useImport();
  const failure = draft.failure ?? runFailure;
  const { preview } = draft;
  const blocked = filesOf(drafts.filter((other) => other !== draft && isBlocked(other))).map(fileName);
  const warnings = preview
    ? [...preview.warnings, describeProblems(preview, draft.rehearsed?.rehearsal?.problems) ?? []].flat()
    : [];
  const salvage = <Button onPress={({ target }) => retry(target, { salvage: true })}>Keep the complete records</Button>;
  return (
    <>
      {draft.failure?.salvageable ? (
        <Banner tone="danger" action={salvage}>
          <strong>{draft.failure.message}</strong> You can import the records before that place, or mend the file and
          drop it again.
        </Banner>
      ) : (
        <FailureNote failure={failure} onRetry={draft.failure ? () => retry(document.activeElement, {}) : undefined} />
      )}
      {preview?.obstacle && <Banner tone="danger">{preview.obstacle}</Banner>}
      {blocked.length > 0 && (
        <Banner tone="danger">{listed(blocked)} cannot be imported yet. Choose a file above to see why.</Banner>
      )}
      {warnings.length > 0 && <Banner tone="warning">{warnings.join('\n')}</Banner>}
      {preview && preview.notices.length > 0 && <Banner>{preview.notices.join('\n')}</Banner>}
    </>
  );
}
