import type { ReactNode } from 'react';
import type { Table } from '../../shared/tables';
import { useDialog } from '../session/dialogs';
import { contributed } from '../session/features';
import { useTables } from '../session/tables';
import { ErrorBoundary } from '../ui';

/** What the features put in one place of the window. A bug in one of them leaves the others standing. */
export function Contributions({ to, table }: { to: 'Toolbar' | 'UnderGrid'; table: Table }): ReactNode {
  return [...contributed(to).entries()].map(([place, Part]) => (
    <ErrorBoundary key={place}>
      <Part table={table} />
    </ErrorBoundary>
  ));
}

/** The open dialog, and whatever else the features lay over the window. */
export function Overlays(): ReactNode {
  const table = useTables((state) => state.current);
  const { render, opened } = useDialog();
  return (
    <>
      {table && render && <ErrorBoundary key={opened}>{render(table)}</ErrorBoundary>}
      {[...contributed('Overlay').entries()].map(([place, Overlay]) => (
        <Overlay key={place} />
      ))}
    </>
  );
}
