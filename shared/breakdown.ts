/** How finely numbers or times are grouped. Without one, Tagwell chooses. */
export const STEPS = ['value', 'day', 'month', 'year'] as const;
export type Step = (typeof STEPS)[number];

/** A field or a path to count by. */
export interface AxisRequest {
  name: string;
  step?: Step;
  /** The most values to list. The rest are "other". */
  limit: number;
}

/** The rows that share a value, or a range of values. */
export interface Group {
  /** `other` is the rows that are in no other group. */
  kind: 'value' | 'range' | 'empty' | 'unknown' | 'other';
  label: string;
  /** The value as JSON text, with every digit. For a range or `other` it is the label. */
  json: string;
  /** Finds exactly these rows when it is added to the search. */
  query: string;
  count: number;
}

/** The groups of one field or path. None of them is without rows. */
export interface Axis {
  name: string;
  groups: Group[];
  /** How many values have no group of their own. */
  unlisted: number;
  /** The steps that can be asked for. */
  steps: Step[];
}

export interface Breakdown {
  /** The rows of the search, each counted once. */
  total: number;
  of: Axis;
  by: Axis | null;
  /** With two axes: `counts[i][j]` rows are in both `of.groups[i]` and `by.groups[j]`. */
  counts: number[][];
}

/** Why the counts add up to more than the rows, if they do. */
export function overlapNote({ total, of, by }: Breakdown): string | null {
  const overlapping = [of, by].flatMap((axis) =>
    axis && axis.groups.reduce((sum, { count }) => sum + count, 0) > total ? axis.name : [],
  );
  if (overlapping.length === 0) return null;
  const names = [...new Set(overlapping)].join(' or ');
  return `A row with several values in ${names} counts under each of them, and once in a total.`;
}

/** A heading and a line for each group, with the totals last. Where no row is in both groups, the count is 0. */
export function breakdownLines({
  total,
  of,
  by,
  counts,
}: Breakdown): [heading: string[], ...lines: (string | number)[][]] {
  const columns = by?.groups ?? [];
  return [
    [by ? `${of.name} by ${by.name}` : of.name, ...columns.map(({ label }) => label), by ? 'all' : 'rows'],
    ...of.groups.map(({ label, count }, position) => [label, ...(counts[position] ?? []), count]),
    ['all', ...columns.map(({ count }) => count), total],
  ];
}
