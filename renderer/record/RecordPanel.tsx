import { ClipboardList } from 'lucide-react';
import { type FocusEvent, type FormEvent, type ReactNode, useDeferredValue, useEffect, useMemo } from 'react';
import { titleField } from '../../shared/tables';
import { listed, plural, shorten } from '../../shared/wording';
import { arrangedFields } from '../session/columns';
import { useGrid } from '../session/grid';
import { rowAt, useResults } from '../session/results';
import { cellIn, rowNumber } from '../session/rows';
import { useKeptDraft } from '../session/unsaved';
import { Button, EmptyState } from '../ui';
import { discardForm, leaveForm, readDraft, type ShownRow, saveForm, useDrafts } from './drafts';
import { RecordField } from './RecordField';
import './record.css';

/** The side panel's Record tab: the row under the cursor as a form. */
export function RecordPanel(): ReactNode {
  const table = useResults(({ shown }) => shown?.table);
  const index = useGrid(({ cursor }) => cursor?.index ?? 0);
  const row = useResults((results) => rowAt(index, results));
  // A form of hundreds of fields must not slow the cursor down.
  const current = useDeferredValue(useMemo(() => table && row && { table, row, index }, [table, row, index]));
  const unsaved = useDrafts(({ open }) => open);
  const key = useResults((results) => `${table?.label} ${rowAt(index, results)?.key}`);
  // The form is also left when it goes away, or gets another row.
  useEffect(() => leaveForm, [key]);
  useKeptDraft(unsaved?.table, () => (unsaved ? readDraft(unsaved).edits : []));
  const record = unsaved ?? current;
  if (!record) {
    return (
      <EmptyState icon={ClipboardList} title="No row to show">
        Click a cell to see its whole row here.
      </EmptyState>
    );
  }

  function submit(event: FormEvent): void {
    event.preventDefault();
    saveForm();
  }
  function onBlur({ currentTarget, relatedTarget }: FocusEvent): void {
    // A look at another program is no reason to save what is half typed.
    if (!currentTarget.contains(relatedTarget) && document.hasFocus()) leaveForm();
  }
  return (
    <form className="record stack" aria-label="Record" tabIndex={-1} onSubmit={submit} onBlur={onBlur}>
      <Heading shown={record} />
      {arrangedFields(record.table).map((field) => (
        <RecordField
          key={field.name}
          shown={record}
          field={field}
          changed={unsaved?.drafts.get(field.name)}
          error={unsaved?.errors.get(field.name)}
        />
      ))}
      {unsaved && (
        <div className="record-footer stack">
          {unsaved.errors.size > 0 && (
            <p className="field-error">Correct {listed([...unsaved.errors.keys()])} first.</p>
          )}
          <div className="row">
            <Button onPress={discardForm}>Discard</Button>
            <Button variant="primary" type="submit">
              Save {plural(unsaved.drafts.size, 'change')}
            </Button>
          </div>
        </div>
      )}
    </form>
  );
}

/** The row's name, if it has one, and its number. */
function Heading({ shown: { table, row, index } }: { shown: ShownRow }): ReactNode {
  const field = titleField(table);
  const title = field && cellIn(table, row, field);
  const number = rowNumber(table, row, index);
  if (typeof title !== 'string' || title.trim() === '') return <h2>Row {number}</h2>;
  return (
    <h2>
      {shorten(title, 60)} <span className="muted">row {number}</span>
    </h2>
  );
}
