import { type ReactNode, useState } from 'react';
import type { TableSummary } from '../../shared/tables';
import { call } from '../api';
import { copyColumns } from '../session/columns';
import { openTable, refOf } from '../session/tables';
import { FormDialog, TextField } from '../ui';

export function RenameDialog({ table, onClose }: { table: TableSummary; onClose: () => void }): ReactNode {
  const [name, setName] = useState(table.name);

  async function rename(): Promise<void> {
    const renamed = await call('tables.rename', { table: refOf(table), name });
    copyColumns(table, { label: table.label.slice(0, -table.name.length) + renamed.name });
    await openTable(renamed);
    onClose();
  }

  return (
    <FormDialog title={`Rename ${table.label}`} verb="Rename" onSubmit={rename} onClose={onClose}>
      <TextField label="New name" autoFocus value={name} onChange={setName} onFocus={({ target }) => target.select()} />
    </FormDialog>
  );
}
