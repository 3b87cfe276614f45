import { fold } from '../../shared/query/fold';
import { parseQuery, type Query, termsOf } from '../../shared/query/parse';
import type { Search } from '../../shared/rows';
import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql } from '../postgres/sql';
import { allOf, anyOf, type Condition, EVERY_ROW, opposite } from './condition';
import { textFilter } from './in-text';
import { type Scope, scopeOf } from './scope';
import { listFieldsOf, patternOf, termCondition } from './term-conditions';
import { matchesPattern } from './text-match';

/** A search, worked out for one table. */
export interface Filter extends Scope {
  condition: Condition;
  /** How well the row `t` matches, if some rows match better than others. */
  rank: Sql | null;
  /** Where there is such a shortcut: selects each found `_row` as many times as its rank. */
  hits: Sql | null;
  /** Whether the search asked for this tag of this field. */
  asksFor(field: string, tag: string): boolean;
}

async function conditionOf(scope: Scope, query: Query, zone: string): Promise<Condition> {
  if (query.kind === 'term') return termCondition(scope, query, zone);
  if (query.kind === 'not') return opposite(await conditionOf(scope, query.part, zone));
  const parts: Condition[] = [];
  for (const part of query.parts) parts.push(await conditionOf(scope, part, zone));
  return query.kind === 'and' ? allOf(parts) : anyOf(parts);
}

export async function filterIn(scope: Scope, { query, inText, zone = 'UTC' }: Search): Promise<Filter> {
  const parsed = parseQuery(query);
  const byQuery = await conditionOf(scope, parsed, zone);
  const byText = inText && (await textFilter(scope, inText));
  const wanted = termsOf(parsed)
    .filter(({ negated }) => !negated)
    .map(({ term }) => ({ fields: listFieldsOf(scope, term), pattern: patternOf(term) }));
  return {
    ...scope,
    condition: allOf([byQuery, byText?.condition ?? EVERY_ROW]),
    rank: byText?.rank ?? null,
    hits: byQuery === EVERY_ROW ? (byText?.hits ?? null) : null,
    asksFor: (field, tag) =>
      wanted.some(({ fields, pattern }) => fields.includes(field) && matchesPattern(pattern, tag)) ||
      (byText !== undefined && scope.tagFields.includes(field) && byText.keys.has(fold(tag))),
  };
}

export function resolveSearch(tx: Transaction, table: Table, search: Search): Promise<Filter> {
  return filterIn(scopeOf(tx, table), search);
}

/** A condition that holds for the rows `t` of a search. Where it does not, it may be null as well as false. */
export async function filterSql(tx: Transaction, table: Table, search: Search): Promise<Sql> {
  return sql`(${(await resolveSearch(tx, table, search)).condition.indexed})`;
}
