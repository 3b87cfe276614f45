import { Redo2, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Table } from '../../shared/tables';
import { menuCommand } from '../session/commands';
import type { Feature } from '../session/features';
import { IconButton, runAndReport } from '../ui';
import { HistoryPanel } from './HistoryPanel';
import { redo, undo, useReplayChoices } from './replay';

function ReplayButtons({ table }: { table: Table }): ReactNode {
  const choices = useReplayChoices();
  if (table.readOnlyReason !== null) return null;
  return (
    <span className="replay-buttons">
      <IconButton
        icon={Undo2}
        label="Undo"
        title={choices.undo ? `Undo: ${choices.undo}` : 'Nothing to undo'}
        isDisabled={!choices.undo}
        onPress={() => runAndReport(undo)}
      />
      <IconButton
        icon={Redo2}
        label="Redo"
        title={choices.redo ? `Redo: ${choices.redo}` : 'Nothing to redo'}
        isDisabled={!choices.redo}
        onPress={() => runAndReport(redo)}
      />
    </span>
  );
}

export const historyFeature: Feature = {
  // Undo needs no table on show: it also brings back the last one after that was deleted.
  commands: () => [menuCommand('undo', undo), menuCommand('redo', redo)],
  Toolbar: ReplayButtons,
  tabs: [{ id: 'history', label: 'History', Content: HistoryPanel }],
};
