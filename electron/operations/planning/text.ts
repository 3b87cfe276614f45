import { z } from 'zod';
import { TagwellError } from '../../../shared/errors';
import type { Field, Table } from '../../../shared/tables';
import { checkFits } from '../../../shared/types';
import { listed, plural, quoted } from '../../../shared/wording';
import { type Sql, sql } from '../../postgres/sql';
import { columnSql } from '../../tables/fragments';
import { editableField } from './definition';
import type { Rewrite } from './rewrite';

/** Gives the expression for a text after an edit, from the expression for the text before it. */
type TextEdit = (text: Sql) => Sql;

/** Up to this many tags are looked for through the index. Beyond it, comparing two lists costs more than that saves. */
const FEW_TAGS = 100;

export const tagListSchema: z.ZodType<string[]> = z.array(z.string()).min(1);

export function tagsSql(field: Field): Sql {
  return sql`${columnSql(field)}::text[]`;
}

export function tagsWording(tags: readonly string[]): string {
  return tags.length > 3 ? plural(tags.length, 'tag') : listed(tags.map(quoted));
}

/** The list of tags that an operation is about to write, and that `newTags` must fit into. */
export function editableTags(table: Table, name: string, newTags: string[] = []): Field {
  const field = editableField(table, name);
  if (field.type !== 'text[]') {
    throw new TagwellError('usage', `${field.name} holds no tags.`, 'Choose a field that does.');
  }
  checkFits(field, newTags);
  if (newTags.every((tag) => tag.trim() !== '')) return field;
  throw new TagwellError('invalid-value', 'A tag cannot be blank.', 'Type its name.');
}

/** Edits each tag in place. One that the edit makes null or blank is removed, and ones that it makes equal are merged. */
function editTags(field: Field, edit: TextEdit): Rewrite {
  const edited = edit(sql`(tag collate "default")`);
  const value = sql`array(
    select edited from (
      select edited, place, row_number() over (same order by place) as nth, bool_or(touched) over same as merged
      from unnest(${tagsSql(field)}) with ordinality as tags (tag, place),
        lateral (select ${edited} as edited offset 0) e, lateral (select edited is distinct from tag as touched) c
      where not touched or edited <> ''
      window same as (partition by edited)) tags
    where nth = 1 or not merged order by place)::text`;
  return {
    field,
    value,
    condition: sql`exists (select from unnest(${tagsSql(field)}) tag where ${edited} is distinct from tag)`,
  };
}

/** Edits a text, or each tag of a list. */
export function editText(field: Field, edit: TextEdit): Rewrite {
  if (field.type === 'text[]') return editTags(field, edit);
  if (field.type !== 'text') {
    throw new TagwellError('usage', `${field.name} holds neither text nor tags.`, 'Choose a field that does.');
  }
  const text = sql`(${columnSql(field)}::text collate "default")`;
  return { field, value: edit(text), condition: sql`${edit(text)} <> ${text}` };
}

/** Gives tags their new names, and removes those whose new name is null. */
export function renameTags(field: Field, names: (readonly [tag: string, into: string | null])[]): Rewrite {
  const map = sql`${JSON.stringify(Object.fromEntries(names))}::jsonb`;
  const rewrite = editTags(field, (tag) => sql`case when ${map} ? ${tag} then ${map} ->> ${tag} else ${tag} end`);
  const tags = names.filter(([tag, into]) => tag !== into).map(([tag]) => tag);
  return tags.length > FEW_TAGS ? rewrite : { ...rewrite, condition: sql`${tagsSql(field)} && ${tags}::text[]` };
}
