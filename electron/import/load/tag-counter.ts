import { viewOf, wordAt } from '../json/tape';
import type { TagListener } from './write-value';

/** An entry is five numbers: the tag's hash, its start and length in the store, its rows, and the last of them. */
const HASH = 0;
const START = 1;
const LENGTH = 2;
const ROWS = 3;
const LAST_ROW = 4;
const ENTRY = 5;
const FIRST_SLOTS = 4096;

/**
 * Counts the rows that hold each tag of one field, so that Postgres need not read the new table again for that.
 * It is a hash table over bytes, because making a string of every tag for a `Map` took a quarter of an import's work.
 */
export class TagCounter implements TagListener {
  size = 0;
  private row = 0;
  private entries = new Int32Array(FIRST_SLOTS * ENTRY);
  private mask = FIRST_SLOTS - 1;
  private store = Buffer.allocUnsafeSlow(FIRST_SLOTS * 16);
  private storeWords = viewOf(this.store);
  private stored = 0;

  /** A tag that one row holds twice counts once. */
  nextRow(): void {
    this.row = (this.row + 1) | 0;
  }

  tag(words: DataView, start: number, end: number): void {
    let hash = end - start;
    for (let at = start; at < end; at += 4) {
      hash = Math.imul(hash ^ wordAt(words, at, end - at), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const { entries } = this;
    let entry = this.firstEntry(hash);
    for (; entries[entry + ROWS] !== 0; entry = (entry + ENTRY) % entries.length) {
      if (entries[entry + HASH] !== hash || !this.holds(entry, words, start, end)) continue;
      if (entries[entry + LAST_ROW] !== this.row) (entries[entry + ROWS] as number)++;
      entries[entry + LAST_ROW] = this.row;
      return;
    }
    entries.set([hash, this.stored, end - start, 1, this.row], entry);
    this.keep(words, start, end);
    if (++this.size * ENTRY * 2 > entries.length) this.grow();
  }

  /** Hands over the counts so far, and starts from zero. */
  take(): { tags: string[]; rows: number[] } {
    const counts = { tags: [] as string[], rows: [] as number[] };
    for (const [, start = 0, length = 0, rows = 0] of this.used()) {
      counts.tags.push(this.store.toString('utf8', start, start + length));
      counts.rows.push(rows);
    }
    this.entries.fill(0);
    this.size = 0;
    this.stored = 0;
    return counts;
  }

  private firstEntry(hash: number): number {
    return (hash & this.mask) * ENTRY;
  }

  /** Stores a tag in whole words, the last filled up with zeros. */
  private keep(words: DataView, start: number, end: number): void {
    const needed = this.stored + end - start + 3;
    if (needed > this.store.length) {
      this.store = Buffer.concat([this.store], needed * 2);
      this.storeWords = viewOf(this.store);
    }
    for (let at = start; at < end; at += 4, this.stored += 4)
      this.storeWords.setInt32(this.stored, wordAt(words, at, end - at), true);
  }

  private holds(entry: number, words: DataView, start: number, end: number): boolean {
    const { entries, storeWords } = this;
    if (entries[entry + LENGTH] !== end - start) return false;
    const shift = (entries[entry + START] as number) - start;
    for (let at = start; at < end; at += 4)
      if (storeWords.getInt32(at + shift, true) !== wordAt(words, at, end - at)) return false;
    return true;
  }

  private used(): Int32Array[] {
    const { entries } = this;
    const found: Int32Array[] = [];
    for (let entry = 0; entry < entries.length; entry += ENTRY) {
      if (entries[entry + ROWS] !== 0) found.push(entries.subarray(entry, entry + ENTRY));
    }
    return found;
  }

  private grow(): void {
    const used = this.used();
    const entries = new Int32Array(this.entries.length * 2);
    this.entries = entries;
    this.mask = this.mask * 2 + 1;
    for (const values of used) {
      let entry = this.firstEntry(values[HASH] as number);
      while (entries[entry + ROWS] !== 0) entry = (entry + ENTRY) % entries.length;
      entries.set(values, entry);
    }
  }
}
