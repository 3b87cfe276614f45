import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Sort } from '../../shared/rows';
import { isSameTable } from '../../shared/tables';
import { useTables } from './tables';

/** A cell by its row's place in the results and its column among those that are shown. Columns below 0 hold no field. */
export interface CellPosition {
  index: number;
  column: number;
}

/** A block of cells, edges included. */
export interface CellRange {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

interface GridState {
  cursor: CellPosition | null;
  /** The corner opposite the cursor, while a block of cells is marked. */
  anchor: CellPosition | null;
  /** The field that the side panel profiles: that of the cell or header that was focused last. */
  chosenField: string | null;
  /** The keys of the selected rows. */
  selectedKeys: string[];
  sort: Sort | null;
}

const INITIAL: GridState = {
  cursor: null,
  anchor: null,

  chosenField: null,
  selectedKeys: [],
  sort: null,
};

export const useGrid: UseBoundStore<StoreApi<GridState>> = create<GridState>(() => INITIAL);

export function chooseField(chosenField: string | null): void {
  useGrid.setState({ chosenField });
}

export function setSort(sort: Sort | null): void {
  useGrid.setState({ sort });
}

/** From unsorted to ascending to descending, and back. */
export function cycleSort(field: string): void {
  const { sort } = useGrid.getState();
  if (sort?.field !== field) setSort({ field, descending: false });
  else setSort(sort.descending ? null : { field, descending: true });
}

/** The marked block, or else the cell under the cursor. On a row number it takes in the whole row. */
export function rangeOf({ cursor, anchor }: Pick<GridState, 'cursor' | 'anchor'>): CellRange | null {
  if (!cursor) return null;
  const { index, column } = anchor ?? cursor;
  const right = Math.max(column, cursor.column);
  return {
    top: Math.min(index, cursor.index),
    bottom: Math.max(index, cursor.index),
    left: Math.max(0, Math.min(column, cursor.column)),
    right: right < 0 ? Number.POSITIVE_INFINITY : right,
  };
}

export function isInRange(range: CellRange | null, { index, column }: CellPosition): boolean {
  return range !== null && index >= range.top && index <= range.bottom && column >= range.left && column <= range.right;
}

useTables.subscribe(({ current }, before) => {
  if (current === before.current) return;
  if (!isSameTable(current, before.current)) return useGrid.setState(INITIAL);
  const { chosenField, sort } = useGrid.getState();
  const exists = (name: string | null | undefined): boolean =>
    current?.fields.some((field) => field.name === name) ?? false;
  useGrid.setState({
    chosenField: exists(chosenField) ? chosenField : null,
    sort: exists(sort?.field) ? sort : null,
  });
});
