import { foldTag } from '../../../shared/query/fold';
import type { Search } from '../../../shared/rows';
import type { TagsInText } from '../../../shared/search';
import { ROW_COLUMN } from '../../../shared/tables';
import { join, type Sql, sql } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import type { Spelling, Vocabulary } from '../../tag-index/vocabulary';
import type { Condition } from '../conditions/condition';
import type { SearchContext } from '../conditions/context';
import { FEW_SPELLINGS, holdsAny, holdsAnyTag, tagsOfRowSql } from '../conditions/tag-conditions';
import { countExactly, type Group, groupNumberSql } from '../conditions/tag-counts';
import { type Findings, findTags, type TagTrie, tagTrie } from './find-tags';

const MOST_TAGS_LISTED = 2000;

/** The page, the count and the facets all ask about the same text, so the last findings are kept. */
const lastFindings = new WeakMap<
  Vocabulary,
  { trie: TagTrie; text: string; substring: boolean; findings: Promise<Findings> }
>();

function findOnce(vocabulary: Vocabulary, text: string, substring: boolean): Promise<Findings> {
  const last = lastFindings.get(vocabulary);
  if (last?.substring === substring && last.text === text) return last.findings;
  const trie = last?.trie ?? tagTrie(vocabulary.keys());
  const findings = findTags(trie, text, substring);
  lastFindings.set(vocabulary, { trie, text, substring, findings });
  return findings;
}

/** The number of different tags that the row `t` has among `groups`, each the spellings of one tag. */
async function rankSql(context: SearchContext, groups: readonly (readonly Spelling[])[]): Promise<Sql | null> {
  if (groups.length < 2) return null;
  if (groups.length > FEW_SPELLINGS) {
    const tags = sql`(${tagsOfRowSql(context.tagFields, context.table.isDistributed)}) tags`;
    if (context.table.isDistributed) return sql`(select count(distinct ${groupNumberSql(groups)}) from ${tags})`;
    const spellings = groups.flat().map(({ tag }) => tag);
    // Most rows have one match, and are spared the slower count.
    return sql`case when exists (select from ${tags} where tags.tag = any(${spellings}::text[]) offset 1)
      then (select count(distinct ${groupNumberSql(groups)}) from ${tags}) else 1 end`;
  }
  const state = await context.state();
  const points = groups.map((group) => sql`((${holdsAny(group, state).rowwise}) is true)::integer`);
  return sql`(${join(points, ' + ')})`;
}

/** Beyond this many tags, planning a look-up for each costs more than it saves. */
const MOST_LOOK_UPS = 100;

/**
 * Selects the `_row` of each row once for each of `groups` that it has, if the indexes can tell. Counting those ranks
 * the rows in half the time of `rankSql`, which opens every list again for every tag.
 */
async function hitsSql(context: SearchContext, groups: readonly (readonly Spelling[])[]): Promise<Sql | null> {
  if (groups.length < 2 || groups.length > MOST_LOOK_UPS) return null;
  const state = await context.state();
  const lookUps = groups.map((group) => holdsAny(group, state));
  if (lookUps.some(({ atMost }) => atMost === null)) return null;
  const row = columnSql({ name: ROW_COLUMN });
  return join(
    lookUps.map(({ indexed }) => sql`select ${row} from ${aliasedSql(context.table)} where ${indexed}`),
    ' union all ',
  );
}

/** The rows one of whose tags appears in a text, their rank, and the folded tags that do. */
export async function textFilter(
  context: SearchContext,
  { text, substring, ignoredTags }: NonNullable<Search['inText']>,
): Promise<{ condition: Condition; rank: Sql | null; hits: Sql | null; keys: Set<string>; groups: Group[] }> {
  const vocabulary = await context.vocabulary();
  const keys = new Set((await findOnce(vocabulary, text, substring)).occurrences.keys());
  for (const tag of ignoredTags) keys.delete(foldTag(tag));
  const groups = [...keys].map((key) => vocabulary.get(key) ?? []);
  return {
    condition: holdsAnyTag(groups.flat(), await context.state()),
    rank: await rankSql(context, groups),
    hits: await hitsSql(context, groups),
    keys,
    groups,
  };
}

export async function findTagsInText(context: SearchContext, text: string, substring: boolean): Promise<TagsInText> {
  const vocabulary = await context.vocabulary();
  const { occurrences, spans } = await findOnce(vocabulary, text, substring);
  const listed = [...occurrences].sort(([, a], [, b]) => b - a).slice(0, MOST_TAGS_LISTED);
  const groups = listed.map(([key]) => vocabulary.get(key) ?? []);
  const counts = await countExactly(context, groups);
  const positions = new Map(listed.map(([key], position) => [key, position]));
  return {
    tags: counts.map((tag, position) => ({ ...tag, occurrences: listed[position]?.[1] ?? 0 })),
    distinct: occurrences.size,
    spans: spans.flatMap(({ start, end, key }) => {
      const tag = positions.get(key);
      return tag === undefined ? [] : { start, end, tag };
    }),
  };
}
