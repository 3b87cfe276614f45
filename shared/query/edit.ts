import { fold, foldTag } from './fold';
import { parseQuery, type Query, termsOf } from './parse';
import { isBareTag, keywordOf, type NamesField, type Term } from './tokens';

export type TermState = 'included' | 'excluded' | 'absent';

const EVERYTHING: Query = { kind: 'and', parts: [] };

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

/** The parts that a row must all pass, each with the way to a query for all the others. */
export function partsOf(query: string, namesField?: NamesField): { part: Query; without: () => string }[] {
  const parsed = parseQuery(query, namesField);
  const parts = parsed.kind === 'and' ? parsed.parts : [parsed];
  const without = (part: Query): string => {
    const others = parts.filter((other) => other !== part);
    return print(others.length > 1 ? { kind: 'and', parts: others } : (others[0] ?? EVERYTHING), query);
  };
  return parts.map((part) => ({ part, without: () => without(part) }));
}

/** A column's filter: the terms of which a row must pass one, and the rest of the query. */
export interface ColumnFilter {
  choices: string[];
  rest: string;
}

/** The last part of a query that is one term about a column, or several with `OR` between them. */
export function columnFilterOf(query: string, isAbout: (term: Term) => boolean, namesField?: NamesField): ColumnFilter {
  for (const { part, without } of partsOf(query, namesField).reverse()) {
    const choices = part.kind === 'or' ? part.parts : [part];
    if (choices.every((choice) => choice.kind === 'term' && isAbout(choice))) {
      return { choices: choices.map((choice) => print(choice, query)), rest: without() };
    }
  }
  return { choices: [], rest: query };
}

export function writeFilter({ choices, rest }: ColumnFilter): string {
  if (choices.length === 0) return rest;
  return narrowed(rest, choices.length > 1 ? `(${choices.join(' OR ')})` : choices.join(''));
}
