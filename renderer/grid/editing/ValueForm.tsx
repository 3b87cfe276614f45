import { type FormEvent, type KeyboardEvent, type ReactNode, useState } from 'react';
import { toFailure } from '../../../shared/errors';
import type { Field } from '../../../shared/tables';
import { zoneLabel } from '../../cells/display';
import type { Draft } from '../../cells/draft';
import { ValueEditor } from '../../cells/ValueEditor';
import { useZone } from '../../session/preferences';
import { saveCellsLater } from '../../session/save-cells';
import { failureOfCell, useKeptDraft } from '../../session/unsaved';
import { describeFailure, dropHeldKeys } from '../../ui';
import { ARROW_MOVES, type Move, moveFrom } from '../cursor/moves';
import { Floating } from './Floating';
import { closeEditor, type EditedCell } from './open-editor';
import { useCellDraft } from './useCellDraft';

/** The editor that lies over an ordinary cell. It does not wait for the database, so neither does the typist. */
export function ValueForm({ edit }: { edit: EditedCell }): ReactNode {
  const { table, row, field, position, typed } = edit;
  const { draft, setDraft, isChanged, read } = useCellDraft(edit);
  const [unsaved] = useState(() => failureOfCell(table, row, field.name));
  const [failure, setFailure] = useState(typed === undefined ? unsaved : null);
  const zone = useZone();
  useKeptDraft(table, () => (isChanged ? [read()] : []));

  /** False if the value is wrong, and then the editor stays and says why. */
  function save(): boolean {
    try {
      if (isChanged || unsaved) saveCellsLater(table, [read()]);
    } catch (error) {
      setFailure(toFailure(error));
      dropHeldKeys();
      return false;
    }
    closeEditor({ refocus: false });
    return true;
  }
  function saveAndGo(move: Move, event: FormEvent | KeyboardEvent): void {
    event.preventDefault();
    if (save()) moveFrom(position, move);
  }
  function onKeyDown(event: KeyboardEvent): void {
    const move = event.defaultPrevented || event.nativeEvent.isComposing ? undefined : moveOf(event, edit, draft);
    if (move) saveAndGo(move, event);
  }
  function onChange(next: Draft): void {
    setFailure(null);
    setDraft(next);
  }

  const hint = hintFor(field, zone);
  return (
    <Floating
      label={`Edit ${field.name}`}
      position={position}
      beside={false}
      width={failure ? Math.max(300, widthFor(edit, draft)) : widthFor(edit, draft)}
      onEscape={closeEditor}
      onLeave={save}
    >
      <form className="value-form" onSubmit={(event) => saveAndGo('down', event)} onKeyDown={onKeyDown}>
        {hint && <span className="value-hint small">{hint}</span>}
        <ValueEditor
          field={field}
          label={field.name}
          hideLabel
          asText={typed !== undefined}
          takeFocus="end"
          draft={draft}
          onChange={onChange}
          error={failure && describeFailure(failure)}
        />
      </form>
    </Floating>
  );
}

/** Where a key takes the cursor after saving. Enter alone is not here, because it submits the form. */
function moveOf(event: KeyboardEvent, { field, typed }: EditedCell, draft: Draft): Move | undefined {
  const { key, shiftKey, target } = event;
  if (event.ctrlKey || event.altKey || event.metaKey) return undefined;
  if (key === 'Tab') return shiftKey ? 'previous' : 'next';
  if (key === 'Enter' && target instanceof HTMLInputElement) return shiftKey ? 'up' : 'down';
  // As in a spreadsheet, the arrows leave a value that is being typed anew, and move the caret in one that was opened.
  const isOneLine = field.type !== 'text[]' && !draft.text.includes('\n');
  return typed !== undefined && isOneLine && !shiftKey ? ARROW_MOVES[key] : undefined;
}

/** As narrow as the value allows, so that the cells around it can be clicked. */
function widthFor({ field: { type }, typed }: EditedCell, { text }: Draft): number {
  if (type === 'text[]') return 340;
  if (type === 'jsonb' && typed === undefined) return 480;
  if (typed === undefined && (text === '' || type === 'boolean')) return 190;
  return Math.min(420, text.length * 8 + (type === 'date' || type.startsWith('timestamp') ? 60 : 36));
}

function hintFor({ type }: Field, zone: string): string {
  if (type === 'timestamptz') return `No offset means ${zoneLabel(zone)}`;
  return type === 'jsonb' ? 'Shift+Enter for a new line' : '';
}
