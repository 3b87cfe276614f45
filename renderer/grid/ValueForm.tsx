import { type FormEvent, type KeyboardEvent, type ReactNode, useRef } from 'react';
import type { FieldType } from '../../shared/tables';
import { useZone } from '../desktop/preferences';
import { ValueEditor } from '../editors/ValueEditor';
import { Button } from '../ui';
import { zoneLabel } from './display';
import { closeEditor, type Edit, isOpen } from './editing';
import { Floating } from './Floating';
import { replayKeys } from './type-ahead';
import { useCellDraft } from './useCellDraft';

const WIDTHS: Partial<Record<FieldType, number>> = { text: 320, 'text[]': 340, jsonb: 420, timestamptz: 320 };

/** The editor that lies over an ordinary cell. */
export function ValueForm({ edit }: { edit: Edit }): ReactNode {
  const { field, place } = edit;
  const { editor, isChanged, pending, read, write, attempt, leave } = useCellDraft(edit);
  const zone = useZone();
  const heldKeys = useRef<string[]>(null);
  const save = async (): Promise<void> => (isChanged ? write(read()) : undefined);
  function submit(event: FormEvent): void {
    event.preventDefault();
    void attempt(async () => {
      const keys: string[] = [];
      heldKeys.current = keys;
      await save().finally(() => {
        heldKeys.current = null;
      });
      if (!isOpen(edit)) return;
      closeEditor();
      replayKeys(place, keys);
    });
  }
  function holdKey(event: KeyboardEvent): void {
    if (!heldKeys.current || event.key === 'Escape' || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    heldKeys.current.push(event.key);
  }
  return (
    <Floating
      label={`Edit ${field.name}`}
      place={place}
      beside={false}
      width={WIDTHS[field.type] ?? 230}
      onEscape={closeEditor}
      onLeave={() => leave(save)}
    >
      <form className="value-form" onSubmit={submit} onKeyDownCapture={holdKey}>
        <ValueEditor field={field} label={field.name} hideLabel {...editor} />
        <div className="row small">
          <span className="spacer truncate muted">{hintFor(field.type, zone)}</span>
          <Button variant="quiet" onPress={() => closeEditor()}>
            Cancel
          </Button>
          <Button variant="primary" type="submit">
            Save {pending ? <span className="spinner" /> : <span aria-hidden>↵</span>}
          </Button>
        </div>
      </form>
    </Floating>
  );
}

function hintFor(type: FieldType, zone: string): string {
  if (type === 'timestamptz') return `No offset means ${zoneLabel(zone)}`;
  return type === 'text' || type === 'jsonb' ? 'Shift+Enter for a new line' : '';
}
