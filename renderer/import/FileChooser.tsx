import { CircleAlert, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { ToggleButton, ToggleButtonGroup } from 'react-aria-components';
import { formatCount, listed } from '../../shared/wording';
import { Button, fileName, SegmentedControl, Spinner } from '../ui';
import { type Draft, filesOf, isBlocked, useImport } from './state';
import { arrange, leaveOutShown, showDraft } from './store';

const ARRANGEMENTS = [
  { value: 'each', label: 'A table for each file' },
  { value: 'one', label: 'All in one table' },
] as const;

/** For several files: whether they share a table, and if not, whose preview is on show. */
export function FileChooser(): ReactNode {
  const { drafts, shown } = useImport();
  const files = filesOf(drafts);
  const isEach = drafts.length > 1;
  return (
    <>
      <div className="row">
        <SegmentedControl
          label="Tables"
          options={ARRANGEMENTS}
          value={isEach ? 'each' : 'one'}
          onChange={(tables) => arrange(files, tables)}
        />
        <span className="spacer truncate muted">{!isEach && listed(files.map(fileName))}</span>
        {isEach && (
          <Button variant="link" onPress={leaveOutShown}>
            Leave this file out
          </Button>
        )}
      </div>
      {isEach && (
        <ToggleButtonGroup
          className="import-files"
          aria-label="File to preview"
          disallowEmptySelection
          selectedKeys={[shown]}
          onSelectionChange={(keys) => showDraft(Number([...keys][0]))}
        >
          {drafts.map((draft, index) => (
            <ToggleButton key={draft.request.files[0]} id={index} className="button">
              <span className="truncate">{draft.request.files.map(fileName)}</span>
              <Standing draft={draft} />
            </ToggleButton>
          ))}
        </ToggleButtonGroup>
      )}
    </>
  );
}

function Standing({ draft }: { draft: Draft }): ReactNode {
  if (isBlocked(draft))
    return <CircleAlert size={14} color="var(--danger-text)" role="img" aria-label="cannot be imported" />;
  if (!draft.preview?.complete) return <Spinner label="Reading" />;
  return (
    <>
      <span className="muted numeric">{formatCount(draft.preview.records)}</span>
      {draft.preview.warnings.length > 0 && (
        <TriangleAlert size={14} color="var(--warning-text)" role="img" aria-label="has a warning" />
      )}
    </>
  );
}
