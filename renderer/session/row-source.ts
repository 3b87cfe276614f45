import { cancelled } from '../../shared/errors';
import type { Row, Search, Sort } from '../../shared/rows';
import type { Table } from '../../shared/tables';
import { call } from '../api';
import { isEqual } from '../ui/equal';
import { refOf, refreshTables } from './tables';

export const PAGE_SIZE = 100;
const MOST_PAGES_KEPT = 30;

export interface Question {
  table: Table;
  search: Search;
  sort: Sort | null;
}

export type Pages = ReadonlyMap<number, Row[]>;

export function pageOf(index: number): number {
  return Math.floor(index / PAGE_SIZE);
}

/** The rows that answer one question, fetched a page at a time. A write or a new question needs a new source. */
export class RowSource {
  readonly question: Question;
  pages: Pages = new Map();
  count: number | null = null;
  rowsSeen = 0;
  /** How many of the kept rows the search no longer finds. They are part of `count`. */
  strays = 0;
  /** The rows that stay where they are, by their index. The search's other rows fill the places around them. */
  private kept = new Map<number, Row>();
  private readonly earlier: Pages;
  private counting: Promise<number> | undefined;
  private readonly life = new AbortController();
  private readonly requests = new Map<number, { controller: AbortController; done: Promise<void> }>();

  /** `earlier` are the rows on show. Those that have not changed are used again, so that their cells are not redrawn. */
  constructor(question: Question, earlier: Pages, signal: AbortSignal) {
    this.earlier = earlier;
    this.question = question;
    signal.addEventListener('abort', () => this.cancel());
  }

  cancel(): void {
    this.life.abort();
  }

  /** Reads the rows that are to keep their indexes, given by key. To be called before any page is loaded. */
  async keep(indexes: ReadonlyMap<string, number>): Promise<void> {
    if (indexes.size === 0) return;
    const { signal } = this.life;
    const keys = [...indexes.keys()];
    const found = { table: refOf(this.question.table), search: this.question.search };
    const only = { ...found, only: keys, sort: null, offset: 0, limit: keys.length };
    const [rows, matching, others] = await Promise.all([
      call('search.page', { ...only, search: { query: '' } }, { signal }),
      call('search.page', only, { signal }),
      call('search.count', { ...found, except: keys }, { signal }),
    ]);
    this.checkShape(rows);
    const withMatches = new Map(matching.map((row) => [row.key, row]));
    const indexOf = ({ key }: Row): number => indexes.get(key ?? '') ?? 0;
    let previous = -1;
    for (const [keptBefore, row] of rows.sort((a, b) => indexOf(a) - indexOf(b)).entries()) {
      // Other rows may have left the results, and then a kept one moves up so that no gap opens.
      previous = Math.max(previous + 1, Math.min(indexOf(row), others + keptBefore));
      this.kept.set(previous, withMatches.get(row.key) ?? row);
    }
    this.strays = rows.filter(({ key }) => !withMatches.has(key)).length;
    this.count = others + rows.length;
  }

  async load(pages: number[]): Promise<void> {
    const missing = pages.filter((page) => !this.pages.has(page));
    await Promise.all(missing.map((page) => this.requests.get(page)?.done ?? this.request(page)));
  }

  /** Cancels the requests for all other pages, and forgets the oldest of them. */
  keepOnly(wanted: number[]): void {
    for (const [page, { controller }] of this.requests) {
      if (wanted.includes(page)) continue;
      controller.abort();
      this.requests.delete(page);
    }
    const surplus = this.pages.size - MOST_PAGES_KEPT;
    this.pages = new Map([...this.pages].filter(([page], age) => age >= surplus || wanted.includes(page)));
  }

  /** Rows that are on screen come as they were shown. Scrolling does not cancel the fetching of the others. */
  async rows(first: number, last: number): Promise<Row[]> {
    const rows: Row[] = [];
    for (let page = pageOf(first); page <= pageOf(last); page++) {
      const found = this.pages.get(page) ?? (await this.fetch(page, this.life.signal));
      rows.push(...found);
      if (found.length < PAGE_SIZE) break;
    }
    const skipped = first % PAGE_SIZE;
    return rows.slice(skipped, skipped + last - first + 1);
  }

  async countRows(): Promise<number> {
    const { table, search } = this.question;
    if (this.count !== null) return this.count;
    this.counting ??= call('search.count', { table: refOf(table), search }, { signal: this.life.signal });
    this.count = await this.counting;
    return this.count;
  }

  private async request(page: number): Promise<void> {
    const controller = new AbortController();
    const done = this.fetch(page, AbortSignal.any([this.life.signal, controller.signal])).then(() => undefined);
    this.requests.set(page, { controller, done });
    try {
      await done;
    } finally {
      if (!controller.signal.aborted) this.requests.delete(page);
    }
  }

  private async fetch(page: number, signal: AbortSignal): Promise<Row[]> {
    const { table, search, sort } = this.question;
    const offset = page * PAGE_SIZE;
    const kept = [...this.kept];
    const except = kept.length > 0 ? kept.map(([, { key }]) => key ?? '') : undefined;
    const others = { except, offset: offset - kept.filter(([index]) => index < offset).length, limit: PAGE_SIZE };
    const found = await call('search.page', { table: refOf(table), search, sort, ...others }, { signal });
    if (signal.aborted) throw cancelled();
    this.checkShape(found);
    for (const [index, row] of kept) if (pageOf(index) === page) found.splice(index - offset, 0, row);
    const rows = found.slice(0, PAGE_SIZE).map((row, place) => {
      const shown = this.earlier.get(page)?.[place];
      return shown?.key === row.key && isEqual(shown, row) ? shown : row;
    });
    this.pages = new Map(this.pages).set(page, rows);
    if (rows.length > 0) this.rowsSeen = Math.max(this.rowsSeen, offset + rows.length);
    if (rows.length < PAGE_SIZE && (rows.length > 0 || page === 0)) this.count = offset + rows.length;
    return rows;
  }

  private checkShape(rows: Row[]): void {
    if (rows.every(({ cells }) => cells.length === this.question.table.fields.length)) return;
    // Another program added or dropped a column, so these cells would land under the wrong headers.
    void refreshTables();
    throw cancelled();
  }
}
