import type { TagListener } from './write-value';

/** Counts the rows that hold each tag of one field, so that Postgres need not read the new table again for that. */
export class TagCounter implements TagListener {
  /** The row being written. A tag that it holds twice counts once. */
  row = 0;
  private counts = new Map<string, { rows: number; lastRow: number }>();

  get size(): number {
    return this.counts.size;
  }

  tag(bytes: Buffer, start: number, end: number): void {
    const tag = bytes.toString('utf8', start, end);
    const entry = this.counts.get(tag);
    if (!entry) this.counts.set(tag, { rows: 1, lastRow: this.row });
    else if (entry.lastRow !== this.row) {
      entry.rows++;
      entry.lastRow = this.row;
    }
  }

  /** Hands over the counts so far, and starts from zero. */
  take(): { tags: string[]; rows: number[] } {
    const { counts } = this;
    this.counts = new Map();
    return { tags: [...counts.keys()], rows: [...counts.values()].map(({ rows }) => rows) };
  }
}
