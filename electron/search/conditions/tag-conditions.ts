import { foldTag, isAscii } from '../../../shared/query/fold';
import { join, type Sql, sql } from '../../postgres/sql';
import { columnSql } from '../../tables/fragments';
import type { FieldTag } from '../../tag-index/memory/answers';
import type { TagState } from '../../tag-index/tag-state';
import { rowsAtMost, type Spelling, type Vocabulary } from '../../tag-index/vocabulary';
import { anyOf, type Condition, NO_ROW, plainCondition } from './condition';
import type { SearchContext } from './context';
import { anyMatchSql, matchesFolded, matchesPattern, type Pattern } from './text-match';

/** `&&` compares every tag of a row with every spelling. Beyond this many, a hashed look-up is faster. */
export const FEW_SPELLINGS = 16;
/** A GIN scan visits every spelling for every row that it finds. It wins up to this many visits a row of the table. */
const VISITS_PER_ROW = 60;

export function listSql(field: string): Sql {
  return sql`${columnSql({ name: field })}::text[]`;
}

/** Selects every `tag` that the row `t` has in these fields. Citus takes no union there. */
export function tagsOfRowSql(fields: readonly string[], isDistributed = false): Sql {
  if (isDistributed) return sql`select unnest(${join(fields.map(listSql), ' || ')}) as tag`;
  const selects = fields.map((field) => sql`select unnest(${listSql(field)}) as tag`);
  return join(selects, ' union all ');
}

function fieldHolds(field: string, spellings: readonly Spelling[], state: TagState): Condition {
  if (spellings.length === 0) return NO_ROW;
  const tags = spellings.map(({ tag }) => tag);
  const rows = rowsAtMost(spellings);
  const hasIndex = state.counted.includes(field) && state.indexes.some((index) => index.field === field);
  if (tags.length <= FEW_SPELLINGS) {
    const overlap = sql`${listSql(field)} && ${tags}::text[]`;
    const condition = { indexed: overlap, rowwise: overlap, atMost: hasIndex ? rows : null };
    return tags.length === 1 ? { ...condition, count: rows } : condition;
  }
  const rowwise = sql`exists (select from (${tagsOfRowSql([field])}) tags where tags.tag = any(${tags}::text[]))`;
  if (!hasIndex || rows * tags.length > state.size * VISITS_PER_ROW) return plainCondition(rowwise);
  // The subquery hides the list from the planner, which would take many tags for most of the table and read all of it.
  return { indexed: sql`${listSql(field)} && (select ${tags}::text[])`, rowwise, atMost: rows };
}

/** The rows that hold any of these exact spellings. */
export function holdsAny(spellings: readonly Spelling[], state: TagState): Condition {
  const fields = [...new Set(spellings.map(({ field }) => field))];
  const ofField = (field: string): Spelling[] => spellings.filter((spelling) => spelling.field === field);
  return anyOf(fields.map((field) => fieldHolds(field, ofField(field), state)));
}

export function fieldTagsOf(spellings: readonly Spelling[]): FieldTag[] {
  const tags = spellings.map(({ field, tag }) => ({ field, key: foldTag(tag) }));
  return [...new Map(tags.map((tag) => [`${tag.field}\0${tag.key}`, tag])).values()];
}

/** Like `holdsAny`, where every spelling of each tag in its field is given. The index in memory can then answer too. */
export function holdsAnyTag(spellings: readonly Spelling[], state: TagState): Condition {
  const condition = holdsAny(spellings, state);
  return condition === NO_ROW ? NO_ROW : { ...condition, tags: { anyTag: () => fieldTagsOf(spellings) } };
}

function spellingsOf(vocabulary: Vocabulary, pattern: Pattern): readonly Spelling[] {
  if (pattern.how === 'equals') return vocabulary.get(pattern.folded) ?? [];
  const found: Spelling[] = [];
  for (const [key, spellings] of vocabulary) {
    if (!pattern.isTag) found.push(...spellings.filter(({ tag }) => matchesPattern(pattern, tag)));
    else if (matchesFolded(pattern, key)) found.push(...spellings);
  }
  return found;
}

/** For a list that has no dictionary. An index that the user agreed to narrows the rows first: see `trimmed_tag_keys`. */
async function matchInRows(context: SearchContext, field: string, pattern: Pattern): Promise<Condition> {
  const rowwise = await anyMatchSql(context, pattern, sql`unnest(${listSql(field)})`);
  const { indexes } = await context.state();
  const hasIndex = !context.table.own && indexes.some((index) => index.field === field && !index.isOutdated);
  if (!hasIndex || pattern.how !== 'equals') return plainCondition(rowwise);
  const keys = isAscii(pattern.folded) ? [pattern.folded.slice(0, 200), ''] : [''];
  const indexed = sql`tagwell.trimmed_tag_keys(${listSql(field)}) && ${keys}::text[] and ${rowwise}`;
  return { indexed, rowwise, atMost: null };
}

/** The rows with a tag that fits the pattern in any of these list fields. */
export async function tagCondition(
  context: SearchContext,
  fields: readonly string[],
  pattern: Pattern,
): Promise<Condition> {
  const state = await context.state();
  const counted = context.tagFields.every((field) => state.counted.includes(field)) ? context.tagFields : [];
  const parts: Condition[] = [];
  if (fields.some((field) => counted.includes(field))) {
    const spellings = spellingsOf(await context.vocabulary(), pattern).filter(({ field }) => fields.includes(field));
    parts.push((pattern.isTag ? holdsAnyTag : holdsAny)(spellings, state));
  }
  for (const field of fields.filter((name) => !counted.includes(name))) {
    parts.push(await matchInRows(context, field, pattern));
  }
  return anyOf(parts);
}
