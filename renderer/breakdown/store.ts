import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Group, Step } from '../../shared/breakdown';
import { narrowed } from '../../shared/query/edit';
import type { Search } from '../../shared/rows';
import { isSameTable } from '../../shared/tables';
import { setQuery, useSearch } from '../session/search';
import { useTables } from '../session/tables';

/** A field or a path, and how finely it is grouped. */
export interface AxisChoice {
  name: string;
  step?: Step;
}

interface BreakdownState {
  isOpen: boolean;
  /** Null until the user has chosen, and the panel then picks a field itself. */
  of: AxisChoice | null;
  by: AxisChoice | null;
  /** The query that a click on a count made, and the one before it. The counts stay those of the one before. */
  picked: { query: string; before: string } | null;
}

const CLOSED: BreakdownState = { isOpen: false, of: null, by: null, picked: null };

export const useBreakdown: UseBoundStore<StoreApi<BreakdownState>> = create<BreakdownState>(() => CLOSED);

/** The search whose rows are counted. */
export function useCountedSearch(): Search {
  const search = useSearch((state) => state.search);
  const picked = useBreakdown((state) => state.picked);
  return picked ? { ...search, query: picked.before } : search;
}

export function queryOf(before: string, groups: readonly Group[]): string {
  return groups.reduce((query, group) => narrowed(query, group.query), before);
}

/** Shows the rows that are in all of these groups. A second click goes back to the rows before. */
export function pickGroups(before: string, groups: readonly Group[]): void {
  const query = queryOf(before, groups);
  const next = useBreakdown.getState().picked?.query === query ? before : query;
  useBreakdown.setState({ picked: { query: next, before } });
  setQuery(next);
}

useSearch.subscribe(({ search }, { search: earlier }) => {
  const { picked } = useBreakdown.getState();
  if (search !== earlier && picked && search.query !== picked.query) useBreakdown.setState({ picked: null });
});

useTables.subscribe(({ current }, before) => {
  if (!isSameTable(current, before.current)) useBreakdown.setState(CLOSED);
});
