import type { GridApi } from 'ag-grid-community';
import type { Field } from '../../../shared/tables';
import { shownFields } from '../../session/columns';
import { type CellPosition, useGrid } from '../../session/grid';
import { useResults } from '../../session/results';
import { PAGE_SIZE } from '../../session/row-source';

/** The mounted grid, for code outside it that moves the cursor. */
let grid: GridApi | null = null;

export function attachGrid(api: GridApi | null): void {
  grid = api;
}

/** The fields of the columns, from left to right. */
export function columnFields(): Field[] {
  const table = useResults.getState().shown?.table;
  return table ? shownFields(table) : [];
}

/**
 * AG Grid names a column by its field's place in the table, since a field's name can hold any character. The name stays
 * the same when the user moves or hides columns.
 */
export function columnId(column: number): string {
  const field = columnFields()[column];
  return `c${field ? useResults.getState().shown?.table.fields.indexOf(field) : column}`;
}

export function columnOf(id: string): number {
  const place = Number(id.slice(1));
  const field = useResults.getState().shown?.table.fields[place];
  return field ? columnFields().indexOf(field) : place;
}

export function cellElement({ index, column }: CellPosition): HTMLElement | null {
  return document.querySelector(`.grid [row-index="${index}"] [col-id="${columnId(column)}"]`);
}

export function gridElement(): HTMLElement | null {
  return document.querySelector('.grid');
}

/** The cell that holds an element, such as the target of an event. */
export function positionOf(target: EventTarget | null): CellPosition | null {
  const cell = target instanceof Element ? target.closest('.ag-cell') : null;
  const index = cell?.closest('[row-index]')?.getAttribute('row-index');
  const id = cell?.getAttribute('col-id');
  return index && id ? { index: Number(index), column: columnOf(id) } : null;
}

/**
 * The cell that a key is meant for, if this element has the focus. That is the cursor's, since AG Grid moves the focus
 * only when it has drawn the cell, and a quick typist's next key comes sooner.
 */
export function cursorAt(focused: EventTarget | null): CellPosition | null {
  const position = positionOf(focused);
  return position || focused === gridElement() ? (useGrid.getState().cursor ?? position) : null;
}

/** Puts the cursor and the focus on a cell, scrolling no further than it takes. False if there are no rows. */
export function focusCell(position: CellPosition): boolean {
  if (!grid || useResults.getState().extent === 0) return false;
  settleRowCount(grid);
  const cursor = {
    index: Math.max(0, Math.min(position.index, grid.getDisplayedRowCount() - 1)),
    column: Math.min(position.column, columnFields().length - 1),
  };
  grid.ensureIndexVisible(cursor.index);
  grid.ensureColumnVisible(columnId(cursor.column));
  grid.setFocusedCell(cursor.index, columnId(cursor.column));
  useGrid.setState({ cursor });
  (cellElement(cursor) ?? gridElement())?.focus({ preventScroll: true });
  return true;
}

/** Like `focusCell`, but drops the marked block and brings a far row to the middle. */
export function jumpTo(position: CellPosition): void {
  if (!grid) return;
  settleRowCount(grid);
  const isNear = position.index > grid.getFirstDisplayedRowIndex() && position.index < grid.getLastDisplayedRowIndex();
  if (!isNear && position.index < grid.getDisplayedRowCount()) grid.ensureIndexVisible(position.index, 'middle');
  useGrid.setState({ anchor: null });
  focusCell(position);
}

export function focusHeader(column: number): void {
  grid?.ensureColumnVisible(columnId(column));
  grid?.setFocusedHeader(columnId(column));
}

/** How many rows Page Up and Page Down pass. */
export function rowsInView(): number {
  const { top = 0, bottom = 0 } = grid?.getVerticalPixelRange() ?? {};
  return Math.max(1, Math.floor((bottom - top) / (grid?.getSizesForCurrentTheme().rowHeight ?? 1)) - 1);
}

let timer: number | undefined;

/** With no results AG Grid keeps the rows that it has, out of sight: making them anew is half the cost of a keystroke. */
function wantedCount(api: GridApi): number {
  return useResults.getState().extent || Math.min(api.getDisplayedRowCount(), PAGE_SIZE);
}

/** Gives AG Grid as many rows as the results have. */
export function settleRowCount(api: GridApi): void {
  clearTimeout(timer);
  if (api.isDestroyed()) return;
  const wanted = wantedCount(api);
  if (wanted !== api.getDisplayedRowCount() || !api.isLastRowIndexKnown()) api.setRowCount(wanted, true);
}

/** A new count makes AG Grid measure the page, so one that changes no row in view waits until they are painted. */
export function followRowCount(api: GridApi, isAtTop: boolean): void {
  const fewest = Math.min(wantedCount(api), api.getDisplayedRowCount());
  const settleSoon = (): void => {
    clearTimeout(timer);
    timer = window.setTimeout(settleRowCount, 0, api);
  };
  if (isAtTop && fewest >= PAGE_SIZE) requestAnimationFrame(settleSoon);
  else settleRowCount(api);
}
