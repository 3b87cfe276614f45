import { type ReactNode, useState } from 'react';
import type { Cell, Field, Table } from '../../../shared/tables';
import { BLANK_DRAFT, cellOf, type Draft } from '../../cells/draft';
import { ValueEditor } from '../../cells/ValueEditor';
import { closeDialog } from '../../session/dialogs';
import { useZone } from '../../session/preferences';
import { FormDialog } from '../../ui';

interface NewRowProps {
  table: Table;
  fields: Field[];
  onAdd: (values: { field: string; value: Cell }[]) => Promise<void>;
}

/** Asks for the values without which someone else's table takes no row. */
export function NewRowDialog({ table, fields, onAdd }: NewRowProps): ReactNode {
  const zone = useZone();
  const [drafts, setDrafts] = useState(new Map<string, Draft>());
  async function add(): Promise<void> {
    const values = fields.map((field) => ({
      field: field.name,
      value: cellOf(field, drafts.get(field.name) ?? BLANK_DRAFT, zone),
    }));
    await onAdd(values);
  }
  return (
    <FormDialog
      title="Add a row"
      subtitle={`${table.label} takes no row without these values.`}
      verb="Add row"
      onSubmit={add}
      onClose={closeDialog}
    >
      {fields.map((field, index) => (
        <ValueEditor
          key={field.name}
          field={field}
          label={field.name}
          takeFocus={index === 0 ? 'end' : undefined}
          draft={drafts.get(field.name) ?? BLANK_DRAFT}
          onChange={(draft) => setDrafts(new Map(drafts).set(field.name, draft))}
        />
      ))}
    </FormDialog>
  );
}
