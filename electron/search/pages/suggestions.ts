import { TagwellError } from '../../../shared/errors';
import { fieldTestOf } from '../../../shared/query/fields';
import { foldTag } from '../../../shared/query/fold';
import { nearest } from '../../../shared/query/nearest';
import { isBareTag, keywordOf, type Span, type Term, tokenize } from '../../../shared/query/tokens';
import { writeTerm, writeValue, writeWord } from '../../../shared/query/write';
import type { Search } from '../../../shared/rows';
import type { Suggestion } from '../../../shared/search';
import { quoted } from '../../../shared/wording';
import { join, type Sql, sql } from '../../postgres/sql';
import { aliasedSql } from '../../tables/fragments';
import type { SearchContext } from '../conditions/context';
import { namesFieldIn } from '../conditions/subjects';
import { listFieldsOf } from '../conditions/term-conditions';
import { filterIn } from '../query/filter';

const MOST_TERMS = 4;
const MOST_TEXT_FIELDS = 30;
const MOST_SUGGESTIONS = 6;

/** Something to write in place of a part of the query. */
interface Change extends Span {
  text: string;
  reason: string;
}

function containsTerm(field: string, { value, start, end }: Term): Change {
  const text = `${writeWord(field)}~${writeValue(value.text)}`;
  return { start, end, text, reason: `${quoted(value.text)} appears in ${field}` };
}

/** What a tag that no row has may have been meant as. */
async function otherReadings(context: SearchContext, term: Term, next: Term | undefined): Promise<Change[]> {
  const { start, end, value, field } = term;
  const [list] = listFieldsOf(context, term);
  if (field && list === undefined) return [containsTerm(field.text, term)];
  const vocabulary = await context.vocabulary(field ? list : undefined);
  const key = foldTag(value.text);
  if (vocabulary.has(key)) return [];
  const tagChange = (tag: string, reason: string, to = end): Change => {
    const text = writeTerm(vocabulary.get(tag)?.[0].tag ?? tag, field?.text);
    return { start, end: to, text, reason };
  };
  const changes = nearest(key, vocabulary.keys(), 3).map((tag) => tagChange(tag, 'A tag with a near spelling'));
  const phrase = next && isBareTag(next) ? `${key} ${foldTag(next.value.text)}` : '';
  if (phrase && vocabulary.has(phrase)) changes.unshift(tagChange(phrase, 'One tag of two words', next?.end));
  if (!field && ['and', 'or', 'not'].includes(key)) {
    return [{ start, end, text: key.toUpperCase(), reason: `${key.toUpperCase()} is written in capitals` }];
  }
  changes.push({ start, end, text: `${writeTerm(value.text, field?.text)}*`, reason: 'Tags that start so' });
  if (term.operator === '~') return changes;
  const texts = context.table.fields.filter(({ type }) => ['text', 'text[]', 'jsonb'].includes(type));
  const searched = field ? [field.text] : texts.slice(0, MOST_TEXT_FIELDS).map(({ name }) => name);
  const anywhere = { start, end, text: `~${writeValue(value.text)}`, reason: `${quoted(value.text)} in any field` };
  return [...changes, ...searched.map((name) => containsTerm(name, term)), anywhere];
}

async function changesTo(context: SearchContext, query: string): Promise<Change[]> {
  const tokens = tokenize(query, namesFieldIn(context.table));
  const changes: Change[] = [];
  for (const [position, token] of tokens.slice(0, MOST_TERMS * 2).entries()) {
    if (token.kind !== 'term' || (token.field && token.operator !== ':') || keywordOf(token)) continue;
    if (fieldTestOf(context.table.fields, token)) continue;
    if (tokens[position - 1]?.kind === 'not') continue;
    const next = tokens[position + 1];
    changes.push(...(await otherReadings(context, token, next?.kind === 'term' ? next : undefined)));
  }
  const [first, second] = tokens;
  const words = tokens.flatMap((token) => (token.kind === 'term' && (token === first || !token.field) ? token : []));
  if (second && words.length === tokens.length && words[0]) {
    const phrase = words.map(({ value }) => value.text).join(' ');
    const text = `${words[0].field ? writeWord(words[0].field.text) : ''}~${writeValue(phrase)}`;
    changes.push({ start: 0, end: query.length, text, reason: 'These words together, as text' });
  }
  if (first && second && tokens.every((token) => token.kind === 'term')) {
    const text = tokens.map(({ start, end }) => query.slice(start, end)).join(' OR ');
    changes.push({ start: 0, end: query.length, text, reason: 'Any of these, in place of all' });
  }
  return changes;
}

/** Queries close to one that found nothing, each of which finds something. */
export async function suggestQueries(context: SearchContext, search: Search): Promise<Suggestion[]> {
  const candidates: (Omit<Suggestion, 'count'> & { test: Sql })[] = [];
  for (const { start, end, text, reason } of await changesTo(context, search.query)) {
    const query = search.query.slice(0, start) + text + search.query.slice(end);
    try {
      candidates.push({ query, reason, test: (await filterIn(context, { ...search, query })).condition.rowwise });
    } catch (error) {
      if (!(error instanceof TagwellError && error.kind === 'invalid-query')) throw error;
    }
  }
  if (candidates.length === 0) return [];
  const { counts } = await context.tx.one<{ counts: number[] }>(sql`
    select to_json(array[${join(candidates.map(({ test }) => sql`count(*) filter (where ${test})`))}]) as counts
    from ${aliasedSql(context.table)}`);
  return candidates
    .map(({ query, reason }, position) => ({ query, reason, count: counts[position] ?? 0 }))
    .filter(({ count }) => count > 0)
    .slice(0, MOST_SUGGESTIONS);
}
