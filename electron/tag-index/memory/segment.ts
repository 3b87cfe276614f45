import { foldTag } from '../../../shared/query/fold';
import type { Cell } from '../../../shared/tables';

/** The ids of an unknown cell and of an empty list. Those of values follow. */
export const UNKNOWN_ID = 0;
export const EMPTY_ID = 1;
export const FIRST_VALUE_ID = 2;

/** A field with more different values than this is no use for grouping in memory. */
const MOST_PLAIN = { values: 20_000, characters: 1_000_000 };

/** One field of some rows, with each value replaced by a number, its id. */
export interface Column {
  /** It holds tags. In any other field, a row has exactly one id. */
  isList: boolean;
  /** By id, from `FIRST_VALUE_ID` on: a tag's `foldTag`, or a plain value as its cell has it. */
  values: string[];
  /** The row at position `p` has `ids[starts[p]]` up to before `ids[starts[p + 1]]`, each once. */
  starts: Uint32Array;
  ids: Uint16Array | Uint32Array;
  /** The other way round: the positions of the rows with each id. A plain field keeps only the starts, as its counts. */
  rowStarts: Uint32Array;
  rows: Uint32Array;
}

/** Some rows of a table, in the order of their numbers. */
export interface Segment {
  rowNumbers: Uint32Array;
  /** In the order in which they were asked for. Null for a plain field with too many values. */
  columns: (Column | null)[];
}

/** The next rows as JSON lists: first their numbers, and then the cells of each field. */
export type Batch = string[];

class Numbers {
  private items = new Uint32Array(1024);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) {
      const larger = new Uint32Array(this.length * 2);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = item;
  }

  view(): Uint32Array {
    return this.items.subarray(0, this.length);
  }
}

class ColumnBuilder {
  private readonly values = ['', ''];
  private readonly idOfValue = new Map<string, number>();
  private readonly idOfSpelling = new Map<string, number>();
  /** By id: the latest row that had it, counted from 1. */
  private readonly lastRow = [0, 0];
  private readonly starts = new Numbers();
  private readonly ids = new Numbers();
  private characters = 0;

  constructor(private readonly isList: boolean) {}

  private get isTooVaried(): boolean {
    return !this.isList && (this.values.length > MOST_PLAIN.values || this.characters > MOST_PLAIN.characters);
  }

  add(cells: readonly Cell[]): void {
    if (this.isTooVaried) return;
    for (const cell of cells) {
      this.starts.push(this.ids.length);
      if (cell === null) this.ids.push(UNKNOWN_ID);
      else if (typeof cell === 'string') this.addValue(cell);
      else if (cell.length === 0) this.ids.push(EMPTY_ID);
      else this.addTags(cell);
    }
  }

  /** Postgres lets a list have several dimensions. */
  private addTags(tags: readonly unknown[]): void {
    for (const tag of tags) {
      if (typeof tag === 'string') this.addValue(tag);
      else if (Array.isArray(tag)) this.addTags(tag);
    }
  }

  private addValue(spelling: string): void {
    const id = this.idOfSpelling.get(spelling) ?? this.newSpelling(spelling);
    if (this.lastRow[id] !== this.starts.length) this.ids.push(id);
    this.lastRow[id] = this.starts.length;
  }

  private newSpelling(spelling: string): number {
    const value = this.isList ? foldTag(spelling) : spelling;
    const id = this.idOfValue.get(value) ?? this.values.push(value) - 1;
    this.idOfValue.set(value, id);
    this.idOfSpelling.set(spelling, id);
    this.lastRow[id] ??= 0;
    this.characters += value.length;
    return id;
  }

  finish(): Column | null {
    if (this.isTooVaried) return null;
    this.starts.push(this.ids.length);
    const starts = this.starts.view().slice();
    const ids = this.values.length <= 2 ** 16 ? new Uint16Array(this.ids.view()) : this.ids.view().slice();
    const rowStarts = new Uint32Array(this.values.length + 1);
    for (let at = 0; at < ids.length; at++) (rowStarts[(ids[at] as number) + 1] as number)++;
    for (let id = 1; id < rowStarts.length; id++) (rowStarts[id] as number) += rowStarts[id - 1] as number;
    const rows = new Uint32Array(this.isList ? ids.length : 0);
    const free = rowStarts.slice();
    for (let position = 0, at = 0; at < rows.length; position++) {
      for (; at < (starts[position + 1] as number); at++) rows[(free[ids[at] as number] as number)++] = position;
    }
    return { isList: this.isList, values: this.values, starts, ids, rowStarts, rows };
  }
}

export interface SegmentBuilder {
  add(batch: Batch): void | Promise<void>;
  finish(): Segment | Promise<Segment>;
}

/** `areLists` tells for each field whether it holds tags. */
export function segmentBuilder(areLists: readonly boolean[]): { add(batch: Batch): void; finish(): Segment } {
  const rowNumbers = new Numbers();
  const columns = areLists.map((isList) => new ColumnBuilder(isList));
  return {
    add([numbers = '[]', ...cells]) {
      for (const number of JSON.parse(numbers) as number[]) {
        if (number >>> 0 !== number) throw new RangeError('a row number does not fit 32 bits');
        rowNumbers.push(number);
      }
      for (const [position, column] of columns.entries()) column.add(JSON.parse(cells[position] ?? '[]'));
    },
    finish: () => ({ rowNumbers: rowNumbers.view().slice(), columns: columns.map((column) => column.finish()) }),
  };
}

export function arraysOf({ rowNumbers, columns }: Segment): (Uint16Array | Uint32Array)[] {
  return [rowNumbers, ...columns.flatMap((each) => (each ? [each.starts, each.ids, each.rowStarts, each.rows] : []))];
}
