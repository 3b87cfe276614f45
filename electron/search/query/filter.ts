import { foldTag } from '../../../shared/query/fold';
import { parseQuery, type Query, termsOf } from '../../../shared/query/parse';
import type { Search } from '../../../shared/rows';
import type { Table } from '../../../shared/tables';
import type { Transaction } from '../../postgres/database';
import { type Sql, sql } from '../../postgres/sql';
import { asWrittenSql } from '../../tables/distributed';
import { hasKeyAmongSql, rowKeySql } from '../../tables/fragments';
import { allOf, anyOf, type Condition, EVERY_ROW, opposite, plainCondition } from '../conditions/condition';
import { type SearchContext, searchContext } from '../conditions/context';
import { namesFieldIn } from '../conditions/subjects';
import type { Group } from '../conditions/tag-counts';
import { listFieldsOf, termCondition } from '../conditions/term-conditions';
import { matchesPattern, tagPattern } from '../conditions/text-match';
import { textFilter } from '../text/in-text';

/** A search, worked out for one table. */
export interface Filter extends SearchContext {
  condition: Condition;
  /** How well the row `t` matches, if some rows match better than others. */
  rank: Sql | null;
  /** Where there is such a shortcut: selects each found `_row` as many times as its rank. */
  hits: Sql | null;
  /** The tags of which a row's rank is the number that it has. */
  rankedBy: Group[];
  /** Whether the search asked for this tag of this field. */
  asksFor(field: string, tag: string): boolean;
}

async function conditionOf(context: SearchContext, query: Query, zone: string): Promise<Condition> {
  if (query.kind === 'term') return termCondition(context, query, zone);
  if (query.kind === 'not') return opposite(await conditionOf(context, query.part, zone));
  const parts: Condition[] = [];
  for (const part of query.parts) parts.push(await conditionOf(context, part, zone));
  return query.kind === 'and' ? allOf(parts) : anyOf(parts);
}

export async function filterIn(context: SearchContext, { query, inText, zone = 'UTC' }: Search): Promise<Filter> {
  const parsed = parseQuery(query, namesFieldIn(context.table));
  const byQuery = await conditionOf(context, parsed, zone);
  const byText = inText && (await textFilter(context, inText));
  const wanted = termsOf(parsed)
    .filter(({ negated }) => !negated)
    .map(({ term }) => ({ fields: listFieldsOf(context, term), pattern: tagPattern(term) }));
  return {
    ...context,
    condition: allOf([
      byQuery,
      byText?.condition ?? EVERY_ROW,
      ...(context.table.isDistributed ? [plainCondition(asWrittenSql(context.table))] : []),
    ]),
    rank: byText?.rank ?? null,
    hits: byQuery === EVERY_ROW ? (byText?.hits ?? null) : null,
    rankedBy: byText?.groups ?? [],
    asksFor: (field, tag) =>
      wanted.some(({ fields, pattern }) => fields.includes(field) && matchesPattern(pattern, tag)) ||
      (byText !== undefined && context.tagFields.includes(field) && byText.keys.has(foldTag(tag))),
  };
}

export function resolveSearch(tx: Transaction, table: Table, search: Search): Promise<Filter> {
  return filterIn(searchContext(tx, table), search);
}

/** A condition that holds for the rows `t` of a search. Where it does not, it may be null as well as false. */
export async function filterSql(tx: Transaction, table: Table, search: Search): Promise<Sql> {
  return sql`(${(await resolveSearch(tx, table, search)).condition.indexed})`;
}

/** Of a search's rows, `only` those with these keys, or all `except` those. */
export function byKeys(filter: Filter, { only, except }: { only?: string[]; except?: string[] }): Filter {
  const { table } = filter;
  const tests: Sql[] = [];
  if (only) tests.push(hasKeyAmongSql(table, only));
  if (except?.length) tests.push(sql`${rowKeySql(table)} <> all(${except}::text[])`);
  if (tests.length === 0) return filter;
  return { ...filter, condition: allOf([filter.condition, ...tests.map(plainCondition)]), hits: null };
}
