import type { Group, Step } from '../../../shared/breakdown';
import { type Sql, sql } from '../../postgres/sql';

/** A way to sort the known values of a field or a path into groups. */
export interface Grouping {
  groups: Omit<Group, 'count'>[];
  /** The position among `groups` of one value of the row `t`. Anything else, null too, is in no group. */
  position: Sql;
  /** What to select the values from beside `t`, if a row can have several. */
  from?: Sql;
  /** The key of each group, if each has one value. */
  keys?: string[];
  /** How many values have no group. */
  unlisted: number;
  steps: Step[];
}

export const NO_GROUPS: Grouping = { groups: [], position: sql`null::integer`, unlisted: 0, steps: [] };

export function rangeGroup(label: string, query: string): Omit<Group, 'count'> {
  return { kind: 'range', label, json: JSON.stringify(label), query };
}

/** The position of the text `key` among `keys`, or null. */
export function positionAmongSql(key: Sql, keys: readonly string[]): Sql {
  const positions = Object.fromEntries(keys.map((each, position) => [each, position]));
  return sql`(${JSON.stringify(positions)}::jsonb -> ${key})::integer`;
}
