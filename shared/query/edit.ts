import { fold, foldTag } from './fold';
import { parseQuery, type Query, termsOf } from './parse';
import { isBareTag, keywordOf, type Term } from './tokens';

export type TermState = 'included' | 'excluded' | 'absent';

function meaning(term: Term): string {
  const { field, operator, value } = term;
  const text = isBareTag(term) ? foldTag(value.text) : fold(value.text);
  return JSON.stringify([field && fold(field.text), operator, keywordOf(term) ?? [text, value.isPrefix]]);
}

function meaningsOf(terms: readonly string[]): Set<string> {
  return new Set(terms.flatMap((text) => termsOf(parseQuery(text))).map(({ term }) => meaning(term)));
}

/** Whether a query asks for a term, which may be given in several spellings, or for its opposite. */
export function termState(query: string, spellings: readonly string[]): TermState {
  const wanted = meaningsOf(spellings);
  const found = termsOf(parseQuery(query)).find(({ term }) => wanted.has(meaning(term)));
  if (!found) return 'absent';
  return found.negated ? 'excluded' : 'included';
}

function prune(query: Query, unwanted: (term: Term) => boolean): Query | null {
  if (query.kind === 'term') return unwanted(query) ? null : query;
  if (query.kind === 'not') {
    const part = prune(query.part, unwanted);
    return part && { kind: 'not', part };
  }
  const parts = query.parts.flatMap((part) => prune(part, unwanted) ?? []);
  return parts.length > 1 ? { kind: query.kind, parts } : (parts[0] ?? null);
}

function print(query: Query, source: string, within: Query['kind'] = 'or'): string {
  if (query.kind === 'term') return source.slice(query.start, query.end);
  if (query.kind === 'not') return `-${print(query.part, source, 'not')}`;
  const text = query.parts.map((part) => print(part, source, query.kind)).join(query.kind === 'or' ? ' OR ' : ' ');
  return within === 'not' || (within === 'and' && query.kind === 'or') ? `(${text})` : text;
}

/** Takes terms out wherever they stand, with the operators and brackets that only they needed. */
export function withoutTerms(query: string, terms: readonly string[]): string {
  const unwanted = meaningsOf(terms);
  const parsed = parseQuery(query);
  if (!termsOf(parsed).some(({ term }) => unwanted.has(meaning(term)))) return query;
  const rest = prune(parsed, (term) => unwanted.has(meaning(term)));
  return rest ? print(rest, query) : '';
}

/** A query for the rows that both `query` and `addition` find. The addition has no `OR` outside brackets. */
export function narrowed(query: string, addition: string): string {
  const parsed = parseQuery(query);
  return `${parsed.kind === 'or' ? print(parsed, query, 'and') : query} ${addition}`.trim();
}

/** What a click does: it adds the first spelling or its opposite, and a second click takes it out again. */
export function toggleTerm(query: string, spellings: readonly [string, ...string[]], exclude: boolean): string {
  const state = termState(query, spellings);
  const rest = withoutTerms(query, spellings);
  if (state === 'excluded' || (state === 'included' && !exclude)) return rest;
  return narrowed(rest, `${exclude ? '-' : ''}${spellings[0]}`);
}
