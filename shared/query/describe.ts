import type { Field } from '../tables';
import { quoted } from '../wording';
import { type FieldTest, fieldTestOf, namesListed, subjectName, subjectNamed } from './fields';
import type { Query } from './parse';
import { type Keyword, keywordOf, type Operator, rangeEnds, saysUnknown, type Term } from './tokens';
import { COMPARED_AS_TEXT } from './write';

export const KEYWORD_MEANINGS: Record<Keyword, string> = {
  null: 'is unknown',
  known: 'has a value',
  empty: 'is empty',
  problem: 'has a problem',
};

export const FIELD_TEST_MEANINGS: Record<FieldTest, string> = {
  duplicate: 'has a duplicate in',
  corrected: 'has a correction in',
  conflict: 'has a conflict in',
};

export function isTime({ type }: Pick<Field, 'type'>): boolean {
  return type === 'date' || type === 'timestamp' || type === 'timestamptz';
}

/** What an operator says of a field, as in "awards is at least". */
export function operatorMeaning(operator: Operator, field: Pick<Field, 'type'>): string {
  if (field.type === 'text[]') return operator === '~' ? 'has a tag that contains' : 'has the tag';
  const meanings = isTime(field)
    ? { ':': 'is in', '<': 'is before', '<=': 'is up to', '>': 'is after', '>=': 'is from' }
    : { ':': 'is', '<': 'is less than', '<=': 'is at most', '>': 'is more than', '>=': 'is at least' };
  return operator === '~' ? 'contains' : meanings[operator];
}

/** A term as the thing that it is about, what it says of that, and its value. */
function wordsOf(term: Term, fields: readonly Field[]): [about: string, says: string, value: string] {
  const { operator, value } = term;
  const text = quoted(value.text);
  if (!term.field)
    return ['', operator === '~' ? 'contains' : value.isPrefix ? 'has a tag that starts with' : 'has the tag', text];
  const test = fieldTestOf(fields, term);
  const names = (): string => namesListed(fields, value.text).join(test === 'duplicate' ? ' and ' : ' or ');
  if (test) return ['', FIELD_TEST_MEANINGS[test], value.isPrefix ? 'any field' : names()];
  const subject = subjectNamed(fields, term.field.text);
  const [name, type] = subject ? [subjectName(subject), subject.field.type] : [term.field.text, 'bigint' as const];
  const isText = COMPARED_AS_TEXT.includes(type);
  const keyword = !isText && saysUnknown(term) ? 'null' : keywordOf(term);
  if (keyword) return [name, KEYWORD_MEANINGS[keyword], ''];
  if (value.isPrefix) return [name, type === 'text[]' ? 'has a tag that starts with' : 'starts with', text];
  const [from, to] = ((!isText || (subject?.path && !value.quoted)) && rangeEnds(term)) || [];
  if (from && to) return [name, 'is', from === to ? from : `${from} to ${to}`];
  if (from || to) return [name, operatorMeaning(from ? '>=' : '<=', { type }), `${from}${to}`];
  return [
    name,
    operatorMeaning(operator, { type }),
    operator === '~' || (isText && operator === ':') ? text : value.text,
  ];
}

function opposite(says: string): string {
  return says
    .replace(/^is\b/, 'is not')
    .replace(/^has an? /, 'has no ')
    .replace(/^has the\b/, 'does not have the')
    .replace(/^(contain|start)s\b/, 'does not $1');
}

/** A query in plain words, such as `awards is at least 10`. */
export function describeQuery(query: Query, fields: readonly Field[]): string {
  const inner = (part: Query): string =>
    'parts' in part ? `(${describeQuery(part, fields)})` : describeQuery(part, fields);
  if (query.kind === 'term') return wordsOf(query, fields).join(' ').trim();
  if (query.kind === 'not') {
    if (query.part.kind !== 'term') return `not ${inner(query.part)}`;
    const [about, says, value] = wordsOf(query.part, fields);
    return `${about} ${opposite(says)} ${value}`.trim();
  }
  let before: string[] = [];
  const described = query.parts.map((part) => {
    const [last, words] = [before, part.kind === 'term' ? wordsOf(part, fields) : []];
    before = words;
    if (words.length === 0 || words[0] !== last[0]) return inner(part);
    return (words[1] === last[1] && words[2] ? words.slice(2) : words.slice(1)).join(' ').trim();
  });
  return described.join(` ${query.kind} `);
}
