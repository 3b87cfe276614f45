import type { ReactNode } from 'react';
import { Tab, TabList, TabPanel, Tabs } from 'react-aria-components';
import { contributed } from '../session/features';
import { showPanel, useLayout } from '../session/layout';
import { usePreferences } from '../session/preferences';
import { useTables } from '../session/tables';
import { ErrorBoundary } from '../ui';
import { Drawer } from './Drawer';

export function SidePanel(): ReactNode {
  const table = useTables((state) => state.current);
  const chosen = usePreferences((state) => state.panelTab);
  const isOpen = usePreferences((state) => state.panelOpen);
  const narrow = useLayout((state) => state.narrow);
  if (!table || !(isOpen || narrow)) return null;
  const tabs = contributed('tabs').flat();
  const tab = (tabs.find(({ id }) => id === chosen) ?? tabs[0])?.id;
  return (
    <Drawer side="panel">
      <aside className="side-panel" aria-label="Side panel">
        <Tabs className="panel-tabs" selectedKey={tab} onSelectionChange={(key) => showPanel(String(key))}>
          <TabList className="segments" aria-label="Side panel">
            {tabs.map(({ id, label }) => (
              <Tab key={id} id={id} className="segment">
                {label}
              </Tab>
            ))}
          </TabList>
          {tabs.map(({ id, Content }) => (
            <TabPanel key={id} id={id} className="panel-body">
              <ErrorBoundary>
                <Content table={table} />
              </ErrorBoundary>
            </TabPanel>
          ))}
        </Tabs>
      </aside>
    </Drawer>
  );
}
