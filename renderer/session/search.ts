import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { type Failure, toFailure } from '../../shared/errors';
import { narrowed, type TermState, termState, toggleTerm, withoutTerms } from '../../shared/query/edit';
import { namesFieldOf, renameFieldInQuery } from '../../shared/query/fields';
import { parseQuery, termsOf } from '../../shared/query/parse';
import type { Reading, Way } from '../../shared/query/reading';
import { writeTerm, writeUnknown, writeWord } from '../../shared/query/write';
import type { Completeness, Search } from '../../shared/rows';
import { isSameTable, type Table } from '../../shared/tables';
import { call } from '../api';
import { isEqual } from '../ui/equal';
import { displayZone, usePreferences } from './preferences';
import { rememberQuery } from './search-recent';
import { refOf, useTables } from './tables';

export type Mode = 'query' | 'text';
type InText = NonNullable<Search['inText']>;

interface SearchState {
  /** The last search that was valid: what the grid and the panels show. */
  search: Search;
  /** What the query box holds. */
  draft: string;
  /** How the words of the draft were taken, if the user typed them. Any other query means just what it says. */
  reading: Reading | null;
  mistake: Failure | null;
  mode: Mode;
  inText: InText;
}

const NO_TEXT: InText = { text: '', substring: false, ignoredTags: [] };

function blank(): SearchState {
  const search = { query: '', zone: displayZone() };
  return { search, draft: '', reading: null, mistake: null, mode: 'query', inText: NO_TEXT };
}

export const useSearch: UseBoundStore<StoreApi<SearchState>> = create<SearchState>(blank);

/** Whether the draft was typed, and if so whether the caret is at its end, where a word may be unfinished. */
type Origin = 'given' | 'typed' | 'typing';

/** The latest draft, while it is read and checked and afterwards. */
let latest = { origin: 'given' as Origin, checking: new AbortController(), pending: null as Promise<void> | null };

function publish(query: string): void {
  const { mode, inText, search: shown } = useSearch.getState();
  const search = { query: query.trim(), zone: displayZone(), ...(mode === 'text' && inText.text !== '' && { inText }) };
  if (!isEqual(search, shown)) useSearch.setState({ search });
}

/** Rejects with a query's mistake. Tags and texts alone need no word from the database. */
export async function checkQuery(table: Table, query: string, signal?: AbortSignal): Promise<void> {
  if (!termsOf(parseQuery(query, namesFieldOf(table.fields))).some(({ term }) => term.field)) return;
  await call('search.check', { table: refOf(table), search: { query, zone: displayZone() } }, { signal });
}

async function readAndCheck(table: Table, draft: string, origin: Origin, signal: AbortSignal): Promise<Reading | null> {
  const input = { table: refOf(table), draft, isTyping: origin === 'typing' };
  const reading = origin === 'given' || draft === '' ? null : await call('search.read', input, { signal });
  await checkQuery(table, reading?.query ?? draft, signal).catch(async (error: unknown) => {
    // The mistake has to be underlined in what the user typed.
    if (reading && reading.query !== draft) await checkQuery(table, draft, signal);
    throw error;
  });
  return reading;
}

/** Shows the draft's rows if it is valid, and its mistake if not. A newer draft cancels the check of an older one. */
function adopt(draft: string, origin: Origin, known: Reading | null = null): void {
  latest.checking.abort();
  latest = { origin, checking: new AbortController(), pending: null };
  const { signal } = latest.checking;
  const table = useTables.getState().current;
  useSearch.setState({ draft, mistake: null });
  if (!table) return;
  const finish = (outcome: Pick<SearchState, 'reading' | 'mistake'>): void => {
    if (signal.aborted) return;
    latest.pending = null;
    useSearch.setState(outcome);
    if (!outcome.mistake) publish(outcome.reading?.query ?? draft);
  };
  latest.pending = readAndCheck(table, draft, origin, signal).then(
    (reading) => finish({ reading: reading ?? known, mistake: null }),
    (error) => finish({ reading: null, mistake: toFailure(error) }),
  );
}

/** Takes a query just as it is. */
export function setQuery(query: string): void {
  adopt(query, 'given');
}

/** Takes typed words for the tag that they spell, or else for text. `isAtEnd` says that the caret is behind them. */
export function typeQuery(draft: string, isAtEnd: boolean): void {
  adopt(draft, isAtEnd ? 'typing' : 'typed');
}

/** The user has finished typing: the query that was read is written out, so the box says what the grid shows. */
export async function settleQuery(): Promise<void> {
  const settling = latest;
  if (settling.pending) await settling.pending;
  const { draft, reading, mistake, search } = useSearch.getState();
  const table = useTables.getState().current;
  if (settling !== latest || !table || mistake) return;
  rememberQuery(table, search.query);
  latest.origin = 'given';
  if (reading && draft.trim() !== search.query) useSearch.setState({ draft: search.query });
}

/** Whether the search is still an earlier one than the query box holds. */
export function isReadingDraft(): boolean {
  return latest.pending !== null;
}

/** Resolves once the latest draft has become the search, or has been found to have a mistake. */
export async function draftRead(): Promise<void> {
  while (latest.pending) await latest.pending;
}

/** Takes the typed words the other way, if that is still the one named. The first way becomes the other one. */
export async function takeOtherReading(as: Way['as']): Promise<void> {
  await draftRead();
  const { reading } = useSearch.getState();
  if (reading?.other?.as !== as) return;
  const { other, ...first } = reading;
  adopt(other.query, 'given', { ...other, other: first });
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
  if (latest.pending) void latest.pending.then(() => editQuery(edit));
  else setQuery(edit(useSearch.getState().search.query));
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

/** The ways to ask for one part of a field's cells. `field` may be a path. */
function partTerms(field: string, part: keyof Completeness): [string, ...string[]] {
  if (part !== 'unknown') return [`${writeWord(field)}:${part === 'known' ? 'known' : 'problem'}`];
  const type = useTables.getState().current?.fields.find(({ name }) => name === field)?.type ?? 'jsonb';
  return [writeUnknown(field, type), `${writeWord(field)}:null`];
}

export function isPartChosen(query: string, field: string, part: keyof Completeness): boolean {
  return termState(query, partTerms(field, part)) === 'included';
}

/** Narrows the query to one part of a field's cells, or widens it again. */
export async function togglePart(field: string, part: keyof Completeness): Promise<void> {
  const table = useTables.getState().current;
  if (!table) return;
  const [problems] = partTerms(field, 'problems');
  // Unknown takes in the problems, which are a part of their own here. They are named only if there may be any.
  const count = (): Promise<number> => call('search.count', { table: refOf(table), search: { query: problems } });
  const withoutProblems = part === 'unknown' && (await count().catch(() => 1)) > 0;
  editQuery((query) => {
    const rest = withoutTerms(query, [...partTerms(field, 'known'), ...partTerms(field, 'unknown'), problems]);
    if (isPartChosen(query, field, part)) return rest;
    return narrowed(rest, partTerms(field, part)[0] + (withoutProblems ? ` -${problems}` : ''));
  });
}

function afterRenames(query: string, before: Table, now: Table): string {
  return before.fields.reduce((text, { id, name }) => {
    const renamed = id === null ? undefined : now.fields.find((field) => field.id === id && field.name !== name);
    return renamed ? renameFieldInQuery(text, before.fields, name, renamed.name) : text;
  }, query);
}

useTables.subscribe(({ current }, { current: before }) => {
  if (current === before) return;
  if (current && before && isSameTable(current, before)) {
    return adopt(afterRenames(useSearch.getState().draft, before, current), latest.origin);
  }
  latest.checking.abort();
  latest = { origin: 'given', checking: new AbortController(), pending: null };
  useSearch.setState(blank());
});

usePreferences.subscribe((now, before) => {
  if (now.zone !== before.zone) publish(useSearch.getState().search.query);
});
