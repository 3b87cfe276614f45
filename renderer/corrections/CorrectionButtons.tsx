import { ChevronDown, Redo2, TriangleAlert, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { redo, undo } from '../history/replay';
import { useReplayChoices } from '../history/useReplayChoices';
import { openBulkFix, openProblems, openTagCleaner } from '../session/dialogs';
import { FIX_KINDS, FIX_TITLES, suitsFix, tagFields } from '../session/fix-kinds';
import { refOf, useTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button, IconButton, Menu, type MenuEntry, showFailure } from '../ui';

function fixEntries(table: Table): MenuEntry[] {
  const fixes = FIX_KINDS.map((kind) => ({
    label: `${FIX_TITLES[kind]}…`,
    isDisabled: !table.fields.some((field) => suitsFix(kind, table, field)),
    onAction: () => openBulkFix(kind),
  }));
  const isDisabled = tagFields(table).length === 0;
  return [...fixes, 'separator', { label: 'Clean tags…', isDisabled, onAction: () => openTagCleaner() }];
}

/** The toolbar's buttons for problems, fixes and undo. */
export function CorrectionButtons(): ReactNode {
  const table = useTables((state) => state.current);
  const counts = useCall('problems.count', table && { table: refOf(table) }).data ?? [];
  const choices = useReplayChoices();
  if (!table) return null;
  const problems = counts.reduce((sum, { count }) => sum + count, 0);
  return (
    <>
      {problems > 0 && (
        <Button variant="warning" icon={TriangleAlert} onPress={openProblems}>
          {plural(problems, 'problem')}
        </Button>
      )}
      {table.readOnlyReason === null && (
        <>
          <Menu entries={fixEntries(table)}>
            <Button>
              Fix <ChevronDown size={14} aria-hidden />
            </Button>
          </Menu>
          <span className="replay-buttons">
            <IconButton
              icon={Undo2}
              label="Undo"
              title={choices.undo ? `Undo: ${choices.undo}` : 'Nothing to undo'}
              isDisabled={!choices.undo}
              onPress={() => undo().catch(showFailure)}
            />
            <IconButton
              icon={Redo2}
              label="Redo"
              title={choices.redo ? `Redo: ${choices.redo}` : 'Nothing to redo'}
              isDisabled={!choices.redo}
              onPress={() => redo().catch(showFailure)}
            />
          </span>
        </>
      )}
    </>
  );
}
