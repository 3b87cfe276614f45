import { PanelLeft, PanelRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { setDrawer, togglePanel, useLayout } from '../session/layout';
import { useTotalRows } from '../session/tables';
import { IconButton, shortcut } from '../ui';
import { Contributions } from './Contributions';

export function Toolbar({ table }: { table: Table }): ReactNode {
  const total = useTotalRows();
  return (
    <div className="toolbar">
      <SidebarButton />
      <div className="toolbar-title">
        <h1 className="truncate" title={table.label}>
          {table.label}
        </h1>
        <span className="table-facts muted">
          {total && <span>{total}</span>}
          <span>
            {total && ' · '}
            {plural(table.fields.length, 'field')}
          </span>
        </span>
      </div>
      <Contributions to="Toolbar" table={table} />
      <IconButton
        icon={PanelRight}
        label="Show or hide the side panel"
        title={`Show or hide the side panel (${shortcut('B')})`}
        onPress={togglePanel}
      />
    </div>
  );
}

/** Only a narrow window has it. */
export function SidebarButton(): ReactNode {
  const narrow = useLayout((state) => state.narrow);
  return narrow && <IconButton icon={PanelLeft} label="Show the tables" onPress={() => setDrawer('sidebar')} />;
}
