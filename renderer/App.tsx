import type { ReactNode } from 'react';
import { ConnectionBanner } from './connections/ConnectionBanner';
import { CorrectionDialogs } from './corrections/CorrectionDialogs';
import { DesktopDialogs } from './desktop/DesktopDialogs';
import { ImportFlow } from './import/ImportFlow';
import { Drawer } from './shell/Drawer';
import { Sidebar } from './shell/Sidebar';
import { SidePanel } from './shell/SidePanel';
import { Workbench } from './shell/Workbench';
import { ErrorBoundary, Toasts } from './ui';
import './shell/shell.css';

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
      <ImportFlow />
      <CorrectionDialogs />
      <DesktopDialogs />
      <Toasts />
    </ErrorBoundary>
  );
}
