import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Table } from '../../shared/tables';
import { breakdownFeature } from '../breakdown/feature';
import { columnsFeature } from '../columns/feature';
import { conflictsFeature } from '../conflicts/feature';
import { connectionsFeature } from '../connections/feature';
import { correctionsFeature } from '../corrections/feature';
import { desktopFeature } from '../desktop/feature';
import { exportFeature } from '../export/feature';
import { gridFeature } from '../grid/feature';
import { historyFeature } from '../history/feature';
import { importFeature } from '../import/feature';
import { operationsFeature } from '../operations/feature';
import { paletteFeature } from '../palette/feature';
import { problemsFeature } from '../problems/feature';
import { recordFeature } from '../record/feature';
import { rulesFeature } from '../rules/feature';
import { searchFeature } from '../search/feature';
import { selectionFeature } from '../selection/feature';
import { entriesOfMenu, menuCommand } from '../session/commands';
import type { Feature } from '../session/features';
import { togglePanel } from '../session/layout';
import { Button, Menu } from '../ui';

function FixMenu({ table }: { table: Table }): ReactNode {
  if (table.readOnlyReason !== null) return null;
  return (
    <Menu entries={() => entriesOfMenu('fix')}>
      <Button>
        Fix <ChevronDown size={14} aria-hidden />
      </Button>
    </Menu>
  );
}

const shellFeature: Feature = {
  tableCommands: () => [menuCommand('toggle-panel', togglePanel)],
  Toolbar: FixMenu,
};

/** Toolbar items, tabs and menu entries come in this order. */
export const FEATURES: readonly Feature[] = [
  conflictsFeature,
  problemsFeature,
  gridFeature,
  columnsFeature,
  selectionFeature,
  searchFeature,
  breakdownFeature,
  shellFeature,
  operationsFeature,
  correctionsFeature,
  recordFeature,
  historyFeature,
  rulesFeature,
  exportFeature,
  importFeature,
  connectionsFeature,
  paletteFeature,
  desktopFeature,
];
