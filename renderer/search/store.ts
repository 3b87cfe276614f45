import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Search } from '../../shared/rows';

interface SearchState {
  /** The last search that was valid: what the grid and the panels show. */
  search: Search;
}

export const useSearch: UseBoundStore<StoreApi<SearchState>> = create<SearchState>(() => ({ search: { query: '' } }));

export function setQuery(query: string): void {
  useSearch.setState({ search: { query } });
}

/** Writes a tag into the query, or takes it out if it is there. */
export function toggleTag(_tag: string, _options: { field?: string; exclude?: boolean } = {}): void {}

/** Narrows the query to one part of a field's cells, or widens it again. */
export function togglePart(_field: string, _part: 'known' | 'unknown' | 'problems'): void {}
