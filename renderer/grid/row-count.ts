import type { GridApi } from 'ag-grid-community';
import { useResults } from './results';
import { PAGE_SIZE } from './row-source';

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
