import type { FormEvent, ReactNode } from 'react';
import type { FieldType } from '../../../shared/tables';
import { zoneLabel } from '../../cells/display';
import { ValueEditor } from '../../cells/ValueEditor';
import { useZone } from '../../session/preferences';
import { Button } from '../../ui';
import { Floating } from './Floating';
import { closeEditor, type EditedCell, isOpen } from './open-editor';
import { replayKeys, useHeldKeys } from './type-ahead';
import { useCellDraft } from './useCellDraft';

const WIDTHS: Partial<Record<FieldType, number>> = { text: 320, 'text[]': 340, jsonb: 420, timestamptz: 320 };

/** The editor that lies over an ordinary cell. */
export function ValueForm({ edit }: { edit: EditedCell }): ReactNode {
  const { field, position } = edit;
  const { editor, isChanged, pending, read, write, attempt, leave } = useCellDraft(edit);
  const zone = useZone();
  const { form, holdingKeys } = useHeldKeys(edit);
  const save = async (): Promise<void> => (isChanged ? write(read()) : undefined);
  function submit(event: FormEvent): void {
    event.preventDefault();
    void attempt(() => holdingKeys(saveAndGoOn));
  }

  async function saveAndGoOn(keys: string[]): Promise<void> {
    await save();
    if (!isOpen(edit)) return;
    closeEditor();
    replayKeys(position, keys);
  }

  return (
    <Floating
      label={`Edit ${field.name}`}
      position={position}
      beside={false}
      width={WIDTHS[field.type] ?? 230}
      onEscape={closeEditor}
      onLeave={() => leave(save)}
    >
      <form className="value-form" onSubmit={submit} {...form}>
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
