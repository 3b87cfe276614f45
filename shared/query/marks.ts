import type { Field, KeyPath } from '../tables';
import { namesFieldOf, subjectNamed } from './fields';
import { foldWords } from './fold';
import { plainValuesIn } from './json-values';
import { parseQuery, termsOf } from './parse';
import { foldText } from './text-fold';
import { keywordOf, type Span } from './tokens';

/** A text that a search looks for in one field. */
export interface Sought {
  /** In the form of `foldWords`. */
  folded: string;
  how: 'equals' | 'starts' | 'contains';
  /** In a JSON field: the path at or beneath which it counts. */
  path: KeyPath;
}

const MOST_MARKS = 20;

/** What is worth marking in the cells of each field, by its name. A whole tag or a whole cell needs no mark. */
export function soughtByField(query: string, fields: readonly Field[]): Map<string, Sought[]> {
  const byField = new Map<string, Sought[]>();
  for (const { term, negated } of termsOf(parseQuery(query, namesFieldOf(fields)))) {
    const { operator, value } = term;
    const subject = term.field ? subjectNamed(fields, term.field.text) : undefined;
    const how = operator === '~' ? 'contains' : value.isPrefix ? 'starts' : 'equals';
    const isMarked = operator === '~' || (operator === ':' && (value.isPrefix || subject?.path) && !keywordOf(term));
    if (negated || !isMarked || value.text === '') continue;
    const among = subject ? [subject.field] : !term.field && operator === '~' ? fields : [];
    for (const { name } of among.filter(({ type }) => type !== 'boolean')) {
      byField.set(name, [
        ...(byField.get(name) ?? []),
        { folded: foldWords(value.text), how, path: subject?.path ?? [] },
      ]);
    }
  }
  return byField;
}

function isIn({ folded, how }: Sought, text: string): boolean {
  return how === 'equals' ? text === folded : how === 'starts' ? text.startsWith(folded) : text.includes(folded);
}

/** Where the sought texts stand in a text, in order of their start. */
export function spansIn(text: string, sought: readonly Sought[]): Span[] {
  const whole = foldWords(text);
  const present = sought.filter((each) => isIn(each, whole));
  if (present.length === 0) return [];
  const folding = foldText(text);
  let step = folding.next();
  while (!step.done) step = folding.next();
  const { units, length, origins } = step.value;
  const folded = Array.from(units.subarray(0, length), (unit) => String.fromCharCode(unit)).join('');
  const spans: Span[] = [];
  for (const { folded: part, how } of present) {
    for (
      let at = folded.indexOf(part);
      at >= 0 && spans.length < MOST_MARKS;
      at = folded.indexOf(part, at + part.length)
    ) {
      spans.push({ start: origins[at] ?? 0, end: origins[at + part.length] ?? text.length });
      if (how !== 'contains') break;
    }
  }
  return spans.sort((a, b) => a.start - b.start);
}

/** The first plain value inside JSON in which something sought stands. */
export function matchInJson(
  json: string,
  sought: readonly Sought[],
): { path: KeyPath; text: string; spans: Span[] } | null {
  for (const { path, text } of plainValuesIn(json)) {
    const here = sought.filter((each) => each.path.every((key, depth) => key === path[depth]));
    const spans = here.length > 0 ? spansIn(text, here) : [];
    if (spans.length > 0) return { path, text, spans };
  }
  return null;
}
