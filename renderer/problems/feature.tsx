import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { showDialog } from '../session/dialogs';
import type { Feature } from '../session/features';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button } from '../ui';
import { ProblemsDialog } from './ProblemsDialog';
import './problems.css';

function showProblems(): void {
  showDialog((table) => <ProblemsDialog table={table} />);
}

function ProblemsButton({ table }: { table: Table }): ReactNode {
  const counts = useCall('problems.count', { table: refOf(table) }).data ?? [];
  const problems = counts.reduce((sum, { count }) => sum + count, 0);
  if (problems === 0) return null;
  return (
    <Button variant="warning" icon={TriangleAlert} onPress={showProblems}>
      {plural(problems, 'problem')}
    </Button>
  );
}

export const problemsFeature: Feature = {
  tableCommands: () => [{ id: 'problems', label: 'Show the problems…', run: showProblems }],
  Toolbar: ProblemsButton,
};
