import { TagwellError } from '../errors';
import { quoted } from '../wording';
import { type NamesField, type Span, type Term, type Token, tokenize } from './tokens';

/** The empty query is an `and` of nothing. */
export type Query = Term | { kind: 'not'; part: Query } | { kind: 'and' | 'or'; parts: Query[] };

const MAX_DEPTH = 100;
const MAX_TOKENS = 5000;

/** A mistake in a query, with the place to underline. */
export function queryError({ start, end }: Span, message: string, remedy: string): TagwellError {
  return new TagwellError('invalid-query', message, remedy, { span: { start, end } });
}

function checkTerm(term: Term, query: string): Term {
  const { field, operator, value } = term;
  const unclosed = [field, value].find((word) => word?.unclosed);
  if (unclosed) throw queryError(unclosed, 'A quote is not closed.', 'Add " at the end of the words.');
  if (value.text.includes('\0')) throw queryError(value, 'No value holds the character U+0000.', 'Take it out.');
  const written = quoted(query.slice(term.start, term.end).trim());
  if (field && (field.start === field.end || field.isPrefix)) {
    throw queryError(
      term,
      `${written} names no field.`,
      'Start with a field, as in awards>10, or put a tag in quotes.',
    );
  }
  if (field && !field.quoted && field.text.endsWith('!') && query[field.end] === '=') {
    const remedy = `Put a minus in front: -${field.text.slice(0, -1)}:${query.slice(value.start, value.end)}`;
    throw queryError(term, 'There is no != in a query.', remedy);
  }
  if (value.start === value.end) {
    throw queryError(term, `A value must follow ${written}.`, 'Add one, or put the whole in quotes if it is a tag.');
  }
  if (value.isPrefix && operator !== ':') {
    throw queryError(value, `A star does not go with ${operator}.`, 'Take it out, or put the value in quotes.');
  }
  return term;
}

class Parser {
  private at = 0;

  constructor(
    private readonly query: string,
    private readonly tokens: readonly Token[],
  ) {}

  whole(): Query {
    const result = this.either(0);
    const extra = this.tokens[this.at];
    if (extra) throw this.strayBracket(extra);
    return result;
  }

  private take(kind: Token['kind']): boolean {
    const found = this.tokens[this.at]?.kind === kind;
    if (found) this.at += 1;
    return found;
  }

  private either(depth: number): Query {
    const first = this.both(depth);
    const parts = [first];
    while (this.take('or')) parts.push(this.both(depth));
    return parts.length > 1 ? { kind: 'or', parts } : first;
  }

  private both(depth: number): Query {
    const first = this.single(depth);
    const parts = [first];
    while (this.take('and') || ['term', 'not', 'open'].includes(this.tokens[this.at]?.kind ?? '')) {
      parts.push(this.single(depth));
    }
    return parts.length > 1 ? { kind: 'and', parts } : first;
  }

  private single(depth: number): Query {
    const token = this.tokens[this.at];
    if (!token || token.kind === 'and' || token.kind === 'or' || token.kind === 'close') throw this.missing(token);
    if (depth > MAX_DEPTH) {
      throw queryError(token, 'The query is nested too deeply.', `Use at most ${MAX_DEPTH} levels.`);
    }
    this.at += 1;
    if (token.kind === 'term') return checkTerm(token, this.query);
    if (token.kind === 'not') return { kind: 'not', part: this.single(depth + 1) };
    const inner = this.either(depth + 1);
    if (!this.take('close')) throw this.openBracket(token);
    return inner;
  }

  /** Explains why there is no term where one must be. */
  private missing(found: Token | undefined): TagwellError {
    const before = this.tokens[this.at - 1];
    const written = (token: Span): string => quoted(this.query.slice(token.start, token.end));
    if (before && before.kind !== 'open') {
      return queryError(before, `Something must follow ${written(before)}.`, 'Add a tag after it, or take it out.');
    }
    if (found && found.kind !== 'close') {
      return queryError(found, `Something must come before ${written(found)}.`, 'Add a tag before it, or take it out.');
    }
    if (!before || !found) return found ? this.strayBracket(found) : this.openBracket(before ?? { start: 0, end: 0 });
    const span = { start: before.start, end: found.end };
    return queryError(span, 'The brackets are empty.', 'Put a tag between them, or take them out.');
  }

  private openBracket(bracket: Span): TagwellError {
    return queryError(bracket, 'A bracket is not closed.', 'Add ) where the group ends.');
  }

  private strayBracket(bracket: Span): TagwellError {
    return queryError(bracket, 'This bracket closes nothing.', 'Take it out, or add ( where the group starts.');
  }
}

/** Throws only `invalid-query`, always with a span. */
export function parseQuery(query: string, namesField?: NamesField): Query {
  const tokens = tokenize(query, namesField);
  const excess = tokens[MAX_TOKENS];
  if (excess) {
    const span = { start: excess.start, end: query.length };
    throw queryError(span, 'The query is too long.', 'To look for many tags, search for the tags in a text.');
  }
  return tokens.length === 0 ? { kind: 'and', parts: [] } : new Parser(query, tokens).whole();
}

/** Every term, with whether an odd number of negations stands over it. */
export function termsOf(query: Query, negated = false): { term: Term; negated: boolean }[] {
  if (query.kind === 'term') return [{ term: query, negated }];
  if (query.kind === 'not') return termsOf(query.part, !negated);
  return query.parts.flatMap((part) => termsOf(part, negated));
}
