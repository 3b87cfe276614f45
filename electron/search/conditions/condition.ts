import { join, type Sql, sql } from '../../postgres/sql';
import type { TagTest } from '../../tag-index/memory/answers';

/** A test of the row `t`, which holds where it is true. It may be null as well as false where it does not. */
export interface Condition {
  /** The form for finding all rows that pass. */
  indexed: Sql;
  /** The form for testing rows one by one. */
  rowwise: Sql;
  /** The most rows that the tag indexes would have to fetch for it, or null if they cannot serve it. */
  atMost: number | null;
  /** The number of rows that pass, if the dictionary knows it. */
  count?: number;
  /** The values by which its rows belong side by side, as duplicates do. */
  together?: Sql[];
  /** The form for the index in memory, if it asks for nothing but tags. */
  tags?: TagTest;
}

export const NO_ROW: Condition = { indexed: sql`false`, rowwise: sql`false`, atMost: 0, count: 0, tags: { any: [] } };
export const EVERY_ROW: Condition = { ...plainCondition(sql`true`), tags: { all: [] } };

export function plainCondition(test: Sql): Condition {
  return { indexed: test, rowwise: test, atMost: null };
}

function joined(parts: readonly Condition[], form: 'indexed' | 'rowwise', word: string): Sql {
  const tests = parts.map((part) => sql`(${part[form]})`);
  return sql`(${join(tests, word)})`;
}

function boundsOf(parts: readonly Condition[]): number[] {
  return parts.flatMap(({ atMost }) => atMost ?? []);
}

/** Each part takes a pass over all rows in memory, during which the window waits. */
const MOST_TAG_TESTS = 50;

function tagTestsOf(parts: readonly Condition[]): TagTest[] | undefined {
  const tests = parts.flatMap(({ tags }) => tags ?? []);
  return tests.length === parts.length && tests.length <= MOST_TAG_TESTS ? tests : undefined;
}

export function allOf(conditions: readonly Condition[]): Condition {
  const parts = conditions.filter((part) => part !== EVERY_ROW);
  if (parts.includes(NO_ROW)) return NO_ROW;
  if (parts.length < 2) return parts[0] ?? EVERY_ROW;
  const bounds = boundsOf(parts);
  const atMost = bounds.length > 0 ? Math.min(...bounds) : null;
  const all = tagTestsOf(parts);
  const together = parts.find((part) => part.together)?.together;
  return {
    indexed: joined(parts, 'indexed', ' and '),
    rowwise: joined(parts, 'rowwise', ' and '),
    atMost,
    together,
    tags: all && { all },
  };
}

export function anyOf(conditions: readonly Condition[]): Condition {
  const parts = conditions.filter((part) => part !== NO_ROW);
  if (parts.length < 2) return parts[0] ?? NO_ROW;
  const rowwise = joined(parts, 'rowwise', ' or ');
  const bounds = boundsOf(parts);
  const any = tagTestsOf(parts);
  const tags = any && { any };
  if (bounds.length < parts.length) return { ...plainCondition(rowwise), tags };
  return {
    indexed: joined(parts, 'indexed', ' or '),
    rowwise,
    tags,
    atMost: bounds.reduce((sum, bound) => sum + bound),
  };
}

/** Takes in the rows for which the condition is null, so that the two split the table exactly. */
export function opposite(condition: Condition): Condition {
  return {
    ...plainCondition(sql`(${condition.rowwise}) is not true`),
    tags: condition.tags && { not: condition.tags },
  };
}
