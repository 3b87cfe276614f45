import { Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { DeletedTable } from '../../shared/corrections';
import { formatBytes, formatCount } from '../../shared/wording';
import { call } from '../api';
import { useZone } from '../session/preferences';
import { useTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { recorded } from '../session/writes';
import { Button, Dialog, FailureNote, FormDialog, useAction } from '../ui';
import { formatWhen } from '../ui/when';
import { restoreTable } from './replay';

/** The sidebar's way back to tables that were deleted or whose import was undone. */
export function DeletedTables(): ReactNode {
  const isReady = useTables((state) => state.ready);
  const tables = useCall('deleted.list', isReady ? {} : null).data ?? [];
  const [isOpen, setOpen] = useState(false);
  if (isOpen && tables.length === 0) setOpen(false);
  if (tables.length === 0) return null;
  return (
    <div>
      <button type="button" className="list-item muted" onClick={() => setOpen(true)}>
        <Trash2 size={14} aria-hidden />
        <span className="spacer truncate">Deleted tables</span>
        <span className="numeric">{formatCount(tables.length)}</span>
      </button>
      {isOpen && <DeletedTablesDialog tables={tables} onClose={() => setOpen(false)} />}
    </div>
  );
}

function DeletedTablesDialog({ tables, onClose }: { tables: DeletedTable[]; onClose: () => void }): ReactNode {
  const zone = useZone();
  const { run, failure } = useAction();
  const [doomed, setDoomed] = useState<DeletedTable | null>(null);
  return (
    <Dialog
      title="Deleted tables"
      subtitle="A table that was deleted, or whose import was undone, is kept whole until you delete it for good."
      size="medium"
      onClose={onClose}
      footer={<Button onPress={onClose}>Close</Button>}
    >
      <FailureNote failure={failure} />
      <ul>
        {tables.map((table) => (
          <li key={table.id} className="deleted-table row">
            <strong className="truncate">{table.name}</strong>
            <span className="muted spacer">
              {formatWhen(table.at, zone)} · {formatBytes(table.bytes)}
            </span>
            <Button onPress={() => run(() => restoreTable(table.id).then(onClose))}>Bring back</Button>
            <Button onPress={() => setDoomed(table)}>Delete for good…</Button>
          </li>
        ))}
      </ul>
      {doomed && (
        <FormDialog
          title={`Delete ${doomed.name} for good?`}
          verb="Delete for good"
          isDanger
          onSubmit={() => recorded(call('deleted.drop', { id: doomed.id })).then(() => setDoomed(null))}
          onClose={() => setDoomed(null)}
        >
          <p>Its rows, its problems and its history go, and this cannot be undone.</p>
        </FormDialog>
      )}
    </Dialog>
  );
}
