import { type ReactNode, useState } from 'react';
import type { TableSummary } from '../../shared/tables';
import { renameTable } from '../corrections/actions';
import { Button, Dialog, TextField, useAction } from '../ui';

export function RenameDialog({ table, onClose }: { table: TableSummary; onClose: () => void }): ReactNode {
  const [name, setName] = useState(table.name);
  const { run, pending, failure } = useAction();
  const footer = (
    <>
      <Button onPress={onClose}>Cancel</Button>
      <Button variant="primary" type="submit" isPending={pending}>
        Rename
      </Button>
    </>
  );
  return (
    <Dialog
      title={`Rename ${table.label}`}
      footer={footer}
      onClose={onClose}
      onSubmit={() => run(() => renameTable(table, name).then(onClose))}
    >
      <TextField
        label="New name"
        autoFocus
        value={name}
        error={failure && `${failure.message} ${failure.remedy}`}
        onChange={setName}
        onFocus={({ target }) => target.select()}
      />
    </Dialog>
  );
}
