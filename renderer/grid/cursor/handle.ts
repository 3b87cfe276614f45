import type { GridApi } from 'ag-grid-community';
import { type CellPosition, useGrid } from '../../session/grid';
import { useResults } from '../../session/results';
import { PAGE_SIZE } from '../../session/row-source';

/** The mounted grid, for code outside it that moves the cursor. */
let grid: GridApi | null = null;

export function attachGrid(api: GridApi | null): void {
  grid = api;
}

/** AG Grid names a column by its position, since a field's name can hold any character. */
export function columnId(column: number): string {
  return `c${column}`;
}

export function columnOf(id: string): number {
  return Number(id.slice(1));
}

export function cellElement({ index, column }: CellPosition): HTMLElement | null {
  return document.querySelector(`.grid [row-index="${index}"] [col-id="${columnId(column)}"]`);
}

export function gridWidth(): number {
  return document.querySelector('.grid')?.clientWidth ?? innerWidth;
}

/** The cell that holds an element, such as the target of an event. */
export function positionOf(target: EventTarget | null): CellPosition | null {
  const cell = target instanceof Element ? target.closest('.ag-cell') : null;
  const index = cell?.closest('[row-index]')?.getAttribute('row-index');
  const id = cell?.getAttribute('col-id');
  return index && id ? { index: Number(index), column: columnOf(id) } : null;
}

/** Puts the cursor and the focus on a cell, scrolling no further than it takes. False if there are no rows. */
export function focusCell(position: CellPosition): boolean {
  if (!grid || useResults.getState().extent === 0) return false;
  settleRowCount(grid);
  const index = Math.min(position.index, grid.getDisplayedRowCount() - 1);
  grid.ensureIndexVisible(index);
  grid.ensureColumnVisible(columnId(position.column));
  grid.setFocusedCell(index, columnId(position.column));
  useGrid.setState({ cursor: { index, column: position.column } });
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
  grid?.setFocusedHeader(columnId(column));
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
