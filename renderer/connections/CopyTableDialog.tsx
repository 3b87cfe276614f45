import { type ReactNode, useState } from 'react';
import type { Connection } from '../../shared/calls/connections';
import { plural } from '../../shared/wording';
import { call } from '../api';
import { switchTo } from '../session/connections';
import { setPreferences } from '../session/preferences';
import { useTables } from '../session/tables';
import { Button, Dialog, FailureNote, Select, showNotice, TextField } from '../ui';
import { closeDialog, openDialog } from './dialogs';
import { TransferNote, useTransfer } from './transfer';

const TITLE = 'Copy a table to a server';

export function CopyTableDialog({ connections }: { connections: Connection[] }): ReactNode {
  const { tables: all, current } = useTables();
  const tables = all.filter(({ own }) => own);
  const servers = connections.filter(({ address, readOnly }) => address && !readOnly);
  const [label, setLabel] = useState(current?.own ? current.label : undefined);
  const [serverId, setServerId] = useState<string>();
  const [name, setName] = useState<string>();
  const { start, cancel, progress, failure } = useTransfer();
  const table = tables.find((each) => each.label === label) ?? tables[0];
  const server = servers.find(({ id }) => id === serverId) ?? servers[0];
  if (!table || !server) return <NoServer />;

  const request = { table: table.label, connection: server.id, name: (name ?? table.name).trim() || table.name };
  const copy = (): void =>
    start(async (options) => {
      const result = await call('backup.copyTable', request, options);
      const open = (): Promise<void> => {
        setPreferences({ lastTable: result.table });
        return switchTo(server.id);
      };
      closeDialog();
      showNotice(`Copied ${plural(result.rows, 'row')} to ${server.name}.`, { label: 'Open it there', onAction: open });
    });
  const busy = progress !== null;
  const footer = (
    <>
      <Button onPress={cancel}>Cancel</Button>
      <Button type="submit" variant="primary" isPending={busy}>
        Copy
      </Button>
    </>
  );
  return (
    <Dialog
      title={TITLE}
      subtitle="Its open problems and saved searches go with it. The table and its history also stay here."
      onClose={cancel}
      onSubmit={copy}
      footer={footer}
    >
      <Select
        label="Table"
        options={tables.map((each) => ({ value: each.label, label: each.label }))}
        value={table.label}
        onChange={setLabel}
        isDisabled={busy}
      />
      <Select
        label="To"
        options={servers.map((each) => ({ value: each.id, label: each.name }))}
        value={server.id}
        onChange={setServerId}
        isDisabled={busy}
      />
      <TextField label="Name there" value={name ?? table.name} onChange={setName} isReadOnly={busy} autoFocus />
      <TransferNote progress={progress} />
      <FailureNote failure={failure} />
    </Dialog>
  );
}

function NoServer(): ReactNode {
  const footer = (
    <>
      <Button onPress={closeDialog}>Cancel</Button>
      <Button variant="primary" autoFocus onPress={() => openDialog({ kind: 'connections', id: null })}>
        Add a connection
      </Button>
    </>
  );
  return (
    <Dialog title={TITLE} onClose={closeDialog} footer={footer}>
      <p>There is no saved connection that allows changes yet.</p>
    </Dialog>
  );
}
