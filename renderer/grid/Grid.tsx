import { Rows3 } from 'lucide-react';
import { type ReactNode, useEffect, useMemo } from 'react';
import type { Table } from '../../shared/tables';
import { useOffline } from '../session/connections';
import { useResults } from '../session/results';
import { refOf, refreshTables } from '../session/tables';
import { useUnsaved } from '../session/unsaved';
import { useCall } from '../session/useCall';
import { Button, classes, EmptyState, FailureNote, runAndReport, Spinner } from '../ui';
import { addRowAndShow } from './actions/row-actions';
import { CellEditor } from './editing/CellEditor';
import { UnsavedNote } from './editing/UnsavedNote';
import { listenToClipboard } from './input/clipboard';
import { onGridFocus, onGridKeyDown } from './input/keyboard';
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
  const isSaving = useUnsaved(({ writes }) => writes.some((write) => !write.failure));
  const offline = useOffline();
  const asked = shown && { table: refOf(shown.table), search: shown.search };
  const { data } = useCall('search.completeness', asked, { delay: PARTS_DELAY_MS });
  const parts = useMemo(() => new Map(Object.entries(data ?? {})), [data]);
  useEffect(listenToClipboard, []);

  return (
    <div className="grid-area" aria-busy={loading || isSaving} data-saving={isSaving || undefined}>
      {!offline && <FailureNote failure={failure} onRetry={refreshTables} />}
      <div
        className={classes('grid', isEmpty && 'no-rows')}
        tabIndex={-1}
        onKeyDownCapture={onGridKeyDown}
        onFocusCapture={onGridFocus}
        {...pointerHandlers}
      >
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
      {shown && <UnsavedNote table={shown.table} />}
      <CellEditor />
      <GridMenu />
    </div>
  );
}

function NoRows({ table }: { table: Table }): ReactNode {
  const add = table.readOnlyReason === null && <Button onPress={() => runAndReport(addRowAndShow)}>Add a row</Button>;
  return <EmptyState icon={Rows3} title="This table has no rows" action={add} />;
}
