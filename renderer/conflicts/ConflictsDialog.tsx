import { CircleCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Conflict, ConflictSide } from '../../shared/originals';
import type { Table } from '../../shared/tables';
import { formatCount, plural } from '../../shared/wording';
import { call } from '../api';
import { ConflictTable } from '../cells/ConflictTable';
import { closeDialog } from '../session/dialogs';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { recorded } from '../session/writes';
import { Button, Dialog, EmptyState, FailureNote, Spinner, useActionQueue } from '../ui';

const MOST_LISTED = 200;

function nameOf({ row, field }: Conflict): string {
  return JSON.stringify([row, field]);
}

export function ConflictsDialog({ table }: { table: Table }): ReactNode {
  const ref = refOf(table);
  const list = useCall('conflicts.list', { table: ref, limit: MOST_LISTED });
  const total = useCall('conflicts.count', { table: ref }).data ?? 0;
  // A conflict leaves the list at the key press, and the writes follow in order, so fast keys are never lost.
  const [settling, setSettling] = useState<readonly string[]>([]);
  const writes = useActionQueue();

  function settle(side: ConflictSide, conflict?: Conflict): void {
    const names = (conflict ? [conflict] : (list.data ?? [])).map(nameOf);
    const cells = conflict && [{ row: conflict.row, field: conflict.field }];
    setSettling((before) => [...before, ...names]);
    writes.add(conflict ? nameOf(conflict) : 'all', () =>
      recorded(call('conflicts.settle', { table: ref, side, cells })).catch((error: unknown) => {
        setSettling((before) => before.filter((name) => !names.includes(name)));
        throw error;
      }),
    );
  }

  const conflicts = list.data?.filter((conflict) => !settling.includes(nameOf(conflict)));
  const isDone = conflicts?.length === 0 && total <= (list.data?.length ?? 0);
  const isLocked = table.readOnlyReason !== null;
  const footer = (
    <>
      {!isDone && (
        <>
          <Button isDisabled={isLocked} onPress={() => settle('mine')}>
            Keep all mine
          </Button>
          <Button isDisabled={isLocked} onPress={() => settle('file')}>
            Take all from the file
          </Button>
        </>
      )}
      {total > MOST_LISTED && <span className="muted">The first {formatCount(MOST_LISTED)} are listed.</span>}
      <span className="spacer" />
      <Button key={String(isDone)} variant={isDone ? 'primary' : 'plain'} autoFocus={isDone} onPress={closeDialog}>
        {isDone ? 'Done' : 'Close'}
      </Button>
    </>
  );
  return (
    <Dialog
      size={isDone ? 'small' : 'large'}
      title={isDone || total === 0 ? 'Conflicts' : plural(total, 'conflict')}
      subtitle={
        !isDone && 'You corrected these cells, and a later file changed them too. Your value stays until you decide.'
      }
      onClose={closeDialog}
      footer={footer}
    >
      <FailureNote failure={writes.failure ?? list.failure} onRetry={list.failure ? list.reload : undefined} />
      {!conflicts && !list.failure && <Spinner label="Loading the conflicts" />}
      {isDone && (
        <EmptyState icon={CircleCheck} title="No conflicts">
          Your corrections and the latest file do not disagree anywhere.
        </EmptyState>
      )}
      {conflicts && conflicts.length > 0 && (
        <ConflictTable
          conflicts={conflicts}
          isDisabled={isLocked}
          autoFocus
          onChoose={(conflict, side) => settle(side, conflict)}
        />
      )}
    </Dialog>
  );
}
