import { Layers } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { DialogTrigger } from 'react-aria-components';
import { type Failure, toFailure } from '../../shared/errors';
import type { Search } from '../../shared/rows';
import type { TableMatches } from '../../shared/search';
import { isSameTable } from '../../shared/tables';
import { formatCount } from '../../shared/wording';
import { call } from '../api';
import { showSearch, useSearch } from '../session/search';
import { openTable, useTables } from '../session/tables';
import { Button, FailureNote, Popover, Spinner } from '../ui';

/** The tables arrive one by one, since a server may have many. */
function useMatches(search: Search): { tables: TableMatches[]; done: boolean; failure?: Failure } {
  const [state, setState] = useState<ReturnType<typeof useMatches>>({ tables: [], done: false });
  useEffect(() => {
    const stop = new AbortController();
    const show = (next: typeof state): void => void (stop.signal.aborted || setState(next));
    call(
      'search.everywhere',
      { search },
      { signal: stop.signal, onProgress: (tables) => show({ tables, done: false }) },
    )
      .then((tables) => show({ tables, done: true }))
      .catch((error) => show({ tables: [], done: true, failure: toFailure(error) }));
    return () => stop.abort();
  }, [search]);
  return state;
}

function MatchList({ onOpened }: { onOpened: () => void }): ReactNode {
  const search = useSearch((state) => state.search);
  const current = useTables((state) => state.current);
  const { tables, done, failure } = useMatches(search);
  async function open({ table }: TableMatches): Promise<void> {
    onOpened();
    await openTable(table);
    showSearch(search);
  }
  return (
    <div>
      <h2 className="section-title">Matches in each table</h2>
      <FailureNote failure={failure} />
      {tables
        .toSorted((a, b) => (b.count ?? -1) - (a.count ?? -1))
        .map((matches) => (
          <button
            key={matches.label}
            type="button"
            className="list-item"
            aria-current={isSameTable(matches.table, current)}
            title={matches.obstacle ?? undefined}
            onClick={() => open(matches)}
          >
            <span className="truncate spacer">{matches.label}</span>{' '}
            <span className="muted numeric">
              {matches.count === null ? 'does not apply' : formatCount(matches.count)}
            </span>
          </button>
        ))}
      {!done && <Spinner label="Counting" />}
    </div>
  );
}

export function AllTables(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <DialogTrigger isOpen={isOpen} onOpenChange={setOpen}>
      <Button icon={Layers} aria-label="All tables" title="Count the matches in all tables" className="all-tables">
        <span>All tables</span>
      </Button>
      <Popover label="Matches in each table" placement="bottom end" className="search-popover">
        <MatchList onOpened={() => setOpen(false)} />
      </Popover>
    </DialogTrigger>
  );
}
