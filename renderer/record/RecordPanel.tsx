import { ClipboardList, Lock } from 'lucide-react';
import { type FocusEvent, type FormEvent, type ReactNode, useDeferredValue, useEffect, useMemo } from 'react';
import type { Field } from '../../shared/tables';
import { listed, plural, shorten } from '../../shared/wording';
import { CellValue } from '../cells/CellValue';
import { displayOriginal, typeLabel } from '../cells/display';
import { type Draft, draftOf } from '../cells/draft';
import { ValueEditor } from '../cells/ValueEditor';
import { useGrid } from '../session/grid';
import { useZone } from '../session/preferences';
import { rowAt, useResults } from '../session/results';
import { cellIn, problemOf, rowNumber, whyLocked } from '../session/rows';
import { useKeptDraft } from '../session/unsaved';
import { Button, EmptyState } from '../ui';
import { changeField, discardForm, leaveForm, readDraft, type ShownRow, saveForm, useDrafts } from './drafts';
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
      <EmptyState icon={ClipboardList} title="No record to show">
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
      <h2 className="section-title">Row {rowNumber(record.table, record.row, record.index)}</h2>
      {record.table.fields.map((field) => (
        <RecordField
          key={field.name}
          record={record}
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

interface RecordFieldProps {
  record: ShownRow;
  field: Field;
  changed: Draft | undefined;
  error: string | undefined;
}

function RecordField({ record, field, changed, error }: RecordFieldProps): ReactNode {
  const zone = useZone();
  const cell = cellIn(record.table, record.row, field);
  const stored = useMemo(() => draftOf(field.type, cell, zone), [field, cell, zone]);
  const problem = problemOf(record.row, field);
  const locked = whyLocked(record.table, field);
  const label = (
    <>
      {field.name} <span className="small muted">{typeLabel(field, zone)}</span>
    </>
  );
  return (
    <div className="field" data-changed={changed && true}>
      {locked ? (
        <>
          <span className="field-label" title={locked}>
            {label} <Lock size={10} className="muted" role="img" aria-label={locked} />
          </span>
          <div className="record-value">{stored.text || <CellValue type={field.type} cell={cell} />}</div>
        </>
      ) : (
        <ValueEditor
          field={field}
          label={label}
          draft={changed ?? stored}
          error={error}
          onChange={(draft) => changeField(record, field, draft)}
        />
      )}
      {problem && (
        <p className="record-problem">
          {shorten(displayOriginal(problem.original), 120)} {problem.reason}
        </p>
      )}
    </div>
  );
}
