import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SavedSearch } from '../../shared/search';
import type { TableRef } from '../../shared/tables';
import { quoted } from '../../shared/wording';
import { call } from '../api';
import { setDrawer } from '../session/layout';
import { showSearch, useSearch } from '../session/search';
import { refOf, refreshTables, useTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { IconButton, showFailure, showNotice } from '../ui';
import { isEqual } from '../ui/equal';

async function forget(table: TableRef, saved: SavedSearch): Promise<void> {
  await call('search.forget', { table, name: saved.name });
  const onAction = (): Promise<void> => call('search.save', { table, ...saved }).then(refreshTables);
  showNotice(`Removed the saved search ${quoted(saved.name)}.`, { label: 'Undo', onAction });
  await refreshTables();
}

function show({ search }: SavedSearch): void {
  setDrawer(null);
  showSearch(search);
}

/** The current table's saved searches, in the sidebar. */
export function SavedSearches(): ReactNode {
  const table = useTables((state) => state.current);
  const { query, inText } = useSearch((state) => state.search);
  const { data } = useCall('search.saved', table && { table: refOf(table) });
  if (!table || !data?.length) return null;
  return (
    <section aria-label="Saved searches">
      <h2 className="section-title">Saved searches</h2>
      <ul>
        {data.map((saved) => (
          <li key={saved.name} className="with-aside">
            <button
              type="button"
              className="list-item"
              title={saved.search.query}
              aria-current={saved.search.query === query && isEqual(saved.search.inText, inText)}
              onClick={() => show(saved)}
            >
              <span className="truncate">{saved.name}</span>
            </button>
            <IconButton
              icon={X}
              label={`Remove ${saved.name}`}
              onPress={() => forget(refOf(table), saved).catch(showFailure)}
            />
          </li>
        ))}
      </ul>
    </section>
  );
}
