import type { GridApi } from 'ag-grid-community';
import { type Place, useGrid } from '../session/grid';
import { useResults } from './results';
import { settleRowCount } from './row-count';

/** The mounted grid, for code outside it that moves the cursor. */
let grid: GridApi | null = null;

export function attachGrid(api: GridApi | null): void {
  grid = api;
}

/** AG Grid names a column by its place, since a field's name can hold any character. */
export function columnId(column: number): string {
  return `c${column}`;
}

export function columnOf(id: string): number {
  return Number(id.slice(1));
}

export function cellElement({ index, column }: Place): HTMLElement | null {
  return document.querySelector(`.grid [row-index="${index}"] [col-id="${columnId(column)}"]`);
}

export function gridWidth(): number {
  return document.querySelector('.grid')?.clientWidth ?? innerWidth;
}

/** The cell that holds an element, such as the target of an event. */
export function placeOf(target: EventTarget | null): Place | null {
  const cell = target instanceof Element ? target.closest('.ag-cell') : null;
  const index = cell?.closest('[row-index]')?.getAttribute('row-index');
  const id = cell?.getAttribute('col-id');
  return index && id ? { index: Number(index), column: columnOf(id) } : null;
}

/** Puts the cursor and the focus on a cell, scrolling no further than it takes. False if there are no rows. */
export function focusCell(place: Place): boolean {
  if (!grid || useResults.getState().extent === 0) return false;
  settleRowCount(grid);
  const index = Math.min(place.index, grid.getDisplayedRowCount() - 1);
  grid.ensureIndexVisible(index);
  grid.ensureColumnVisible(columnId(place.column));
  grid.setFocusedCell(index, columnId(place.column));
  useGrid.setState({ cursor: { index, column: place.column } });
  return true;
}

/** Like `focusCell`, but drops the marked block and brings a far row to the middle. */
export function jumpTo(place: Place): void {
  if (!grid) return;
  settleRowCount(grid);
  const isNear = place.index > grid.getFirstDisplayedRowIndex() && place.index < grid.getLastDisplayedRowIndex();
  if (!isNear && place.index < grid.getDisplayedRowCount()) grid.ensureIndexVisible(place.index, 'middle');
  useGrid.setState({ anchor: null });
  focusCell(place);
}

export function focusHeader(column: number): void {
  grid?.setFocusedHeader(columnId(column));
}
