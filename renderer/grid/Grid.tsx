import { Rows3 } from 'lucide-react';
import { type ReactNode, useEffect, useMemo } from 'react';
import { NoResults } from '../search/NoResults';
import { useMenuCommand } from '../session/commands';
import { useGrid } from '../session/grid';
import { refOf, refreshTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { useOffline } from '../session/useOffline';
import { Button, classes, EmptyState, FailureNote, runAndReport, Spinner } from '../ui';
import { copyCells, pasteCells } from './blocks';
import { CellEditor } from './CellEditor';
import { PartsContext } from './ColumnHeader';
import { GridMenu } from './GridMenu';
import { placeOf } from './handle';
import { onGridKeyDown } from './keyboard';
import { pointerHandlers } from './pointer';
import { Rows } from './Rows';
import { useResults } from './results';
import { addRowAndShow } from './row-actions';
import type { Question } from './row-source';
import './grid.css';

/** The header's bars read every row, so they wait until the typing or the editing pauses. */
const PARTS_DELAY_MS = 200;

export function Grid(): ReactNode {
  const shown = useResults((results) => results.shown);
  const loading = useResults((results) => results.loading);
  const failure = useResults((results) => results.failure);
  const isEmpty = useResults((results) => results.extent === 0);
  const offline = useOffline();
  const asked = shown && { table: refOf(shown.table), search: shown.search };
  const { data } = useCall('search.completeness', asked, { delay: PARTS_DELAY_MS });
  const parts = useMemo(() => new Map(Object.entries(data ?? {})), [data]);
  useMenuCommand('add-row', () => runAndReport(addRowAndShow));
  useEffect(listenToClipboard, []);

  return (
    <div className="grid-area" aria-busy={loading}>
      {!offline && <FailureNote failure={failure} onRetry={refreshTables} />}
      <div className={classes('grid', isEmpty && 'no-rows')} onKeyDownCapture={onGridKeyDown} {...pointerHandlers}>
        <PartsContext value={parts}>{shown && <Rows key={shown.table.label} table={shown.table} />}</PartsContext>
      </div>
      {!shown && loading && (
        <div className="grid-cover late">
          <Spinner label="Loading the rows" />
        </div>
      )}
      {shown && isEmpty && (
        <div className="grid-cover">
          <NoRows question={shown} />
        </div>
      )}
      <CellEditor />
      <GridMenu />
    </div>
  );
}

function NoRows({ question: { table, search } }: { question: Question }): ReactNode {
  if (search.query.trim() !== '' || search.inText) return <NoResults />;
  const add = table.readOnlyReason === null && <Button onPress={() => runAndReport(addRowAndShow)}>Add a row</Button>;
  return <EmptyState icon={Rows3} title="This table has no rows" action={add} />;
}

/** The events come to the document, because a cell is no text input. They also carry the native menu's commands. */
function listenToClipboard(): () => void {
  const listening = new AbortController();
  function on(name: 'copy' | 'paste', command: (text: string) => unknown): void {
    const listener = (event: ClipboardEvent): void => {
      const cursor = placeOf(document.activeElement);
      if (!cursor) return;
      event.preventDefault();
      useGrid.setState({ cursor });
      void runAndReport(() => command(event.clipboardData?.getData('text/plain') ?? ''));
    };
    document.addEventListener(name, listener, { signal: listening.signal });
  }
  on('copy', copyCells);
  on('paste', pasteCells);
  return () => listening.abort();
}
