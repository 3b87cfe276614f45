import type { TagCount } from '../../../shared/search';
import { type Sql, sql } from '../../postgres/sql';
import { aliasedSql } from '../../tables/fragments';
import { rowsAtMost, type Spelling } from '../../tag-index/vocabulary';
import type { SearchContext } from './context';
import { holdsAny, tagsOfRowSql } from './tag-conditions';
import { respelledSql } from './text-match';

/** The spellings of one tag, the commonest first. */
export type Group = readonly Spelling[];

/** The position among `groups` of the one that has the spelling `tags.tag`, or null. */
export function groupNumberSql(groups: readonly Group[]): Sql {
  const numbers = groups.flatMap((group, position) => group.map(({ tag }) => [tag, position]));
  return sql`(${JSON.stringify(Object.fromEntries(numbers))}::jsonb -> tags.tag)::integer`;
}

/** The dictionary's count serves for a tag with one spelling. A row may hold several, so those are counted. */
export async function countExactly(context: SearchContext, groups: readonly Group[]): Promise<TagCount[]> {
  const unsure = groups.filter((group) => group.length > 1);
  const counts = new Map<Group | undefined, number>();
  if (unsure.length > 0) {
    const spellings = unsure.flat();
    const fields = [...new Set(spellings.map(({ field }) => field))];
    const rows = await context.tx.rows<{ position: number; count: number }>(sql`
      select found.position, count(*) from ${aliasedSql(context.table)},
        lateral (select distinct ${groupNumberSql(unsure)} as position from (${tagsOfRowSql(fields, context.table.isDistributed)}) tags) found
      where (${holdsAny(spellings, await context.state()).indexed}) and found.position is not null
      group by 1`);
    for (const { position, count } of rows) counts.set(unsure[position], count);
  }
  return groups.map((group) => ({ tag: group[0]?.tag ?? '', count: counts.get(group) ?? rowsAtMost(group) }));
}

export function byCount(a: TagCount, b: TagCount): number {
  return b.count - a.count || (a.tag < b.tag ? -1 : 1);
}

/** The commonest of `groups`, with their exact counts. */
export async function commonest(context: SearchContext, groups: readonly Group[], limit: number): Promise<TagCount[]> {
  const bounds = Float64Array.from(groups, rowsAtMost).sort();
  const least = bounds.at(-limit) ?? 0;
  const above = groups.filter((group) => rowsAtMost(group) > least);
  const level = groups.filter((group) => rowsAtMost(group) === least);
  level.sort(([a], [b]) => ((a?.tag ?? '') < (b?.tag ?? '') ? -1 : 1));
  return (await countExactly(context, [...above, ...level].slice(0, limit))).sort(byCount);
}

/** The tags of all tag fields, or of one list field, whose folded form passes `test`. */
export async function groupsIn(
  context: SearchContext,
  field?: string,
  test?: (key: string) => boolean,
): Promise<Group[]> {
  const groups: Group[] = [];
  const isInField = (spelling: Spelling): boolean => field === undefined || spelling.field === field;
  for (const [key, spellings] of await context.vocabulary(field)) {
    if (test && !test(key)) continue;
    const group = spellings.every(isInField) ? spellings : spellings.filter(isInField);
    if (group.length > 0) groups.push(group);
  }
  return groups;
}

/** `tags.tag` in the usual spelling of a list field. */
export async function usualTagSql(context: SearchContext, field: string): Promise<Sql> {
  const variants = (await groupsIn(context, field))
    .filter((group) => group.length > 1)
    .flatMap(([usual, ...others]) => others.map(({ tag }) => [tag, usual?.tag ?? tag] as const));
  return sql`(${respelledSql(sql`tags.tag`, variants)} collate "C")`;
}

/** Selects each `tag` that the row `t` has in a list field, once and in its usual spelling. */
export async function distinctTagsSql(context: SearchContext, field: string): Promise<Sql> {
  return sql`select distinct ${await usualTagSql(context, field)} as tag from (${tagsOfRowSql([field])}) tags`;
}
