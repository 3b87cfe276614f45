import type { ReactNode } from 'react';
import { Tab, TabList, TabPanel, Tabs } from 'react-aria-components';
import { HistoryPanel } from '../history/HistoryPanel';
import { RecordPanel } from '../record/RecordPanel';
import { SummaryPanel } from '../search/SummaryPanel';
import { useMenuCommand } from '../session/commands';
import { type PanelTab, showPanel, togglePanel, useLayout } from '../session/layout';
import { usePreferences } from '../session/preferences';
import { useTables } from '../session/tables';
import { ErrorBoundary } from '../ui';
import { Drawer } from './Drawer';

const TABS: { id: PanelTab; label: string; Content: () => ReactNode }[] = [
  { id: 'summary', label: 'Summary', Content: SummaryPanel },
  { id: 'record', label: 'Record', Content: RecordPanel },
  { id: 'history', label: 'History', Content: HistoryPanel },
];

export function SidePanel(): ReactNode {
  const hasTable = useTables((state) => state.current !== null);
  const tab = usePreferences((state) => state.panelTab);
  const isOpen = usePreferences((state) => state.panelOpen);
  const narrow = useLayout((state) => state.narrow);
  useMenuCommand('toggle-panel', togglePanel);
  if (!hasTable || !(isOpen || narrow)) return null;
  return (
    <Drawer side="panel">
      <aside className="side-panel" aria-label="Side panel">
        <Tabs className="panel-tabs" selectedKey={tab} onSelectionChange={(key) => showPanel(key as PanelTab)}>
          <TabList className="segments" aria-label="Side panel">
            {TABS.map(({ id, label }) => (
              <Tab key={id} id={id} className="segment">
                {label}
              </Tab>
            ))}
          </TabList>
          {TABS.map(({ id, Content }) => (
            <TabPanel key={id} id={id} className="panel-body">
              <ErrorBoundary>
                <Content />
              </ErrorBoundary>
            </TabPanel>
          ))}
        </Tabs>
      </aside>
    </Drawer>
  );
}
