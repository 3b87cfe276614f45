import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Row, Sort } from '../../shared/rows';
import { isSameTable } from '../../shared/tables';
import { useTables } from '../tables/store';

export interface FocusedCell {
  /** The row's place in the current results. */
  index: number;
  row: Row;
  field: string;
}

interface GridState {
  focused: FocusedCell | null;
  /** The field that the side panel profiles: that of the cell or header that was focused last. */
  chosenField: string | null;
  /** The keys of the selected rows. */
  selectedKeys: string[];
  sort: Sort | null;
}

const INITIAL: GridState = { focused: null, chosenField: null, selectedKeys: [], sort: null };

export const useGrid: UseBoundStore<StoreApi<GridState>> = create<GridState>(() => INITIAL);

export function chooseField(chosenField: string | null): void {
  useGrid.setState({ chosenField });
}

export function setSort(sort: Sort | null): void {
  useGrid.setState({ sort });
}

useTables.subscribe(({ current }, before) => {
  if (current === before.current) return;
  if (!isSameTable(current, before.current)) return useGrid.setState(INITIAL);
  const { chosenField, sort } = useGrid.getState();
  const exists = (name: string | null | undefined): boolean =>
    current?.fields.some((field) => field.name === name) ?? false;
  useGrid.setState({
    focused: null,
    chosenField: exists(chosenField) ? chosenField : null,
    sort: exists(sort?.field) ? sort : null,
  });
});
