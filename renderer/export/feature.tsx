import { menuCommand } from '../session/commands';
import { showDialog } from '../session/dialogs';
import type { Feature } from '../session/features';
import { whenScopeIsKnown } from '../session/scope';
import { Button } from '../ui';
import { ExportDialog } from './ExportDialog';

function openExport(): Promise<void> {
  return whenScopeIsKnown(() => showDialog((table) => <ExportDialog table={table} />));
}

export const exportFeature: Feature = {
  tableCommands: () => [menuCommand('export', openExport)],
  Toolbar: () => <Button onPress={openExport}>Export</Button>,
};
