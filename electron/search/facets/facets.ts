import { foldWords } from '../../../shared/query/fold';
import type { Facet, TagCount } from '../../../shared/search';
import { type Sql, sql } from '../../postgres/sql';
import { aliasedSql } from '../../tables/fragments';
import { countByValue } from '../../tag-index/memory/answers';
import { rowsAtMost, type Vocabulary } from '../../tag-index/vocabulary';
import { EVERY_ROW } from '../conditions/condition';
import type { SearchContext } from '../conditions/context';
import { listSql } from '../conditions/tag-conditions';
import { byCount, commonest, distinctTagsSql, type Group, groupsIn } from '../conditions/tag-counts';
import type { Filter } from '../query/filter';
import { selectInMemory } from '../query/in-memory';

/** Below this many rows, it is quicker to weed out repeated tags than to learn that there are none. */
const FEW_ROWS = 20_000;
const repeats = new WeakMap<Vocabulary, Map<string, boolean>>();

/** Whether any row may hold one tag twice: the lists are then longer than the tags' counts add up to. */
async function mayRepeat(
  { tx, table, condition, vocabulary }: Filter,
  field: string,
  groups: Group[],
): Promise<boolean> {
  const tags = await vocabulary(field);
  const known = repeats.get(tags) ?? new Map<string, boolean>();
  repeats.set(tags, known);
  if (!known.has(field) && (condition.atMost ?? FEW_ROWS) >= FEW_ROWS) {
    const { items } = await tx.one<{ items: number }>(sql`
      select coalesce(sum(cardinality(${listSql(field)})), 0) as items from ${aliasedSql(table)}`);
    known.set(field, items !== groups.reduce((sum, group) => sum + rowsAtMost(group), 0));
  }
  return known.get(field) ?? true;
}

/** Selects each `tag` of each row found, once a row and in its usual spelling. The plain way is three times as fast. */
async function foundTagsSql(filter: Filter, field: string, groups: Group[]): Promise<Sql> {
  const { table, condition } = filter;
  if (groups.every((group) => group.length === 1) && !(await mayRepeat(filter, field, groups))) {
    return sql`select unnest(${listSql(field)} collate "C") as tag from ${aliasedSql(table)} where ${condition.indexed}`;
  }
  return sql`
    select once.tag from ${aliasedSql(table)}, lateral (${await distinctTagsSql(filter, field)}) once
    where ${condition.indexed}`;
}

/** `counts` are by `foldTag`. Only the tags that may be among the commonest are looked up and put in order. */
function facetOf(counts: ReadonlyMap<string, number>, vocabulary: Vocabulary, field: string, limit: number): Facet {
  const least = Int32Array.from(counts.values()).sort().at(-limit) ?? 0;
  const tags: TagCount[] = [];
  for (const [key, count] of counts) {
    if (count >= least)
      tags.push({ tag: vocabulary.get(key)?.find((each) => each.field === field)?.tag ?? key, count });
  }
  return { field, tags: tags.sort(byCount).slice(0, limit), distinct: counts.size };
}

/** The commonest tags of one list field among the rows of a search. */
export async function readFacet(filter: Filter, field: string, limit: number): Promise<Facet> {
  const selection = filter.tagFields.includes(field) ? await selectInMemory(filter) : null;
  if (selection) return facetOf(countByValue(selection, field), await filter.vocabulary(), field, limit);
  const groups = await groupsIn(filter, field);
  if (filter.condition === EVERY_ROW) {
    return { field, tags: await commonest(filter, groups, limit), distinct: groups.length };
  }
  const rows = await filter.tx.rows<TagCount & { distinct: number }>(sql`
    select tag, count(tag), count(*) over () as distinct from (${await foundTagsSql(filter, field, groups)}) found
    group by tag having count(tag) > 0 order by 2 desc, 1 limit ${limit}`);
  return { field, tags: rows.map(({ tag, count }) => ({ tag, count })), distinct: rows[0]?.distinct ?? 0 };
}

export async function readFacets(filter: Filter, limit: number): Promise<Facet[]> {
  const facets: Facet[] = [];
  for (const field of filter.tagFields) facets.push(await readFacet(filter, field, limit));
  return facets;
}

/** The tag that was typed, then the commonest that start so, then those in which a later word does. */
export async function completeTag(
  context: SearchContext,
  prefix: string,
  limit: number,
  field?: string,
): Promise<TagCount[]> {
  const typed = foldWords(prefix).trimStart();
  const tests = [
    (key: string) => key === typed && typed !== '',
    (key: string) => key.startsWith(typed) && key !== typed,
    (key: string) => !key.startsWith(typed) && [...' -_/'].some((gap) => key.includes(gap + typed)),
  ];
  const tags: TagCount[] = [];
  for (const test of tests) {
    if (tags.length >= limit) break;
    tags.push(...(await commonest(context, await groupsIn(context, field, test), limit - tags.length)));
  }
  return tags;
}
