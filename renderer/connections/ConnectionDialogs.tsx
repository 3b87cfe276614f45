import { type ReactNode, useEffect } from 'react';
import { followConnections, useConnections } from '../session/connections';
import { Button, Dialog } from '../ui';
import { ConnectionsDialog } from './ConnectionsDialog';
import { CopyTableDialog } from './CopyTableDialog';
import { closeDialog, useOpenDialog } from './dialogs';
import { RestoreDialog } from './RestoreDialog';
import { TransferNote } from './transfer';

/** Follows the connection, and shows whichever dialog is open. */
export function ConnectionDialogs(): ReactNode {
  const { state } = useConnections();
  const { dialog } = useOpenDialog();
  useEffect(followConnections, []);
  if (!dialog || !state) return null;
  switch (dialog.kind) {
    case 'connections':
      return <ConnectionsDialog state={state} firstId={dialog.id} />;
    case 'copy':
      return <CopyTableDialog connections={state.connections} />;
    case 'restore':
      return <RestoreDialog plan={dialog.plan} />;
    case 'backing-up':
      return (
        <Dialog title="Backing up" onClose={dialog.cancel} footer={<Button onPress={dialog.cancel}>Cancel</Button>}>
          <TransferNote progress={dialog.progress} />
        </Dialog>
      );
    case 'report': {
      const done = (
        <Button variant="primary" autoFocus onPress={closeDialog}>
          Done
        </Button>
      );
      return (
        <Dialog title={dialog.title} onClose={closeDialog} footer={done} className="breaks-anywhere">
          {dialog.lines.map((line) => (
            <p key={line}>{line}</p>
          ))}
        </Dialog>
      );
    }
  }
}
