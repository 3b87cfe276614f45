import { Lock, Plus, Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Table } from '../../shared/tables';
import { formatCount, plural } from '../../shared/wording';
import { LastChange } from '../history/LastChange';
import { runCommand } from '../session/commands';
import { useGrid } from '../session/grid';
import { searchAgain, useResults } from '../session/results';
import { useTables, useTotalRows } from '../session/tables';
import { Button, IconButton, shortcut } from '../ui';
import { ZonePicker } from './ZonePicker';
import './status-bar.css';

export function StatusBar(): ReactNode {
  const table = useTables((state) => state.current);
  return (
    <div className="status-bar" data-idle={table ? undefined : true}>
      {table && <ResultCount />}
      <KeptRows />
      {table && <RowTools table={table} />}
      <span className="spacer" />
      <LastChange />
      {table?.fields.some(({ type }) => type === 'timestamptz') && <ZonePicker />}
    </div>
  );
}

function ResultCount(): ReactNode {
  const count = useResults(({ count, strays }) => count && count - strays);
  const search = useResults(({ shown }) => shown?.search);
  const total = useTotalRows();
  const isAll = !search?.query.trim() && !search?.inText;
  return (
    <span role="status" aria-label="Results" className="numeric">
      {count === null ? (
        search && <span className="muted late">Counting…</span>
      ) : (
        <>
          <strong>{formatCount(count)}</strong> {total && !isAll ? `of ${total}` : count === 1 ? 'row' : 'rows'}
        </>
      )}
    </span>
  );
}

function KeptRows(): ReactNode {
  const isShown = useResults(({ kept, strays, shown }) => strays > 0 || (kept > 0 && Boolean(shown?.sort)));
  const kept = useResults((results) => results.kept);
  const isSearch = useResults(({ strays }) => strays > 0);
  if (!isShown) return null;
  return (
    <span className="row">
      <span className="muted">{plural(kept, 'edited row')} kept in place</span>
      <Button variant="link" onPress={searchAgain}>
        {isSearch ? 'Search again' : 'Sort again'}
      </Button>
    </span>
  );
}

function RowTools({ table: { readOnlyReason } }: { table: Table }): ReactNode {
  const isSearch = useResults(({ shown, count, strays }) =>
    Boolean(count && count > strays && (shown?.search.query || shown?.search.inText)),
  );
  const selected = useGrid(({ selectedKeys }) => selectedKeys.length);
  return (
    <>
      {readOnlyReason ? (
        <span className="read-only row muted" title={readOnlyReason}>
          <Lock size={13} role="img" aria-label="Read-only:" />
          <span className="truncate">{readOnlyReason}</span>
        </span>
      ) : (
        <IconButton icon={Plus} label="Add a row" onPress={() => runCommand('add-row')} />
      )}
      {!readOnlyReason && isSearch && selected === 0 && (
        <Button variant="quiet" icon={Tag} title={shortcut('T')} onPress={() => runCommand('tag')}>
          Tag these…
        </Button>
      )}
    </>
  );
}
