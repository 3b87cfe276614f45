import type { ReactNode } from 'react';
import { ConnectionBanner } from '../connections/ConnectionBanner';
import { ErrorBoundary, Toasts } from '../ui';
import { Overlays } from './Contributions';
import { Drawer } from './Drawer';
import { Sidebar } from './Sidebar';
import { SidePanel } from './SidePanel';
import { Workbench } from './Workbench';
import './shell.css';

export function App(): ReactNode {
  return (
    <ErrorBoundary>
      <div className="app">
        <Drawer side="sidebar">
          <Sidebar />
        </Drawer>
        <main className="workbench">
          <ConnectionBanner />
          <ErrorBoundary>
            <Workbench />
          </ErrorBoundary>
        </main>
        <SidePanel />
      </div>
      <Overlays />
      <Toasts />
    </ErrorBoundary>
  );
}
