import { QueryObserver, type QueryObserverOptions, type QueryObserverResult, skipToken } from '@tanstack/react-query';
import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { type Failure, fromFailure, toFailure } from '../../shared/errors';
import type { Row } from '../../shared/rows';
import { isSameTable, type TableRef } from '../../shared/tables';
import { isEqual } from '../ui/equal';
import { useGrid } from './grid';
import { askAgain, keyOfTable, queryClient } from './queries';
import { PAGE_SIZE, type Pages, pageOf, type Question, RowSource } from './row-source';
import { useSearch } from './search';
import { useTables } from './tables';
import { useUnsaved, withUnsaved } from './unsaved';

interface Results {
  /** What the rows answer. The rows of an earlier question stay until those of the next have arrived. */
  shown: Question | null;
  /** Goes up when `shown` becomes another question, and not when the same one is answered afresh. */
  turn: number;
  pages: Pages;
  /** How many rows can be scrolled to. Until they are counted, one more than have been seen. */
  extent: number;
  count: number | null;
  /** How many edited rows stay where they are, and how many of those the search no longer finds. */
  kept: number;
  strays: number;
  loading: boolean;
  failure: Failure | null;
}

const NOTHING = {
  shown: null,
  pages: new Map(),
  extent: 0,
  count: null,
  kept: 0,
  strays: 0,
  loading: false,
  failure: null,
};

export const useResults: UseBoundStore<StoreApi<Results>> = create<Results>(() => ({ ...NOTHING, turn: 0 }));

/** Dragging the scroll bar passes pages that nobody will read. */
const SCROLL_REST_MS = 40;
/** As many as one call reads. */
const MOST_KEPT = 10_000;

/** The question that was asked last, and the source of the rows on show, which may answer an earlier one. */
let asked: Question | null = null;
let source: RowSource | null = null;
/** The index of each row that was edited since the user last searched or sorted, by its key. */
let kept = new Map<string, number>();
let watched: number[] = [0];
let scrollTimer: number | undefined;

/** A row as the user sees it, with the edits that are still on their way. */
export function rowAt(index: number, { pages, shown }: Results = useResults.getState()): Row | undefined {
  const row = pages.get(pageOf(index))?.[index % PAGE_SIZE];
  return row && shown ? withUnsaved(shown.table, row) : undefined;
}

/** The rows that are loaded, by index, as the database gave them. */
export function storedRows(): Map<number, Row> {
  const pages = [...useResults.getState().pages];
  return new Map(pages.flatMap(([page, rows]) => rows.map((row, place) => [page * PAGE_SIZE + place, row])));
}

/** Makes rows that are about to be edited stay where they are, though the search or the sort would move them. */
export function keepInPlace(table: TableRef, keys: readonly string[]): void {
  const { shown, loading } = useResults.getState();
  if (!shown || !isSameTable(shown.table, table)) return;
  if (shown.search.query === '' && !shown.search.inText && !shown.sort) return;
  const wanted = new Set(keys.filter((key) => !kept.has(key)));
  for (const [index, { key }] of storedRows()) {
    if (key !== null && wanted.has(key) && kept.size < MOST_KEPT) kept.set(key, index);
  }
  // A request that is under way knows nothing of them, and may run after the write.
  if (loading && wanted.size > 0) void askAgain([...keyOfTable(table), 'rows']);
}

/** For rows that were deleted: the kept rows below them move up with the rest. */
export function forgetRows(keys: readonly string[]): void {
  const deleted = new Set(keys);
  const indexes = [...storedRows()].flatMap(([index, { key }]) => (deleted.has(key ?? '') ? [index] : []));
  const left = [...kept].filter(([key]) => !deleted.has(key));
  kept = new Map(left.map(([key, index]) => [key, index - indexes.filter((other) => other < index).length]));
}

/** Lets the edited rows take the places that the search and the sort give them. */
export async function searchAgain(): Promise<void> {
  if (kept.size === 0 || !asked) return;
  kept = new Map();
  useGrid.setState({ anchor: null, selectedKeys: [] });
  await askAgain([...keyOfTable(asked.table), 'rows']);
}

/** Keeps the results in step with the table, the search, the sort and every write. To be called once. */
export function followResults(): void {
  const observer = new QueryObserver(queryClient, queryFor(null));
  observer.subscribe(receive);
  function askIfChanged(): void {
    const table = useTables.getState().current;
    const question = table && { table, search: useSearch.getState().search, sort: useGrid.getState().sort };
    if (isEqual(question, asked)) return;
    asked = question;
    if (!isSameTable(table, useResults.getState().shown?.table)) useResults.setState(NOTHING);
    observer.setOptions(queryFor(question));
  }
  // One action can change several stores, and must make one request.
  for (const store of [useTables, useSearch, useGrid]) store.subscribe(() => queueMicrotask(askIfChanged));
  // The cells read their rows through `rowAt`, whose answer changes with the unsaved edits.
  useUnsaved.subscribe(() => useResults.setState({}));
}

/** The answer to a question is a source with the pages in view, so that a refresh swaps all rows at once. */
function queryFor(question: Question | null): QueryObserverOptions<RowSource> {
  if (!question) return { queryKey: ['no rows'], queryFn: skipToken };
  return {
    queryKey: [...keyOfTable(question.table), 'rows', question],
    async queryFn({ signal }) {
      source?.cancel();
      const next = new RowSource(question, useResults.getState().pages, signal);
      if (isShown(question)) await next.keep(new Map(kept));
      await next.load(isShown(question) ? watched : [0]);
      return next;
    },
  };
}

/** Whether the rows on show answer the same search and sort, so that the new ones take their places. */
function isShown({ search, sort }: Question): boolean {
  const { shown } = useResults.getState();
  return shown !== null && isEqual([shown.search, shown.sort], [search, sort]);
}

function receive({ data, error, isPending, isFetching }: QueryObserverResult<RowSource>): void {
  if (isPending || isFetching) useResults.setState({ loading: asked !== null, failure: null });
  else if (error) fail(error);
  else if (data && data !== source) show(data);
}

function show(next: RowSource): void {
  const { turn, count, extent } = useResults.getState();
  const isRefresh = isShown(next.question);
  source = next;
  if (!isRefresh) {
    watched = [0];
    kept = new Map();
    useGrid.setState({ cursor: null, anchor: null, selectedKeys: [] });
  }
  // The old length stands until the new count arrives, so that the scroll position holds.
  const length = isRefresh ? { count, extent, turn } : { count: null, extent: 0, turn: turn + 1 };
  useResults.setState({ shown: next.question, loading: false, failure: null, ...measure(next, length) });
  void extend(next, next.countRows());
  loadWatched();
}

/** Tells which rows are in view or focused. Their pages are loaded, and requests for others are cancelled. */
export function watchRows(indexes: number[]): void {
  const pages = [...new Set(indexes.map((index) => pageOf(Math.max(0, index))))];
  if (isEqual(pages, watched)) return;
  watched = pages;
  clearTimeout(scrollTimer);
  scrollTimer = window.setTimeout(loadWatched, SCROLL_REST_MS);
}

/** The rows from `first` to `last` of the latest question, or as many of them as exist. */
export async function readRows(first: number, last: number): Promise<Row[]> {
  const read = async (latest: RowSource): Promise<Row[]> =>
    (await latest.rows(first, last)).map((row) => withUnsaved(latest.question.table, row));
  return (await readSource(read)) ?? [];
}

export async function countRows(): Promise<number> {
  return (await readSource((latest) => latest.countRows())) ?? 0;
}

/** Reads from the latest source, and starts again if a newer one cancels it. */
async function readSource<Value>(read: (latest: RowSource) => Promise<Value>): Promise<Value | null> {
  await resultsArrived();
  const latest = source;
  const { shown, failure } = useResults.getState();
  if (failure) throw fromFailure(failure);
  if (!shown || !latest) return null;
  try {
    const value = await read(latest);
    publish(latest);
    return value;
  } catch (error) {
    if (latest === source && !useResults.getState().loading) throw error;
    return readSource(read);
  }
}

/** Resolves once the rows of the latest question are shown, or have failed to load. */
export async function resultsArrived(): Promise<void> {
  // A question that has just been changed is asked in a microtask.
  await Promise.resolve();
  if (!useResults.getState().loading) return;
  await new Promise<void>((resolve) => {
    const stop = useResults.subscribe(({ loading }) => {
      if (loading) return;
      stop();
      resolve();
    });
  });
}

function loadWatched(): void {
  const latest = source;
  if (!latest || useResults.getState().loading) return;
  latest.keepOnly(watched);
  for (const page of watched) void extend(latest, latest.load([page]));
}

/** Shows what a source has learnt once the work is done. */
async function extend(from: RowSource, work: Promise<unknown>): Promise<void> {
  try {
    await work;
    publish(from);
  } catch (error) {
    if (from === source && toFailure(error).kind !== 'cancelled') fail(error);
  }
}

function publish(from: RowSource): void {
  const results = useResults.getState();
  if (results.shown === from.question && from === source) useResults.setState(measure(from, results));
}

function measure(from: RowSource, before: Pick<Results, 'count' | 'extent' | 'turn'>): Partial<Results> {
  return {
    pages: from.pages,
    turn: before.turn,
    kept: kept.size,
    strays: from.strays,
    count: from.count ?? before.count,
    extent: from.count ?? Math.max(before.extent, from.rowsSeen + 1),
  };
}

function fail(error: unknown): void {
  const failure = toFailure(error);
  if (failure.kind !== 'cancelled') useResults.setState({ failure, loading: false });
}
