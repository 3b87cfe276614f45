import { ChevronRight, History } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { HistoryEntry, HistoryState } from '../../shared/corrections';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { useZone } from '../session/preferences';
import { refOf, useTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button, classes, EmptyState, FailureNote, Spinner, useAction } from '../ui';
import { formatWhen } from '../ui/when';
import { ClearHistoryDialog } from './ClearHistoryDialog';
import { EntryChanges } from './EntryChanges';
import { replay } from './replay';
import './history.css';

const ENTRIES_AT_A_TIME = 50;

/** The side panel's History tab. */
export function HistoryPanel(): ReactNode {
  const table = useTables((state) => state.current);
  const [limit, setLimit] = useState(ENTRIES_AT_A_TIME);
  const [isClearing, setClearing] = useState(false);
  const { data, failure, reload } = useCall('history.list', table && { table: refOf(table), limit });
  if (failure) return <FailureNote failure={failure} onRetry={reload} />;
  if (!table || !data) return <Spinner />;
  if (data.total === 0) {
    return (
      <EmptyState icon={History} title="No changes yet">
        Each edit, fix and import is listed here, and can be undone.
      </EmptyState>
    );
  }
  return (
    <div className="history">
      <div className="row">
        <h2 className="section-title spacer">{plural(data.total, 'change')}</h2>
        {table.readOnlyReason === null && (
          <Button variant="link" onPress={() => setClearing(true)}>
            Clear…
          </Button>
        )}
      </div>
      <ol>
        {data.entries.map((entry) => (
          <Entry key={entry.id} table={table} history={data} entry={entry} />
        ))}
      </ol>
      {data.total > data.entries.length && (
        <Button variant="link" onPress={() => setLimit(limit + ENTRIES_AT_A_TIME)}>
          Show earlier changes
        </Button>
      )}
      {isClearing && <ClearHistoryDialog table={table} total={data.total} onClose={() => setClearing(false)} />}
    </div>
  );
}

interface EntryProps {
  table: Table;
  history: HistoryState;
  entry: HistoryEntry;
}

function Entry(props: EntryProps): ReactNode {
  const { table, entry } = props;
  const zone = useZone();
  const [isOpen, setOpen] = useState(false);
  const facts = [formatWhen(entry.at, zone), entry.user, entry.rowCount > 0 && plural(entry.rowCount, 'row')];
  return (
    <li className={classes('entry', entry.undone && 'undone')}>
      <button type="button" className="entry-head" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <ChevronRight size={14} aria-hidden />
        <span>
          <span className="description">{entry.description}</span>
          <span className="muted small">{[entry.undone && 'Undone', ...facts].filter(Boolean).join(' · ')}</span>
        </span>
      </button>
      {isOpen && (
        <div className="entry-body stack">
          <EntryChanges table={table} entry={entry.id} />
          {table.readOnlyReason === null && <ReplayButton {...props} />}
        </div>
      )}
    </li>
  );
}

/** History is one line, so an entry goes or comes back together with all between it and the present. */
function ReplayButton({ history, entry }: EntryProps): ReactNode {
  const { run, pending, failure } = useAction();
  const direction = entry.undone ? 'redo' : 'undo';
  const next = entry.undone ? history.toRedo : history.toUndo;
  const indexOf = (id: number | undefined): number => history.entries.findIndex((other) => other.id === id);
  const [verb, between] = entry.undone ? ['Redo', 'earlier'] : ['Undo', 'later'];
  const others = indexOf(next?.id) < 0 ? null : Math.abs(indexOf(entry.id) - indexOf(next?.id));
  const also = others === null ? `the ${between} changes` : plural(others, `${between} change`);
  return (
    <>
      <Button isPending={pending} onPress={() => run(() => replay(direction, { next: next?.id, through: entry.id }))}>
        {others === 0 ? `${verb} this` : `${verb} this and ${also}`}
      </Button>
      <FailureNote failure={failure} />
    </>
  );
}
