import { FIELD_TEST_MEANINGS, isTime, KEYWORD_MEANINGS, operatorMeaning } from '../../../shared/query/describe';
import {
  FIELD_TESTS,
  type FieldTest,
  fieldNamed,
  fieldTestOf,
  namesFieldOf,
  type Subject,
  subjectName,
  subjectNamed,
} from '../../../shared/query/fields';
import { fold } from '../../../shared/query/fold';
import { isBareTag, type Operator, type Span, type Term, type Token, tokenize } from '../../../shared/query/tokens';
import { writeUnknown, writeValue, writeWord } from '../../../shared/query/write';
import type { JsonPath } from '../../../shared/search';
import { type Field, isNumberType, type Table, TYPE_LABELS } from '../../../shared/tables';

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
  /** All tokens before it. */
  earlier: Token[];
}

/** Null where there is nothing to complete: inside a field's name, or behind a closed quote or bracket. */
export function spotAt(table: Table, draft: string, caret: number): Spot | null {
  const tokens = tokenize(draft, namesFieldOf(table.fields));
  const token = tokens.findLast(({ start, end }) => start < caret && caret <= end);
  const before = tokens.findLast(({ end }) => end <= (token?.kind === 'term' ? token.start : caret));
  const earlier = tokens.slice(0, before ? tokens.indexOf(before) + 1 : 0);
  if (!token || token.kind === 'open' || (draft[caret - 1] === '-' && token.kind === 'not')) {
    return /\S/.test(draft.charAt(caret).replace(')', ''))
      ? null
      : { start: caret, end: caret, typed: '', before, earlier };
  }
  if (token.kind !== 'term') return null;
  const { start, end, text, quoted, unclosed, isPrefix } = token.value;
  if (caret < start || isPrefix || (quoted && !unclosed && caret === end)) return null;
  return { start, end, typed: text, term: isBareTag(token) ? undefined : token, before, earlier };
}

function operatorsOf(field: Field): [sign: string, meaning: string][] {
  if (field.type === 'boolean') return [[':', 'is yes or no']];
  const isOrdered = isTime(field) || isNumberType(field.type);
  const signs: Operator[] = isOrdered ? [':', '>', '>=', '<', '<='] : [':', '~'];
  const example = isTime(field)
    ? ', such as 2024-03 or 2020..2022'
    : isOrdered
      ? ', or lies in a range such as 1..5'
      : '';
  return signs.map((sign) => [sign, operatorMeaning(sign, field) + (sign === ':' ? example : '')]);
}

/** The tests that a field or a path offers, as far as they start with `typed`. */
function fieldTests(subject: Subject, span: Span, typed: string): Completion[] {
  const { field } = subject;
  const name = writeWord(subjectName(subject));
  const keywords = Object.entries(KEYWORD_MEANINGS)
    .filter(([keyword]) => keyword !== 'empty' || ['text', 'text[]', 'jsonb'].includes(field.type))
    .filter(([keyword]) => keyword.startsWith(fold(typed)) || (keyword === 'null' && 'unknown'.startsWith(fold(typed))))
    .map(
      ([keyword, hint]) =>
        [
          `${keyword === 'null' ? writeUnknown(subjectName(subject), field.type) : `${name}:${keyword}`} `,
          hint,
        ] as const,
    );
  const operators = typed === '' ? operatorsOf(field).map(([sign, hint]) => [name + sign, hint] as const) : [];
  return [...operators, ...keywords].map(([text, hint]) => {
    return { start: span.start, end: span.end, kind: 'operator', label: text.trim(), hint, text };
  });
}

const JOINERS: [word: string, meaning: string][] = [
  ['OR', 'either will do'],
  ['AND', 'both must hold'],
  ['NOT', 'leave out'],
];
const MOST_FIELDS = 5;
const MOST_PATHS = 12;

/** Whether a word of a name starts with what was typed. */
function fits(name: string, typed: string): boolean {
  const words = (text: string): string => ` ${fold(text).replace(/[_.]/g, ' ')}`;
  return words(name).includes(words(typed));
}

/** The fields that may follow `duplicate:` and its kin, or a comma there. */
function listedFields(table: Table, { start, end, typed }: Spot, test: FieldTest): Completion[] {
  const earlier = typed.slice(0, typed.lastIndexOf(',') + 1);
  const fields = table.fields
    .filter(({ name }) => fits(name, typed.slice(earlier.length)))
    .slice(0, MOST_PATHS)
    .map(
      ({ name }): Completion => ({
        start,
        end,
        kind: 'field',
        label: name,
        hint: 'field',
        text: `${writeValue(earlier + name)} `,
      }),
    );
  const anyField: Completion = { start, end, kind: 'operator', label: '*', hint: 'any field', text: '* ' };
  return test !== 'duplicate' && typed === '' ? [anyField, ...fields] : fields;
}

/** The fields, paths and words such as `duplicate` whose names fit what was typed. */
function namesFor(table: Table, paths: readonly JsonPath[], { start, end, typed }: Spot): Completion[] {
  const named = fieldNamed(table.fields, typed);
  const offer = (label: string, hint: string): Completion => ({
    start,
    end,
    kind: 'field',
    label,
    hint,
    text: `${writeWord(label)}:`,
  });
  const fields = table.fields.filter((field) => field !== named && fits(field.name, typed)).slice(0, MOST_FIELDS);
  const inside = typed.length < 2 ? [] : paths.filter(({ name }) => fits(name, typed)).slice(0, MOST_PATHS);
  const tests = FIELD_TESTS.filter(
    (word) => typed.length > 2 && word.startsWith(fold(typed)) && !fieldNamed(table.fields, word),
  );
  return [
    ...fields.map(({ name, type }) => offer(name, `field · ${TYPE_LABELS[type].toLowerCase()}`)),
    ...inside.map(({ name, kind }) => offer(name, `path · ${kind}`)),
    ...tests.map((word) => offer(word, `${FIELD_TEST_MEANINGS[word]} a field`)),
  ];
}

/** The names, operators and keywords that fit a spot. Tags and values come from the database. */
export function wordsFor(table: Table, paths: readonly JsonPath[], spot: Spot): Completion[] {
  const { start, end, typed, term, before } = spot;
  if (term) {
    const test = fieldTestOf(table.fields, term);
    if (test) return listedFields(table, spot, test);
    const subject =
      term.field && term.operator === ':' && !term.value.quoted && subjectNamed(table.fields, term.field.text);
    return subject ? fieldTests(subject, term, typed).filter(({ text }) => !text.endsWith(':')) : [];
  }
  const field = fieldNamed(table.fields, typed);
  const tests = field ? fieldTests({ field, path: null }, spot, '') : [];
  const followsTerm = before?.kind === 'term' || before?.kind === 'close';
  const joiners = JOINERS.filter(
    ([word]) => (followsTerm || word === 'NOT') && word.startsWith(typed.toUpperCase()),
  ).map(([word, hint]): Completion => ({ start, end, kind: 'operator', label: word, hint, text: `${word} ` }));
  const names = namesFor(table, paths, spot);
  return [
    ...(field?.type === 'jsonb' ? [...names, ...tests] : [...tests, ...names]),
    ...(before?.kind === 'not' ? [] : joiners),
  ];
}

const MOST_WORDS_BEFORE = 3;

/** `rock and ro` may be the start of one tag, and so may `and ro`. The longest comes first. */
export function phrasesAt(spot: Spot): Spot[] {
  const phrases: Spot[] = [];
  for (const token of spot.term ? [] : spot.earlier.slice(-MOST_WORDS_BEFORE).reverse()) {
    if (token.kind !== 'term' || token.operator !== ':' || token.value.quoted || token.value.isPrefix) break;
    const typed = `${token.value.text} ${(phrases[0] ?? spot).typed}`;
    phrases.unshift({ ...spot, start: token.value.start, typed, term: token.field ? token : undefined });
    if (token.field) break;
  }
  return phrases;
}
