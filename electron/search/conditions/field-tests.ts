import { type FieldTest, fieldNamed, namesListed } from '../../../shared/query/fields';
import { queryError } from '../../../shared/query/parse';
import type { Term } from '../../../shared/query/tokens';
import type { Field, Table } from '../../../shared/tables';
import { quoted } from '../../../shared/wording';
import { hasConflictSql, isCorrectedSql } from '../../corrections/read';
import { join, type Sql, sql } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import { type Condition, plainCondition } from './condition';
import type { SearchContext } from './context';
import { fieldHint } from './subjects';
import { distinctTagsSql } from './tag-counts';
import { sameTextSql } from './text-match';
import { numberSql } from './value-conditions';

/** The fields that `duplicate:title,year` lists. */
function fieldsListed(table: Table, { value }: Term): Field[] {
  if (value.isPrefix) throw queryError(value, 'A star does not go here.', 'Name the fields, with commas between them.');
  return namesListed(table.fields, value.text).map((name) => {
    const field = fieldNamed(table.fields, name);
    if (field) return field;
    const hint = name.includes('"') ? 'If a name has a space, put the whole list in quotes.' : fieldHint(table, name);
    throw queryError(value, `${table.label} has no field ${quoted(name)}.`, hint);
  });
}

/** A value that two rows share exactly if a search takes their cells for the same. Tags may be in any order. */
async function sameValueSql(context: SearchContext, field: Field): Promise<Sql> {
  const column = columnSql(field);
  if (field.type === 'text' || field.type === 'other') return sameTextSql(context, sql`${column}::text`);
  if (field.type === 'numeric') return sql`trim_scale(${numberSql(field)})`;
  if (field.type === 'jsonb') return sql`${column}::jsonb`;
  if (field.type !== 'text[]') return column;
  return sql`case when ${column} is not null then array(${await distinctTagsSql(context, field.name)} order by 1) end`;
}

async function duplicateCondition(context: SearchContext, fields: readonly Field[]): Promise<Condition> {
  const values: Sql[] = [];
  for (const field of fields) values.push(await sameValueSql(context, field));
  const key = sql`(array[${join(values.map((value) => sql`(${value})::text collate "C"`))}]::text collate "C")`;
  const known = fields.map((field) => sql`${columnSql(field)} is not null`);
  const repeated = sql`select ${key} from ${aliasedSql(context.table)} where ${join(known, ' and ')}
    group by 1 having count(*) > 1`;
  // The planner takes any unpacked list for a short one, and so hashes it. If it knew the length, it might instead
  // read the whole list again for every row.
  return { ...plainCondition(sql`(${key} in (select unnest(array(${repeated})))) is true`), together: values };
}

/** The rows that `duplicate:`, `corrected:` or `conflict:` finds. For the last two, a star is any field. */
export async function fieldTestCondition(context: SearchContext, test: FieldTest, term: Term): Promise<Condition> {
  const { tx, table } = context;
  if (test === 'duplicate') return duplicateCondition(context, fieldsListed(table, term));
  const fields = term.value.isPrefix && term.value.text === '' ? table.fields : fieldsListed(table, term);
  return plainCondition((test === 'corrected' ? isCorrectedSql : hasConflictSql)(tx, table, fields));
}
