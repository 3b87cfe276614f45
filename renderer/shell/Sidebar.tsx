import type { ReactNode } from 'react';
import { ConnectionSwitcher } from '../connections/ConnectionSwitcher';
import { DeletedTables } from '../history/DeletedTables';
import { deleteTable } from '../history/replay';
import { chooseAndImport } from '../import/store';
import { SavedSearches } from '../search/SavedSearches';
import { useTables } from '../session/tables';
import { TableList } from '../tables/TableList';
import { ErrorBoundary, shortcut } from '../ui';

export function Sidebar(): ReactNode {
  const hasTable = useTables((state) => state.current !== null);
  return (
    <nav className="sidebar" aria-label="Databases and tables">
      <ConnectionSwitcher />
      <div className="sidebar-lists">
        <ErrorBoundary>
          <TableList onDelete={deleteTable} />
          {hasTable && <SavedSearches />}
          <DeletedTables />
        </ErrorBoundary>
      </div>
      <button type="button" className="drop-hint" onClick={() => chooseAndImport()}>
        Drop files anywhere or press {shortcut('O')}
      </button>
    </nav>
  );
}
