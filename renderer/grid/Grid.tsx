import { Rows3 } from 'lucide-react';
import { type ReactNode, useEffect, useMemo } from 'react';
import type { Table } from '../../shared/tables';
import { useOffline } from '../session/connections';
import { useGrid } from '../session/grid';
import { useResults } from '../session/results';
import { refOf, refreshTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button, classes, EmptyState, FailureNote, runAndReport, Spinner } from '../ui';
import { copyCells, pasteCells } from './actions/blocks';
import { addRowAndShow } from './actions/row-actions';
import { positionOf } from './cursor/handle';
import { CellEditor } from './editing/CellEditor';
import { onGridKeyDown } from './input/keyboard';
import { pointerHandlers } from './input/pointer';
import { GridMenu } from './menus/GridMenu';
import { PartsContext } from './view/ColumnHeader';
import { Rows } from './view/Rows';
import './grid.css';

/** The header's bars read every row, so they wait until the typing or the editing pauses. */
const PARTS_DELAY_MS = 200;

/** `noResults` is shown when a search finds nothing. */
export function Grid({ noResults }: { noResults: ReactNode }): ReactNode {
  const shown = useResults((results) => results.shown);
  const loading = useResults((results) => results.loading);
  const failure = useResults((results) => results.failure);
  const isEmpty = useResults((results) => results.extent === 0);
  const offline = useOffline();
  const asked = shown && { table: refOf(shown.table), search: shown.search };
  const { data } = useCall('search.completeness', asked, { delay: PARTS_DELAY_MS });
  const parts = useMemo(() => new Map(Object.entries(data ?? {})), [data]);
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
          {shown.search.query.trim() !== '' || shown.search.inText ? noResults : <NoRows table={shown.table} />}
        </div>
      )}
      <CellEditor />
      <GridMenu />
    </div>
  );
}

function NoRows({ table }: { table: Table }): ReactNode {
  const add = table.readOnlyReason === null && <Button onPress={() => runAndReport(addRowAndShow)}>Add a row</Button>;
  return <EmptyState icon={Rows3} title="This table has no rows" action={add} />;
}

/** The events come to the document, because a cell is no text input. They also carry the native menu's commands. */
function listenToClipboard(): () => void {
  const listening = new AbortController();
  function on(name: 'copy' | 'paste', command: (text: string) => unknown): void {
    const listener = (event: ClipboardEvent): void => {
      const cursor = positionOf(document.activeElement);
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
