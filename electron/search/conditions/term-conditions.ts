import { fold } from '../../../shared/query/fold';
import { nearest } from '../../../shared/query/nearest';
import { queryError } from '../../../shared/query/parse';
import { type Keyword, keywordOf, type Term, type Word } from '../../../shared/query/tokens';
import { writeWord } from '../../../shared/query/write';
import { type Field, type FieldType, ROW_COLUMN, type Table } from '../../../shared/tables';
import { listed, quoted } from '../../../shared/wording';
import { type Sql, sql } from '../../postgres/sql';
import { hasProblemSql } from '../../problems/cells';
import { lookUpField } from '../../tables/find';
import { columnSql } from '../../tables/fragments';
import { type Condition, plainCondition } from './condition';
import type { SearchContext } from './context';
import { tagCondition } from './tag-conditions';
import { anyMatchSql, type Pattern, textMatchSql } from './text-match';
import { compareSql } from './value-conditions';

const COMPARED_AS_TEXT: readonly FieldType[] = ['text', 'jsonb', 'other'];

/** Problems and history name a row by its number, so a query can too. */
const ROW_NUMBER: Field = {
  ...{ name: ROW_COLUMN, type: 'bigint', sqlType: 'bigint', baseType: 'bigint', defaultSql: null, sources: [] },
  ...{ nullable: false, generated: false, isKey: true, isTagField: false },
};

function fieldOf(table: Table, word: Word): Field {
  if (table.own && word.text === ROW_COLUMN) return ROW_NUMBER;
  const field = lookUpField(table, word.text) ?? table.fields.find(({ name }) => fold(name) === fold(word.text));
  if (field) return field;
  const names = new Map(table.fields.map(({ name }) => [fold(name), writeWord(name)]));
  const [near] = nearest(fold(word.text), names.keys(), 1);
  const hint = near ? `Did you mean ${names.get(near)}?` : `Its fields are ${listed([...names.values()], 12)}.`;
  const remedy = `${hint} If this is a tag, put all of it in quotes.`;
  throw queryError(word, `${table.label} has no field ${quoted(word.text)}.`, remedy);
}

export function patternOf({ operator, value }: Term): Pattern {
  return { how: operator === '~' ? 'contains' : value.isPrefix ? 'starts' : 'equals', folded: fold(value.text) };
}

/** The list fields in which a term looks for a tag. None if it is another kind of term. */
export function listFieldsOf({ table, tagFields }: SearchContext, term: Term): string[] {
  if (!term.field) return tagFields;
  const field = fieldOf(table, term.field);
  return field.type === 'text[]' && !keywordOf(term) && [':', '~'].includes(term.operator) ? [field.name] : [];
}

function keywordSql({ tx, table }: SearchContext, keyword: Keyword, field: Field): Sql {
  const column = columnSql(field);
  if (keyword === 'null') return sql`${column} is null`;
  if (keyword === 'known') return sql`${column} is not null`;
  if (keyword === 'problem') return hasProblemSql(tx, table, [field]);
  if (field.type === 'text[]') return sql`cardinality(${column}) = 0`;
  if (field.type === 'jsonb') return sql`${column}::jsonb in ('[]', '""', '{}')`;
  return field.baseType.endsWith('[]') ? sql`cardinality(${column}) = 0` : sql`${column}::text = ''`;
}

/** A JSON value has the value that it is, and a list also those of its items. So has a list of another type. */
function itemsSql(field: Field): Sql {
  const json = sql`to_jsonb(${columnSql(field)})`;
  return sql`jsonb_array_elements_text(case jsonb_typeof(${json}) when 'array' then ${json} else jsonb_build_array(${json}) end)`;
}

function fieldSql(context: SearchContext, term: Term, field: Field, zone: string): Sql | Promise<Sql> {
  const keyword = keywordOf(term);
  if (keyword) return keywordSql(context, keyword, field);
  const pattern = patternOf(term);
  const byText = pattern.how !== 'equals' || (term.operator === ':' && COMPARED_AS_TEXT.includes(field.type));
  if (!byText) return compareSql(context, term, field, zone);
  if (term.operator === ':' && (field.type === 'jsonb' || field.baseType.endsWith('[]'))) {
    return anyMatchSql(context, pattern, itemsSql(field));
  }
  return textMatchSql(context, pattern, sql`${columnSql(field)}::text`);
}

export async function termCondition(context: SearchContext, term: Term, zone: string): Promise<Condition> {
  const lists = listFieldsOf(context, term);
  if (!term.field || lists.length > 0) return tagCondition(context, lists, patternOf(term));
  return plainCondition(await fieldSql(context, term, fieldOf(context.table, term.field), zone));
}
