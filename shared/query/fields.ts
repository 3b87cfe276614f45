import type { Field, KeyPath } from '../tables';
import { fold } from './fold';
import { type Term, tokenize, type Word } from './tokens';
import { writeValue, writeWord } from './write';

type Named = Pick<Field, 'name' | 'sources'>;
type Typed = Named & Pick<Field, 'type'>;

/** What a query tests or a breakdown counts: a field, or the values at a path inside a JSON field. */
export interface Subject<F = Field> {
  field: F;
  /** Null for the field itself. The empty path, written `scores[]`, is the items of its list. */
  path: KeyPath | null;
}

/** The field that a user means: by its name, by its key in the file, or by either in another case. */
export function fieldNamed<F extends Named>(fields: readonly F[], name: string): F | undefined {
  const spellings = (field: F): string[] => [field.name, ...field.sources.map((path) => path.join('.'))];
  return (
    fields.find((field) => field.name === name) ??
    fields.find((field) => spellings(field).includes(name)) ??
    fields.find((field) => spellings(field).some((spelling) => fold(spelling) === fold(name)))
  );
}

/** A backslash makes a dot a part of its key. */
function readPath(text: string): KeyPath {
  return Array.from(`.${text}`.matchAll(/\.((?:\\.?|[^.\\])*)/gs), ([, key = '']) => key.replace(/\\([.\\])/g, '$1'));
}

/** What `awards` or `prizes.category` stands for. A field of that very name goes before a path. */
export function subjectNamed<F extends Typed>(fields: readonly F[], name: string): Subject<F> | undefined {
  const field = fieldNamed(fields, name);
  if (field) return { field, path: null };
  const jsonFields = fields.filter(({ type }) => type === 'jsonb');
  const list = name.endsWith('[]') ? fieldNamed(jsonFields, name.slice(0, -2)) : undefined;
  if (list) return { field: list, path: [] };
  for (let dot = name.lastIndexOf('.'); dot > 0; dot = name.lastIndexOf('.', dot - 1)) {
    const outer = fieldNamed(jsonFields, name.slice(0, dot));
    if (outer) return { field: outer, path: readPath(name.slice(dot + 1)) };
  }
  return undefined;
}

/** The name that `subjectNamed` reads back. A query may need it in quotes: see `writeWord`. */
export function subjectName({ field, path }: Subject<{ name: string }>): string {
  if (path?.length === 0) return `${field.name}[]`;
  return [field.name, ...(path ?? []).map((key) => key.replace(/[.\\]/g, '\\$&'))].join('.');
}

/** For `tokenize` and `parseQuery`, which have to know whether the word before ` ~` names a field. */
export function namesFieldOf(fields: readonly Typed[]): (name: string) => boolean {
  return (name) => subjectNamed(fields, name) !== undefined;
}

/** The words that stand where a field would, and take fields as their value: `duplicate:title,year`. */
export const FIELD_TESTS = ['duplicate', 'corrected', 'conflict'] as const;
export type FieldTest = (typeof FIELD_TESTS)[number];

/** Which of those words a term starts with. A real field of that name wins. */
export function fieldTestOf(fields: readonly Named[], { field, operator }: Term): FieldTest | undefined {
  if (!field || operator !== ':' || fieldNamed(fields, field.text)) return undefined;
  return FIELD_TESTS.find((word) => word === fold(field.text));
}

/** The names in `title,year`. A comma stays inside a name where a field has such a name. */
export function namesListed(fields: readonly Named[], list: string): string[] {
  const parts = list.split(',');
  const names: string[] = [];
  while (parts.length > 0) {
    const last = parts.findLastIndex((_, at) => fieldNamed(fields, parts.slice(0, at + 1).join(',')));
    const name = parts.splice(0, Math.max(last, 0) + 1).join(',');
    names.push(last < 0 ? name.trim() : name);
  }
  return names;
}

/**
 * The query as it has to be once the field `from` is called `to`. `fields` are the table's before that. Paths and the
 * lists of `duplicate:` and its kin follow too, and all else stays as it was typed.
 */
export function renameFieldInQuery(query: string, fields: readonly Typed[], from: string, to: string): string {
  const isRenamed = (name: string): boolean => fieldNamed(fields, name)?.name === from;
  const renamed = (term: Term): [Word, string] | undefined => {
    if (fieldTestOf(fields, term)) {
      const names = namesListed(fields, term.value.text);
      if (term.value.isPrefix || !names.some(isRenamed)) return undefined;
      return [term.value, writeValue(names.map((name) => (isRenamed(name) ? to : name)).join(','))];
    }
    const subject = term.field && subjectNamed(fields, term.field.text);
    if (!term.field || subject?.field.name !== from) return undefined;
    return [term.field, writeWord(subjectName({ field: { name: to }, path: subject.path }))];
  };
  return tokenize(query, namesFieldOf(fields)).reduceRight((text, token) => {
    const change = token.kind === 'term' ? renamed(token) : undefined;
    return change ? text.slice(0, change[0].start) + change[1] + text.slice(change[0].end) : text;
  }, query);
}
