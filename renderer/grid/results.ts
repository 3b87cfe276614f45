import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { type Failure, fromFailure, toFailure } from '../../shared/errors';
import type { Row, Search, Sort } from '../../shared/rows';
import { isSameTable, type Table } from '../../shared/tables';
import { isEqual } from '../ui/equal';
import { PAGE_SIZE, type Pages, pageOf, type Question, RowSource } from './row-source';

interface Results {
  /** What the rows answer. The rows of an earlier question stay until those of the next have arrived. */
  shown: Question | null;
  /** Goes up when `shown` becomes another question, and not when the same one is answered afresh. */
  turn: number;
  pages: Pages;
  /** How many rows can be scrolled to. Until they are counted, one more than have been seen. */
  extent: number;
  count: number | null;
  loading: boolean;
  failure: Failure | null;
}

const NOTHING = { shown: null, pages: new Map(), extent: 0, count: null, loading: false, failure: null };

export const useResults: UseBoundStore<StoreApi<Results>> = create<Results>(() => ({ ...NOTHING, turn: 0 }));

/** Dragging the scroll bar passes pages that nobody will read. */
const SCROLL_REST_MS = 40;

let source: RowSource | null = null;
let answered: Promise<void> = Promise.resolve();
let watched: number[] = [0];
let scrollTimer: number | undefined;

export function rowAt(index: number, { pages }: Results = useResults.getState()): Row | undefined {
  return pages.get(pageOf(index))?.[index % PAGE_SIZE];
}

/** Cancels what is being loaded, and loads the rows for this question, even if it is the same as before. */
export function ask(table: Table | null, search: Search, sort: Sort | null): void {
  source?.cancel();
  source = table && new RowSource({ table, search, sort });
  const isOtherTable = !isSameTable(table, useResults.getState().shown?.table);
  useResults.setState({ ...(isOtherTable && NOTHING), loading: source !== null, failure: null });
  if (source) answered = answer(source);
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
  await resultsArrived();
  const asked = source;
  const { failure } = useResults.getState();
  if (failure) throw fromFailure(failure);
  if (!asked) return [];
  const rows = await asked.rows(first, last);
  publish(asked);
  return rows;
}

/** Resolves once the rows of the latest question are shown, or have failed to load. */
export async function resultsArrived(): Promise<void> {
  for (let awaited: Promise<void> | undefined; awaited !== answered; ) {
    awaited = answered;
    await awaited;
  }
}

export async function countRows(): Promise<number> {
  await resultsArrived();
  const asked = source;
  await asked?.countRows();
  if (asked) publish(asked);
  return asked?.count ?? 0;
}

async function answer(asked: RowSource): Promise<void> {
  const { shown, turn, count, extent } = useResults.getState();
  const { question } = asked;
  const isRefresh = shown !== null && isEqual([shown.search, shown.sort], [question.search, question.sort]);
  if (!isRefresh) watched = [0];
  await attempt(asked, async () => {
    await asked.load(watched);
    if (asked !== source) return;
    // The old length stands until the new count arrives, so that the scroll position holds.
    const length = isRefresh ? { count, extent, turn } : { count: null, extent: 0, turn: turn + 1 };
    useResults.setState({ shown: question, loading: false, ...measure(asked, length) });
    void attempt(asked, () => asked.countRows().then(() => publish(asked)));
    loadWatched();
  });
}

function loadWatched(): void {
  const asked = source;
  if (!asked || useResults.getState().loading) return;
  asked.keepOnly(watched);
  for (const page of watched) void attempt(asked, () => asked.load([page]).then(() => publish(asked)));
}

function publish(asked: RowSource): void {
  const results = useResults.getState();
  if (results.shown === asked.question && asked === source) useResults.setState(measure(asked, results));
}

function measure(asked: RowSource, before: Pick<Results, 'count' | 'extent' | 'turn'>): Partial<Results> {
  return {
    pages: asked.pages,
    turn: before.turn,
    count: asked.count ?? before.count,
    extent: asked.count ?? Math.max(before.extent, asked.rowsSeen + 1),
  };
}

async function attempt(asked: RowSource, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    const failure = toFailure(error);
    if (asked === source && failure.kind !== 'cancelled') useResults.setState({ failure, loading: false });
  }
}
