import { type ReactNode, useState } from 'react';
import { useMenuCommand } from '../session/commands';
import { useTables } from '../session/tables';
import { Button } from '../ui';
import { ExportDialog } from './ExportDialog';

/** The toolbar's Export button, with its dialog. */
export function ExportButton(): ReactNode {
  const table = useTables((state) => state.current);
  const [isOpen, setOpen] = useState(false);
  useMenuCommand('export', () => setOpen(true));
  if (!table) return null;
  return (
    <>
      <Button onPress={() => setOpen(true)}>Export</Button>
      {isOpen && <ExportDialog table={table} onClose={() => setOpen(false)} />}
    </>
  );
}
