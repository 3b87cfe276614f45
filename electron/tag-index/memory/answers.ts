import { type Column, FIRST_VALUE_ID, type Segment } from './segment';

/** A table in memory, as one transaction sees it. */
export interface MemoryIndex {
  /** The names of the segments' columns. */
  fields: readonly string[];
  /** The rows as they were loaded, and those that were written since. `replaced` are the positions that no longer count. */
  segments: { segment: Segment; replaced: readonly number[] }[];
}

/** A tag in one field, by its `foldTag`. */
export interface FieldTag {
  field: string;
  key: string;
}

/** A condition that asks for nothing but tags. */
export type TagTest =
  { anyTag: () => readonly FieldTag[] } | { all: TagTest[] } | { any: TagTest[] } | { not: TagTest };

/** The rows of one segment that pass a test: `passes` is 1 at their positions. */
interface Passed {
  segment: Segment;
  passes: Uint8Array;
  count: number;
}

export interface Selection {
  fields: readonly string[];
  parts: Passed[];
  count: number;
}

const idsOfColumns = new WeakMap<Column, Map<string, number>>();

function idsByValue(column: Column): Map<string, number> {
  let ids = idsOfColumns.get(column);
  if (!ids) {
    ids = new Map();
    for (let id = FIRST_VALUE_ID; id < column.values.length; id++) ids.set(column.values[id] as string, id);
    idsOfColumns.set(column, ids);
  }
  return ids;
}

export function columnOf(fields: readonly string[], segment: Segment, field: string): Column {
  const column = segment.columns[fields.indexOf(field)];
  if (!column) throw new Error('a field was asked for that is not in memory');
  return column;
}

/** Whether the index can answer questions about a field. */
export function holdsField({ fields, segments }: MemoryIndex, field: string): boolean {
  return segments.every(({ segment }) => segment.columns[fields.indexOf(field)]);
}

function rowsWith(fields: readonly string[], segment: Segment, { field, key }: FieldTag): Uint32Array {
  const column = columnOf(fields, segment, field);
  const id = idsByValue(column).get(key);
  return id === undefined ? new Uint32Array() : column.rows.subarray(column.rowStarts[id], column.rowStarts[id + 1]);
}

/** Its length is a multiple of four, so that it can be worked on four rows at a time. */
function evaluate(fields: readonly string[], segment: Segment, test: TagTest): Uint8Array {
  const passes = new Uint8Array(Math.ceil(segment.rowNumbers.length / 4) * 4);
  if ('anyTag' in test) {
    for (const tag of test.anyTag()) {
      const rows = rowsWith(fields, segment, tag);
      for (let at = 0; at < rows.length; at++) passes[rows[at] as number] = 1;
    }
    return passes;
  }
  if (!('any' in test)) passes.fill(1, 0, segment.rowNumbers.length);
  const words = new Int32Array(passes.buffer);
  for (const part of 'not' in test ? [test.not] : 'all' in test ? test.all : test.any) {
    const others = new Int32Array(evaluate(fields, segment, part).buffer);
    if ('any' in test) for (let at = 0; at < words.length; at++) (words[at] as number) |= others[at] as number;
    else if ('all' in test) for (let at = 0; at < words.length; at++) (words[at] as number) &= others[at] as number;
    else for (let at = 0; at < words.length; at++) (words[at] as number) ^= others[at] as number;
  }
  return passes;
}

function countOnes(passes: Uint8Array): number {
  const words = new Int32Array(passes.buffer);
  let count = 0;
  // The product has the sum of the four bytes in its highest one.
  for (let at = 0; at < words.length; at++) count += Math.imul(words[at] as number, 0x01010101) >>> 24;
  return count;
}

export function select({ fields, segments }: MemoryIndex, test: TagTest): Selection {
  const parts = segments.map(({ segment, replaced }) => {
    const passes = evaluate(fields, segment, test);
    for (const position of replaced) passes[position] = 0;
    return { segment, passes, count: countOnes(passes) };
  });
  return { fields, parts, count: parts.reduce((sum, { count }) => sum + count, 0) };
}

function positionsOf({ passes, count }: Passed): Uint32Array {
  const words = new Int32Array(passes.buffer);
  const positions = new Uint32Array(count + 1);
  for (let word = 0, length = 0; word < words.length; word++) {
    if (words[word] === 0) continue;
    for (let position = word * 4; position < word * 4 + 4; position++) {
      positions[length] = position;
      length += passes[position] as number;
    }
  }
  return positions.subarray(0, count);
}

/** Up to this share of the rows, it is quicker to visit them than to go through the rows of every tag. */
const FEW_ROWS = 0.1;

function countInRows({ starts, ids }: Column, positions: Uint32Array, counts: Int32Array): void {
  for (let each = 0; each < positions.length; each++) {
    const position = positions[each] as number;
    const end = starts[position + 1] as number;
    for (let at = starts[position] as number; at < end; at++) (counts[ids[at] as number] as number)++;
  }
}

/** A bit a row. The rows of a rare tag lie far apart, and this form is small enough for the processor's cache. */
function packed(passes: Uint8Array): Int32Array {
  const words = new Int32Array(passes.buffer);
  const bits = new Int32Array((words.length >>> 3) + 1);
  // The product has the lowest bit of each of the four bytes in its highest byte.
  for (let at = 0; at < words.length; at++)
    (bits[at >>> 3] as number) |= (Math.imul(words[at] as number, 0x01020408) >>> 24) << ((at & 7) * 4);
  return bits;
}

function countSet(bits: Int32Array, rows: Uint32Array, from: number, end: number): number {
  let count = 0;
  for (let at = from; at < end; at++) {
    const position = rows[at] as number;
    count = (count + (((bits[position >>> 5] as number) >>> position) & 1)) | 0;
  }
  return count;
}

function countInTags({ rowStarts, rows }: Column, passes: Uint8Array, counts: Int32Array): void {
  const bits = packed(passes);
  for (let id = 0; id < counts.length; id++)
    counts[id] = countSet(bits, rows, rowStarts[id] as number, rowStarts[id + 1] as number);
}

function countPlain({ ids }: Column, passes: Uint8Array, counts: Int32Array): void {
  for (let position = 0; position < ids.length; position++)
    (counts[ids[position] as number] as number) += passes[position] as number;
}

function countIds(column: Column, part: Passed): Int32Array {
  const { rowStarts, values, isList } = column;
  const { length } = part.segment.rowNumbers;
  const counts = new Int32Array(values.length);
  if (part.count === length) return counts.map((_, id) => (rowStarts[id + 1] as number) - (rowStarts[id] as number));
  if (part.count < length * FEW_ROWS) countInRows(column, positionsOf(part), counts);
  else (isList ? countInTags : countPlain)(column, part.passes, counts);
  return counts;
}

/** How many of the selected rows have each value of a field. Those that none has are left out. */
export function countByValue({ fields, parts }: Selection, field: string): Map<string, number> {
  const byValue = new Map<string, number>();
  for (const part of parts) {
    const column = columnOf(fields, part.segment, field);
    const counts = countIds(column, part);
    for (let id = FIRST_VALUE_ID; id < counts.length; id++) {
      const [value, count] = [column.values[id] as string, counts[id] as number];
      if (count > 0) byValue.set(value, (byValue.get(value) ?? 0) + count);
    }
  }
  return byValue;
}

/** By position: how many of `tags` a row has. Each tag is given as the fields in which it may stand. */
function ranksOf(fields: readonly string[], segment: Segment, tags: readonly (readonly FieldTag[])[]): Uint16Array {
  const ranks = new Uint16Array(segment.rowNumbers.length);
  for (const places of tags) {
    const [first = new Uint32Array(), ...others] = places.map((tag) => rowsWith(fields, segment, tag));
    const rows =
      others.length === 0 ? first : Uint32Array.from(new Set([first, ...others].flatMap((each) => [...each])));
    for (let at = 0; at < rows.length; at++) (ranks[rows[at] as number] as number)++;
  }
  return ranks;
}

function firstOf({ segment, passes }: Passed, most: number): number[] {
  const bytes = Buffer.from(passes.buffer);
  const rowNumbers: number[] = [];
  for (let at = bytes.indexOf(1); at >= 0 && rowNumbers.length < most; at = bytes.indexOf(1, at + 1))
    rowNumbers.push(segment.rowNumbers[at] as number);
  return rowNumbers;
}

/** The numbers of the first selected rows: those with the most of `tags` first, and then in their own order. */
export function firstRows(
  { fields, parts }: Selection,
  tags: readonly (readonly FieldTag[])[],
  most: number,
): number[] {
  if (tags.length < 2)
    return parts
      .flatMap((part) => firstOf(part, most))
      .sort((a, b) => a - b)
      .slice(0, most);
  const found: { rank: number; rowNumber: number }[] = [];
  for (const part of parts) {
    const { segment } = part;
    const ranks = ranksOf(fields, segment, tags);
    const taken: number[] = [];
    for (const position of positionsOf(part)) {
      const rank = ranks[position] as number;
      taken[rank] = (taken[rank] ?? 0) + 1;
      if ((taken[rank] as number) <= most) found.push({ rank, rowNumber: segment.rowNumbers[position] as number });
    }
  }
  return found
    .sort((a, b) => b.rank - a.rank || a.rowNumber - b.rowNumber)
    .slice(0, most)
    .map(({ rowNumber }) => rowNumber);
}
