import { GitCompareArrows } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { showDialog } from '../session/dialogs';
import type { Feature } from '../session/features';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button } from '../ui';
import { ConflictsDialog } from './ConflictsDialog';

function showConflicts(): void {
  showDialog((table) => <ConflictsDialog table={table} />);
}

function ConflictsButton({ table }: { table: Table }): ReactNode {
  const conflicts = useCall('conflicts.count', { table: refOf(table) }).data ?? 0;
  if (conflicts === 0) return null;
  return (
    <Button variant="warning" icon={GitCompareArrows} onPress={showConflicts}>
      {plural(conflicts, 'conflict')}
    </Button>
  );
}

export const conflictsFeature: Feature = {
  tableCommands: () => [{ id: 'conflicts', label: 'Settle the conflicts…', run: showConflicts }],
  Toolbar: ConflictsButton,
};
