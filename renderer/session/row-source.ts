import { cancelled } from '../../shared/errors';
import type { Row, Search, Sort } from '../../shared/rows';
import type { Table } from '../../shared/tables';
import { call } from '../api';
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
  private counting: Promise<number> | undefined;
  private readonly life = new AbortController();
  private readonly requests = new Map<number, { controller: AbortController; done: Promise<void> }>();

  constructor(question: Question, signal: AbortSignal) {
    this.question = question;
    signal.addEventListener('abort', () => this.cancel());
  }

  cancel(): void {
    this.life.abort();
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
    const rows = await call('search.page', { table: refOf(table), search, sort, offset, limit: PAGE_SIZE }, { signal });
    if (signal.aborted) throw cancelled();
    if (rows.some(({ cells }) => cells.length !== table.fields.length)) {
      // Another program added or dropped a column, so these cells would land under the wrong headers.
      void refreshTables();
      throw cancelled();
    }
    this.pages = new Map(this.pages).set(page, rows);
    if (rows.length > 0) this.rowsSeen = Math.max(this.rowsSeen, offset + rows.length);
    if (rows.length < PAGE_SIZE && (rows.length > 0 || page === 0)) this.count = offset + rows.length;
    return rows;
  }
}
