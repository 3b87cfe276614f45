import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { type Failure, toFailure } from '../../shared/errors';
import { narrowed, type TermState, termState, toggleTerm, withoutTerms } from '../../shared/query/edit';
import { writeTerm, writeWord } from '../../shared/query/write';
import type { Completeness, Search } from '../../shared/rows';
import { isSameTable } from '../../shared/tables';
import { call } from '../api';
import { isEqual } from '../ui/equal';
import { displayZone, usePreferences } from './preferences';
import { checkQuery, impliedEnding } from './search-check';
import { rememberQuery } from './search-recent';
import { refOf, useTables } from './tables';

export type Mode = 'query' | 'text';
type InText = NonNullable<Search['inText']>;

interface SearchState {
  /** The last search that was valid: what the grid and the panels show. */
  search: Search;
  /** What the query box holds. */
  draft: string;
  /** What is read after the draft while its last tag is half typed: the star of `strat*`. */
  implied: string;
  mistake: Failure | null;
  mode: Mode;
  inText: InText;
}

const NO_TEXT: InText = { text: '', substring: false, ignoredTags: [] };

function blank(): SearchState {
  const search = { query: '', zone: displayZone() };
  return { search, draft: '', implied: '', mistake: null, mode: 'query', inText: NO_TEXT };
}

export const useSearch: UseBoundStore<StoreApi<SearchState>> = create<SearchState>(blank);

let checking = new AbortController();

function publish(query: string): void {
  const { mode, inText, search: shown } = useSearch.getState();
  const search = { query: query.trim(), zone: displayZone(), ...(mode === 'text' && inText.text !== '' && { inText }) };
  if (!isEqual(search, shown)) useSearch.setState({ search });
}

/** Shows the draft's rows if it is valid, and its mistake if not. A newer draft cancels the check of an older one. */
async function adopt(draft: string, isTyping: boolean): Promise<void> {
  checking.abort();
  checking = new AbortController();
  const { signal } = checking;
  const table = useTables.getState().current;
  useSearch.setState({ draft, implied: '', mistake: null });
  if (!table) return;
  try {
    const implied = isTyping ? await impliedEnding(table, draft, signal) : '';
    const check = checkQuery(table, draft + implied, signal);
    if (check) await check;
    if (signal.aborted) return;
    useSearch.setState({ implied });
    publish(draft + implied);
  } catch (error) {
    if (!signal.aborted) useSearch.setState({ mistake: toFailure(error) });
  }
}

export function setQuery(query: string): void {
  void adopt(query, false);
}

/** Like `setQuery`, but a half-typed tag at the end already finds the tags that start so. */
export function typeQuery(draft: string): void {
  void adopt(draft, true);
}

/** The user has finished typing: what was implied is written out, so the box says what the grid shows. */
export function settleQuery(): void {
  const { draft, implied, mistake, search } = useSearch.getState();
  const table = useTables.getState().current;
  if (table && !mistake) rememberQuery(table, (draft + implied).trim());
  if (!mistake && (implied !== '' || draft.trim() !== search.query)) setQuery(draft + implied);
}

export function setMode(mode: Mode): void {
  useSearch.setState({ mode });
  publish(useSearch.getState().search.query);
}

export function setInText(change: Partial<InText>): void {
  useSearch.setState(({ inText }) => ({ inText: { ...inText, ...change } }));
  publish(useSearch.getState().search.query);
}

/** Puts a whole search in place of the current one. */
export function showSearch({ query, inText }: Search): void {
  useSearch.setState({ mode: inText ? 'text' : 'query', inText: inText ?? NO_TEXT });
  setQuery(query);
}

/** Changes the query by a click. A draft with a mistake gives way to the query whose rows were clicked. */
export function editQuery(edit: (query: string) => string): void {
  const { draft, implied, mistake, search } = useSearch.getState();
  try {
    setQuery(edit(mistake ? search.query : draft + implied));
  } catch {
    setQuery(edit(search.query));
  }
}

/** The ways to write a tag of a field. The field is named only where that makes a difference. */
function tagSpellings(tag: string, field: string | undefined): [string, ...string[]] {
  if (field === undefined) return [writeTerm(tag)];
  const tagFields = useTables.getState().current?.fields.filter(({ isTagField }) => isTagField) ?? [];
  if (!tagFields.some(({ name }) => name === field)) return [writeTerm(tag, field)];
  return tagFields.length === 1 ? [writeTerm(tag), writeTerm(tag, field)] : [writeTerm(tag, field), writeTerm(tag)];
}

export function tagState(query: string, tag: string, field: string): TermState {
  return termState(query, tagSpellings(tag, field));
}

/** Writes a tag into the query, or takes it out if it is there. */
export function toggleTag(tag: string, { field, exclude = false }: { field?: string; exclude?: boolean } = {}): void {
  editQuery((query) => toggleTerm(query, tagSpellings(tag, field), exclude));
}

const PART_KEYWORDS: Record<keyof Completeness, string> = { known: 'known', unknown: 'null', problems: 'problem' };

function partTerm(field: string, part: keyof Completeness): string {
  return `${writeWord(field)}:${PART_KEYWORDS[part]}`;
}

export function isPartChosen(query: string, field: string, part: keyof Completeness): boolean {
  return termState(query, [partTerm(field, part)]) === 'included';
}

/** Narrows the query to one part of a field's cells, or widens it again. */
export async function togglePart(field: string, part: keyof Completeness): Promise<void> {
  const table = useTables.getState().current;
  if (!table) return;
  const problems = partTerm(field, 'problems');
  // `:null` takes in the problems, which are a part of their own here. They are named only if there may be any.
  const count = (): Promise<number> => call('search.count', { table: refOf(table), search: { query: problems } });
  const withoutProblems = part === 'unknown' && (await count().catch(() => 1)) > 0;
  editQuery((query) => {
    const rest = withoutTerms(query, [partTerm(field, 'known'), partTerm(field, 'unknown'), problems]);
    if (isPartChosen(query, field, part)) return rest;
    return narrowed(rest, partTerm(field, part) + (withoutProblems ? ` -${problems}` : ''));
  });
}

useTables.subscribe(({ current }, before) => {
  if (current === before.current) return;
  if (isSameTable(current, before.current)) return setQuery(useSearch.getState().draft);
  checking.abort();
  useSearch.setState(blank());
});

usePreferences.subscribe((now, before) => {
  if (now.zone !== before.zone) publish(useSearch.getState().search.query);
});
