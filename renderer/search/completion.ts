import { fieldNamed } from '../../shared/query/fields';
import { fold } from '../../shared/query/fold';
import { type Keyword, type Span, type Term, type Token, tokenize } from '../../shared/query/tokens';
import { writeWord } from '../../shared/query/write';
import { type Field, type Table, TYPE_LABELS } from '../../shared/tables';

/** Something to write in place of a span of the query. */
export interface Completion extends Span {
  kind: 'tag' | 'value' | 'field' | 'operator' | 'recent';
  label: string;
  hint: string;
  /** It ends in a space if it is whole, and otherwise more is offered. */
  text: string;
}

/** The word under the caret. */
export interface Spot extends Span {
  typed: string;
  /** The term whose value it is, if it follows an operator. */
  term?: Term;
  /** The token before it. */
  before?: Token;
}

/** Null where there is nothing to complete: inside a field's name, or behind a closed quote or bracket. */
export function spotAt(draft: string, caret: number): Spot | null {
  const tokens = tokenize(draft);
  const token = tokens.findLast(({ start, end }) => start < caret && caret <= end);
  const before = tokens.findLast(({ end }) => end <= (token?.kind === 'term' ? token.start : caret));
  if (!token || token.kind === 'open' || (draft[caret - 1] === '-' && token.kind === 'not')) {
    return /\S/.test(draft.charAt(caret).replace(')', '')) ? null : { start: caret, end: caret, typed: '', before };
  }
  if (token.kind !== 'term') return null;
  const { start, end, text, quoted, unclosed, isPrefix } = token.value;
  if (caret < start || isPrefix || (quoted && !unclosed && caret === end)) return null;
  return { start, end, typed: text, term: token.field ? token : undefined, before };
}

function operatorsOf({ type }: Field): [sign: string, meaning: string][] {
  if (type === 'text[]')
    return [
      [':', 'has the tag'],
      ['~', 'has a tag that contains'],
    ];
  if (type === 'bigint' || type === 'numeric') {
    return [
      [':', 'is'],
      ['>', 'is more than'],
      ['>=', 'is at least'],
      ['<', 'is less than'],
      ['<=', 'is at most'],
    ];
  }
  if (type === 'date' || type === 'timestamp' || type === 'timestamptz') {
    return [
      [':', 'is in, such as 2024-03'],
      ['<', 'is before, such as 2024-03-26'],
      ['>', 'is after'],
      ['>=', 'is from'],
    ];
  }
  return type === 'boolean'
    ? [[':', 'is yes or no']]
    : [
        [':', 'is'],
        ['~', 'contains'],
      ];
}

const KEYWORD_HINTS: Record<Keyword, string> = {
  null: 'is unknown',
  known: 'has a value',
  empty: 'is empty',
  problem: 'has a problem',
};

/** The tests that a field offers, as far as they start with `typed`. */
function fieldTests(field: Field, span: Span, typed: string): Completion[] {
  const name = writeWord(field.name);
  const keywords = Object.entries(KEYWORD_HINTS)
    .filter(([keyword]) => keyword !== 'empty' || ['text', 'text[]', 'jsonb'].includes(field.type))
    .filter(([keyword]) => keyword.startsWith(fold(typed)) || (keyword === 'null' && 'unknown'.startsWith(fold(typed))))
    .map(([keyword, hint]) => [`:${keyword} `, hint] as const);
  return [...(typed === '' ? operatorsOf(field) : []), ...keywords].map(([sign, hint]) => {
    const text = name + sign;
    return { start: span.start, end: span.end, kind: 'operator', label: text.trim(), hint, text };
  });
}

const JOINERS: [word: string, meaning: string][] = [
  ['OR', 'either will do'],
  ['AND', 'both must hold'],
  ['NOT', 'leave out'],
];
const MOST_FIELDS = 5;

/** The fields, operators and keywords that fit a spot. Tags and values come from the database. */
export function wordsFor(table: Table, spot: Spot): Completion[] {
  const { start, end, typed, term, before } = spot;
  if (term?.field) {
    const field = term.operator === ':' && !term.value.quoted ? fieldNamed(table.fields, term.field.text) : undefined;
    return field ? fieldTests(field, term, typed).filter(({ text }) => !text.endsWith(':')) : [];
  }
  const named = fieldNamed(table.fields, typed);
  const fields = table.fields
    .filter(
      (field) =>
        field !== named && ` ${fold(field.name)}`.replaceAll('_', ' ').includes(` ${fold(typed).replaceAll('_', ' ')}`),
    )
    .slice(0, MOST_FIELDS)
    .map(({ name, type }): Completion => {
      const hint = `field · ${TYPE_LABELS[type].toLowerCase()}`;
      return { start, end, kind: 'field', label: name, hint, text: `${writeWord(name)}:` };
    });
  const followsTerm = before?.kind === 'term' || before?.kind === 'close';
  const joiners = JOINERS.filter(
    ([word]) => (followsTerm || word === 'NOT') && word.startsWith(typed.toUpperCase()),
  ).map(([word, hint]): Completion => ({ start, end, kind: 'operator', label: word, hint, text: `${word} ` }));
  return [...(named ? fieldTests(named, spot, '') : []), ...fields, ...(before?.kind === 'not' ? [] : joiners)];
}
