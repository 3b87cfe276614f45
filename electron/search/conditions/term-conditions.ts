import { fieldTestOf, type Subject } from '../../../shared/query/fields';
import { type Keyword, keywordOf, rangeEnds, saysUnknown, type Term } from '../../../shared/query/tokens';
import { COMPARED_AS_TEXT } from '../../../shared/query/write';
import { type Field, isOtherList } from '../../../shared/tables';
import { join, type Sql, sql } from '../../postgres/sql';
import { hasProblemSql } from '../../problems/cells';
import { castSql, columnSql } from '../../tables/fragments';
import { containsCondition } from './anywhere';
import { type Condition, plainCondition } from './condition';
import type { SearchContext } from './context';
import { fieldTestCondition } from './field-tests';
import { pathKeywordSql, pathSql } from './path-conditions';
import { subjectOf } from './subjects';
import { tagCondition } from './tag-conditions';
import { anyMatchSql, tagPattern, textMatchSql, textPattern } from './text-match';
import { compareSql } from './value-conditions';

/** The field or path that a term tests. None for a bare tag, a text anywhere, or `duplicate:` and its kin. */
export function subjectOfTerm({ table }: SearchContext, term: Term): Subject | undefined {
  return term.field && !fieldTestOf(table.fields, term) ? subjectOf(table, term.field) : undefined;
}

/** The list fields in which a term looks for a tag. None if it is another kind of term. */
export function listFieldsOf(context: SearchContext, term: Term): string[] {
  if (!term.field && term.operator === ':') return context.tagFields;
  if (keywordOf(term) || ![':', '~'].includes(term.operator)) return [];
  const fields = term.field ? [subjectOfTerm(context, term)?.field] : context.table.fields;
  return fields.flatMap((field) => (field?.type === 'text[]' ? field.name : []));
}

/** Someone else's type may have `unknown` among its values, as an enum does. Only Postgres knows. */
export async function mayHoldTheWordUnknown({ tx }: SearchContext, field: Field, word: string): Promise<boolean> {
  if (field.type !== 'other') return COMPARED_AS_TEXT.includes(field.type);
  for (const spelling of new Set([word, 'unknown', 'Unknown', 'UNKNOWN'])) {
    const value = castSql(sql`${isOtherList(field) ? `{${spelling}}` : spelling}::text`, { sqlType: field.baseType });
    if (await tx.attempt(() => tx.run(sql`select ${value}`)).catch(() => 0)) return true;
  }
  return false;
}

function keywordSql({ tx, table }: SearchContext, keyword: Keyword, { field, path }: Subject): Sql {
  const column = columnSql(field);
  if (keyword === 'problem') return hasProblemSql(tx, table, [field]);
  if (path) return pathKeywordSql(field, path, keyword);
  if (keyword === 'null') return sql`${column} is null`;
  if (keyword === 'known') return sql`${column} is not null`;
  if (field.type === 'text[]') return sql`cardinality(${column}) = 0`;
  if (field.type === 'jsonb') return sql`${column}::jsonb in ('[]', '""', '{}')`;
  return field.baseType.endsWith('[]') ? sql`cardinality(${column}) = 0` : sql`${column}::text = ''`;
}

/** A JSON value has the value that it is, and a list also those of its items. So has a list of another type. */
export function itemsSql(field: Field, isDistributed = false): Sql {
  const json = sql`to_jsonb(${columnSql(field)})`;
  const items = sql`jsonb_array_elements_text(case jsonb_typeof(${json}) when 'array' then ${json} else jsonb_build_array(${json}) end)`;
  // Citus takes only immutable functions after `from`, or in a subquery without one.
  return isDistributed ? sql`lateral (select ${items} from generate_series(1, 1) once)` : items;
}

/** `2020..2022` is `>=2020` and `<=2022`. */
async function rangeSql(context: SearchContext, term: Term, field: Field, zone: string): Promise<Sql | null> {
  const ends = field.type === 'boolean' || COMPARED_AS_TEXT.includes(field.type) ? undefined : rangeEnds(term);
  if (!ends) return null;
  const tests: Sql[] = [];
  for (const [position, text] of ends.entries()) {
    const limit: Term = { ...term, operator: position === 0 ? '>=' : '<=', value: { ...term.value, text } };
    if (text !== '') tests.push(await compareSql(context, limit, field, zone));
  }
  return join(tests, ' and ');
}

async function subjectSql(context: SearchContext, term: Term, subject: Subject, zone: string): Promise<Sql> {
  const { field, path } = subject;
  const meansNull = saysUnknown(term) && !(await mayHoldTheWordUnknown(context, field, term.value.text));
  const keyword = meansNull ? 'null' : keywordOf(term);
  if (keyword) return keywordSql(context, keyword, subject);
  if (path) return pathSql(context, term, field, path);
  const pattern = textPattern(term);
  const byText = pattern.how !== 'equals' || (term.operator === ':' && COMPARED_AS_TEXT.includes(field.type));
  if (!byText) return (await rangeSql(context, term, field, zone)) ?? compareSql(context, term, field, zone);
  if (term.operator === ':' && (field.type === 'jsonb' || field.baseType.endsWith('[]'))) {
    return anyMatchSql(context, pattern, itemsSql(field, context.table.isDistributed));
  }
  return textMatchSql(context, pattern, sql`${columnSql(field)}::text`);
}

export async function termCondition(context: SearchContext, term: Term, zone: string): Promise<Condition> {
  const { table } = context;
  if (!term.field && term.operator === '~') return containsCondition(context, term, table.fields);
  const test = fieldTestOf(table.fields, term);
  if (test) return fieldTestCondition(context, test, term);
  const lists = listFieldsOf(context, term);
  if (!term.field || lists.length > 0) return tagCondition(context, lists, tagPattern(term));
  return plainCondition(await subjectSql(context, term, subjectOf(table, term.field), zone));
}
