import { setImmediate } from 'node:timers/promises';
import { columnOf, type Selection } from './answers';
import { type Column, EMPTY_ID, UNKNOWN_ID } from './segment';

const ROWS_PER_TURN = 200_000;

/** How the values of a field fall into groups, which are numbered from 0. */
export interface Grouped {
  field: string;
  groupOfValue: ReadonlyMap<string, number>;
  unknown: number;
  empty: number;
  /** The group of the rows that are in no other. It is the last. */
  other: number;
}

/** By id. -1 is no group. */
function groupsOfIds({ values }: Column, { groupOfValue, unknown, empty }: Grouped): Int32Array {
  const groups = Int32Array.from(values, (value) => groupOfValue.get(value) ?? -1);
  groups[UNKNOWN_ID] = unknown;
  groups[EMPTY_ID] = empty;
  return groups;
}

/** The groups of one row at a time. Each list ends in the number after `other`, which stands for all rows. */
class GroupsOfRow {
  readonly groups: Int32Array;
  private readonly groupOfId: Int32Array;

  constructor(
    private readonly column: Column,
    private readonly grouped: Grouped,
  ) {
    this.groupOfId = groupsOfIds(column, grouped);
    this.groups = new Int32Array(grouped.other + 2);
  }

  /** Fills `groups`, and returns their number. */
  read(position: number): number {
    const { groups, groupOfId } = this;
    const { starts, ids } = this.column;
    let length = 0;
    for (let at = starts[position] as number, end = starts[position + 1] as number; at < end; at++) {
      const group = groupOfId[ids[at] as number] as number;
      groups[length] = group;
      // Without a branch, which the processor could not foresee.
      length += ~group >>> 31;
    }
    if (length === 0) groups[length++] = this.grouped.other;
    groups[length] = this.grouped.other + 1;
    return length + 1;
  }
}

/** One field of one segment, with its groups. */
type Side = [Column, Grouped];

/** A line of counts for each group of the first side, and one for all rows. Likewise across. */
interface Tally {
  counts: Int32Array;
  width: number;
}

function tallyRows(
  lines: GroupsOfRow,
  columns: GroupsOfRow | null,
  passes: Uint8Array,
  from: number,
  { counts, width }: Tally,
): void {
  const [is, js] = [lines.groups, columns?.groups ?? new Int32Array(1)];
  for (let position = from, end = Math.min(passes.length, from + ROWS_PER_TURN); position < end; position++) {
    if (passes[position] === 0) continue;
    const lineCount = lines.read(position);
    const columnCount = columns ? columns.read(position) : 1;
    for (let j = 0; j < columnCount; j++) {
      const column = js[j] as number;
      for (let i = 0; i < lineCount; i++) (counts[(is[i] as number) * width + column] as number)++;
    }
  }
}

/** By position: 1 more than the group of a plain field's value, or 0 if the row does not pass. */
function slotsOf([column, grouped]: Side, passes: Uint8Array): Uint16Array {
  const { ids } = column;
  const slotOfId = groupsOfIds(column, grouped).map((group) => (group < 0 ? grouped.other : group) + 1);
  const slots = new Uint16Array(ids.length);
  for (let position = 0; position < ids.length; position++) {
    slots[position] = (slotOfId[ids[position] as number] as number) * (passes[position] as number);
  }
  return slots;
}

/** Counts the slots of some rows, and sets those rows to 0 in `left`. */
function countSlots(rows: Uint32Array, slots: Uint16Array, left: Uint16Array, bySlot: Int32Array): void {
  for (let at = 0; at < rows.length; at++) {
    const position = rows[at] as number;
    (bySlot[slots[position] as number] as number)++;
    left[position] = 0;
  }
}

function countAllSlots(slots: Uint16Array, bySlot: Int32Array): void {
  for (let position = 0; position < slots.length; position++) (bySlot[slots[position] as number] as number)++;
}

/** Tags against a plain field. Only the rows of the listed tags are visited, which is several times as fast. */
function tallyTags([column, grouped]: Side, slots: Uint16Array, { counts, width }: Tally): void {
  const addLine = (line: number, count: (bySlot: Int32Array) => void): void => {
    const bySlot = new Int32Array(width);
    count(bySlot);
    for (const [group, rows] of bySlot.subarray(1).entries()) {
      (counts[line * width + group] as number) += rows;
      (counts[line * width + width - 1] as number) += rows;
    }
  };
  const left = slots.slice();
  groupsOfIds(column, grouped).forEach((group, id) => {
    if (group < 0) return;
    const rows = column.rows.subarray(column.rowStarts[id], column.rowStarts[id + 1]);
    addLine(group, (bySlot) => countSlots(rows, slots, left, bySlot));
  });
  addLine(grouped.other, (bySlot) => countAllSlots(left, bySlot));
  addLine(grouped.other + 1, (bySlot) => countAllSlots(slots, bySlot));
}

/** Gives the number of selected rows in a group of `down` and one of `across`. For either, -1 is all rows. */
export async function countByGroups(
  selection: Selection,
  down: Grouped,
  across: Grouped | null,
): Promise<(i: number, j: number) => number> {
  const { fields, parts } = selection;
  const width = across ? across.other + 2 : 1;
  const tally = { counts: new Int32Array((down.other + 2) * width), width };
  for (const { segment, passes } of parts) {
    const lines: Side = [columnOf(fields, segment, down.field), down];
    const columns: Side | null = across && [columnOf(fields, segment, across.field), across];
    if (lines[0].isList && columns?.[0].isList === false) {
      tallyTags(lines, slotsOf(columns, passes), tally);
      continue;
    }
    const readers = [new GroupsOfRow(...lines), columns && new GroupsOfRow(...columns)] as const;
    for (let from = 0; from < passes.length; from += ROWS_PER_TURN) {
      tallyRows(...readers, passes, from, tally);
      await setImmediate();
    }
  }
  return (i, j) => tally.counts[(i < 0 ? down.other + 1 : i) * width + (j < 0 ? width - 1 : j)] ?? 0;
}
