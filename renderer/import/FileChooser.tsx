import { CircleAlert, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { ToggleButton, ToggleButtonGroup } from 'react-aria-components';
import { fileNameOf, placeName } from '../../shared/imports';
import { formatCount, listed, plural } from '../../shared/wording';
import { Button, Checkbox, SegmentedControl, Spinner } from '../ui';
import { type Arrangement, MOST_TABLES, SOURCE_FIELD } from './arrange';
import { type Draft, filesOf, isBlocked, useImport } from './state';
import { arrange, choose, leaveOutShown, showDraft } from './store';

/** For several files or places: whether the files share a table, and if not, whose preview is on show. */
export function FileChooser({ draft }: { draft: Draft }): ReactNode {
  const { drafts, shown } = useImport();
  const files = filesOf(drafts);
  const isEach = drafts.length > 1;
  const sourceField = draft.request.sourceField ?? draft.preview?.files[0]?.sourceField;
  return (
    <>
      <div className="row">
        {files.length > 1 && (
          <SegmentedControl<Arrangement>
            label="Tables"
            options={[
              { value: 'each', label: 'A table for each file', isDisabled: files.length > MOST_TABLES },
              { value: 'one', label: 'All in one table' },
            ]}
            value={isEach ? 'each' : 'one'}
            onChange={arrange}
          />
        )}
        <span className="spacer truncate muted">
          {files.length === 1
            ? `${plural(drafts.length, 'table')} from this file`
            : !isEach && listed(files.map(fileNameOf))}
        </span>
        {draft.request.files.length > 1 && (
          <Checkbox
            isSelected={Boolean(sourceField)}
            onChange={(keeps) => choose({ sourceField: keeps ? SOURCE_FIELD : '' })}
          >
            Keep each record's file as a field
          </Checkbox>
        )}
        {isEach && (
          <Button variant="link" onPress={leaveOutShown}>
            Leave this {files.length === drafts.length ? 'file' : 'table'} out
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
            <ToggleButton key={`${draft.request.files[0]} ${draft.request.records}`} id={index} className="button">
              <span className="truncate">{nameOf(draft, drafts)}</span>
              <Standing draft={draft} />
            </ToggleButton>
          ))}
        </ToggleButtonGroup>
      )}
    </>
  );
}

/** The tables that come from the same files are told apart by their places. */
function nameOf({ request, preview }: Draft, drafts: Draft[]): string {
  const { files, records = preview?.files[0]?.records } = request;
  const isShared = drafts.filter((other) => other.request.files[0] === files[0]).length > 1;
  const name =
    files.length > 1 ? `${request.table ?? ''} (${plural(files.length, 'file')})` : fileNameOf(files[0] ?? '');
  return isShared && records !== undefined && records !== '.' ? `${name}: ${placeName(records)}` : name;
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
