import { menuCommand } from '../session/commands';
import { showDialog } from '../session/dialogs';
import type { Feature } from '../session/features';
import { Button } from '../ui';
import { ExportDialog } from './ExportDialog';

function openExport(): void {
  showDialog((table) => <ExportDialog table={table} />);
}

export const exportFeature: Feature = {
  tableCommands: () => [menuCommand('export', openExport)],
  Toolbar: () => <Button onPress={openExport}>Export</Button>,
};
