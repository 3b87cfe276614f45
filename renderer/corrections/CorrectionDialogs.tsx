import type { ReactNode } from 'react';
import { FixDialog } from '../fixes/FixDialog';
import { TagCleaner } from '../fixes/TagCleaner';
import { redo, undo } from '../history/replay';
import { ProblemsDialog } from '../problems/ProblemsDialog';
import { useMenuCommand } from '../session/commands';
import { useCorrections } from '../session/dialogs';
import { useTables } from '../session/tables';
import { showFailure } from '../ui';
import { ConflictDialog } from './ConflictDialog';
import { NewRowDialog } from './NewRowDialog';
import './corrections.css';

/** The dialogs of bulk fixes, tag cleaning, problems and conflicts, and the keys for undo and redo. Mounted once. */
export function CorrectionDialogs(): ReactNode {
  const table = useTables((state) => state.current);
  const { dialog, standoff } = useCorrections();
  useMenuCommand('undo', () => undo().catch(showFailure));
  useMenuCommand('redo', () => redo().catch(showFailure));
  return (
    <>
      {table && dialog?.name === 'fix' && <FixDialog table={table} kind={dialog.kind} field={dialog.field} />}
      {table && dialog?.name === 'tags' && <TagCleaner table={table} field={dialog.field} />}
      {table && dialog?.name === 'problems' && <ProblemsDialog table={table} />}
      {table && dialog?.name === 'new-row' && <NewRowDialog table={table} onDone={dialog.done} />}
      {standoff && <ConflictDialog table={table} standoff={standoff} />}
    </>
  );
}
