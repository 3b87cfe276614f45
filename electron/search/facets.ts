import { fold } from '../../shared/query/fold';
import type { Facet, TagCount } from '../../shared/search';
import { sql } from '../postgres/sql';
import { aliasedSql } from '../tables/fragments';
import { EVERY_ROW } from './condition';
import type { Filter } from './filter';
import type { Scope } from './scope';
import { tagsOfRowSql } from './tag-conditions';
import { commonest, groupsIn } from './tag-counts';

/** The commonest tags of one list field among the rows of a search. */
export async function readFacet(filter: Filter, field: string, limit: number): Promise<Facet> {
  if (filter.condition === EVERY_ROW) {
    const groups = await groupsIn(filter, field);
    return { field, tags: await commonest(filter, groups, limit), distinct: groups.length };
  }
  const variants = [...(await filter.vocabulary(field)).values()]
    .filter((spellings) => spellings.length > 1)
    .map((spellings) => spellings.filter((spelling) => spelling.field === field))
    .flatMap(([usual, ...others]) => others.map(({ tag }) => [tag, usual?.tag]));
  const usualTag =
    variants.length > 0
      ? sql`coalesce(${JSON.stringify(Object.fromEntries(variants))}::jsonb ->> tags.tag, tags.tag)`
      : sql`tags.tag`;
  const rows = await filter.tx.rows<TagCount & { distinct: number }>(sql`
    select found.tag, count(*), count(*) over () as distinct from ${aliasedSql(filter.table)},
      lateral (select distinct ${usualTag} collate "C" as tag from (${tagsOfRowSql([field])}) tags) found
    where (${filter.condition.indexed}) and found.tag is not null
    group by 1 order by 2 desc, 1 limit ${limit}`);
  return { field, tags: rows.map(({ tag, count }) => ({ tag, count })), distinct: rows[0]?.distinct ?? 0 };
}

export async function readFacets(filter: Filter, limit: number): Promise<Facet[]> {
  const facets: Facet[] = [];
  for (const field of filter.tagFields) facets.push(await readFacet(filter, field, limit));
  return facets;
}

/** The tag that was typed, then the commonest that start so, then those in which a later word does. */
export async function completeTag(scope: Scope, prefix: string, limit: number, field?: string): Promise<TagCount[]> {
  const typed = fold(prefix);
  const tests = [
    (key: string) => key === typed && typed !== '',
    (key: string) => key.startsWith(typed) && key !== typed,
    (key: string) => !key.startsWith(typed) && [...' -_/'].some((gap) => key.includes(gap + typed)),
  ];
  const tags: TagCount[] = [];
  for (const test of tests) {
    if (tags.length >= limit) break;
    tags.push(...(await commonest(scope, await groupsIn(scope, field, test), limit - tags.length)));
  }
  return tags;
}
