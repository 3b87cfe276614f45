import { TagwellError } from '../../../shared/errors';
import { namesFieldOf, type Subject, subjectNamed } from '../../../shared/query/fields';
import { fold } from '../../../shared/query/fold';
import { nearest } from '../../../shared/query/nearest';
import { queryError } from '../../../shared/query/parse';
import type { NamesField, Word } from '../../../shared/query/tokens';
import { writeWord } from '../../../shared/query/write';
import { type Field, ROW_COLUMN, type Table, TYPE_LABELS } from '../../../shared/tables';
import { listed, quoted } from '../../../shared/wording';

/** Problems and history name a row by its number, so a query can too. */
const ROW_NUMBER: Field = {
  ...{ name: ROW_COLUMN, type: 'bigint', sqlType: 'bigint', baseType: 'bigint', defaultSql: null, sources: [] },
  ...{ id: null, nullable: false, generated: false, isKey: true, isTagField: false },
};

function searchableFields({ own, fields }: Table): Field[] {
  return own ? [ROW_NUMBER, ...fields] : fields;
}

export function namesFieldIn(table: Table): NamesField {
  return namesFieldOf(searchableFields(table));
}

/** What to do about a name that is no field of the table, as a sentence. */
export function fieldHint(table: Table, name: string): string {
  const [outerName = ''] = name.split('.');
  const outer = outerName === name ? undefined : subjectNamed(table.fields, outerName)?.field;
  if (outer) return `Only a JSON field has paths, and the type of ${outer.name} is ${TYPE_LABELS[outer.type]}.`;
  const names = new Map(table.fields.map((field) => [fold(field.name), field.name]));
  const [near] = nearest(fold(name), names.keys(), 1);
  if (near) return `Did you mean ${writeWord(names.get(near) ?? near)}?`;
  const [nearOuter] = nearest(fold(outerName), names.keys(), 1);
  if (nearOuter) return `Did you mean ${writeWord(names.get(nearOuter) + name.slice(outerName.length))}?`;
  return `Its fields are ${listed([...names.values()].map(writeWord), 12)}.`;
}

/** The field or path that a word of a query names. */
export function subjectOf(table: Table, word: Word): Subject {
  const subject = subjectNamed(searchableFields(table), word.text);
  if (subject) return subject;
  const remedy = `${fieldHint(table, word.text)} If this is a tag, put all of it in quotes.`;
  throw queryError(word, `${table.label} has no field ${quoted(word.text)}.`, remedy);
}

/** The field or path that a user names outside a query. */
export function findSubject(table: Table, name: string): Subject {
  const subject = subjectNamed(table.fields, name);
  if (subject) return subject;
  throw new TagwellError('not-found', `${table.label} has no field ${quoted(name)}.`, fieldHint(table, name));
}
