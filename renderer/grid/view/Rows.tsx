import {
  ColumnApiModule,
  type ColumnMovedEvent,
  type ColumnResizedEvent,
  type GridApi,
  type GridOptions,
  InfiniteRowModelModule,
  RenderApiModule,
  RowApiModule,
  ScrollApiModule,
  themeQuartz,
} from 'ag-grid-community';
import { AgGridReact } from 'ag-grid-react';
import { memo, type ReactNode, useEffect, useState } from 'react';
import type { Table } from '../../../shared/tables';
import { arrangedFields, changeLayout, rememberWidths } from '../../session/columns';
import { chooseField, useGrid } from '../../session/grid';
import { useResults, watchRows } from '../../session/results';
import { attachGrid, columnFields, columnOf, focusCell, followRowCount, settleRowCount } from '../cursor/handle';
import { useColumns } from './useColumns';

const MODULES = [InfiniteRowModelModule, ColumnApiModule, RenderApiModule, RowApiModule, ScrollApiModule];

/** How far beyond the view rows are loaded ahead of the scrolling. */
const ROWS_AHEAD = 20;

const OPTIONS: GridOptions = {
  theme: themeQuartz.withParams({
    accentColor: 'var(--focus)',
    backgroundColor: 'var(--surface)',
    borderColor: 'var(--line)',
    browserColorScheme: 'inherit',
    cellHorizontalPadding: 0,
    fontFamily: 'inherit',
    fontSize: 13,
    foregroundColor: 'var(--text)',
    headerBackgroundColor: 'var(--surface-header)',
    headerFontWeight: 400,
    headerHeight: 'var(--grid-header-height)',
    pinnedColumnBorder: { color: 'var(--line)' },
    rowBorder: { color: 'var(--line-soft)' },
    rowHoverColor: 'color-mix(in srgb, var(--hover) 50%, transparent)',
    wrapperBorder: false,
    wrapperBorderRadius: 0,
  }),
  rowModelType: 'infinite',
  // AG Grid places the cells and moves the cursor. Each cell reads its own value from the results, which lets a
  // refresh swap all rows at once and lets scrolling cancel a request. AG Grid's own cache allows neither.
  // It gets a blank for each row, because it draws a row without any data anew on every update.
  datasource: {
    getRows: ({ startRow, endRow, successCallback }) => successCallback(Array(endRow - startRow).fill({})),
  },
  cacheBlockSize: 500,
  maxBlocksInCache: 4,
  // Millions of rows down, the browser places things only to the nearest four pixels.
  rowHeight: 32,
  rowBuffer: 2,
  animateRows: false,
  suppressDragLeaveHidesColumns: true,
  suppressColumnMoveAnimation: true,
  suppressScrollOnNewData: true,
  suppressOverlays: ['loading', 'noRows', 'noMatchingRows'],
  defaultColDef: { sortable: false, minWidth: 64, lockPinned: true },
  focusGridInnerElement: () => focusCell(useGrid.getState().cursor ?? { index: 0, column: 0 }),
  onCellFocused: followCursor,
  onViewportChanged: ({ api }) => watchView(api),
  onColumnResized,
  onColumnMoved,
  onNewColumnsLoaded: followCursor,
};

/** The rows of one table. It is mounted once their first page is there, which decides the columns' widths. */
export const Rows: (props: { table: Table }) => ReactNode = memo(function Rows({ table }) {
  const [api, setApi] = useState<GridApi>();
  const columns = useColumns(table);
  useEffect(() => api && connect(api), [api]);
  return (
    <AgGridReact
      modules={MODULES}
      gridOptions={OPTIONS}
      columnDefs={columns}
      infiniteInitialRowCount={Math.max(1, useResults.getState().extent)}
      onGridReady={(event) => setApi(event.api)}
    />
  );
});

function connect(api: GridApi): () => void {
  attachGrid(api);
  api.setGridAriaProperty('label', 'Rows');
  settleRowCount(api);
  const stop = useResults.subscribe(({ turn, extent }, before) => {
    if (turn !== before.turn && api.getDisplayedRowCount() > 0) {
      api.clearFocusedCell();
      api.ensureIndexVisible(0, 'top');
    }
    if (extent !== before.extent) followRowCount(api, turn !== before.turn || api.getFirstDisplayedRowIndex() === 0);
    if (turn !== before.turn) watchView(api);
  });
  return () => {
    stop();
    attachGrid(null);
  };
}

function watchView(api: GridApi): void {
  const first = api.getFirstDisplayedRowIndex();
  const last = Math.min(api.getLastDisplayedRowIndex() + ROWS_AHEAD, api.getDisplayedRowCount() - 1);
  const middle = Math.floor((first + last) / 2);
  watchRows([first - ROWS_AHEAD, middle, last, useGrid.getState().cursor?.index ?? first]);
}

function followCursor({ api }: { api: GridApi }): void {
  // The event comes late, and the cursor may have moved on since.
  const cell = api.isDestroyed() ? null : api.getFocusedCell();
  if (!cell) return;
  const column = columnOf(cell.column.getColId());
  useGrid.setState({ cursor: { index: cell.rowIndex, column } });
  const field = columnFields()[column];
  if (field) chooseField(field.name);
}

function onColumnResized({ finished, source, column }: ColumnResizedEvent): void {
  const table = useResults.getState().shown?.table;
  const field = column && columnFields()[columnOf(column.getColId())];
  if (finished && source === 'uiColumnResized' && table && field) {
    rememberWidths(table, [[field.name, column.getActualWidth()]]);
  }
}

function onColumnMoved({ api, finished, source }: ColumnMovedEvent): void {
  const table = useResults.getState().shown?.table;
  if (!table || !finished || !source.startsWith('ui')) return;
  const shown = columnFields();
  const moved = api.getAllDisplayedColumns().flatMap((column) => shown[columnOf(column.getColId())] ?? []);
  // Hidden fields keep their places, and the shown ones fill the rest in their new order.
  const order = arrangedFields(table).map((field) => (shown.includes(field) ? (moved.shift() ?? field) : field).name);
  changeLayout(table, { order });
}
