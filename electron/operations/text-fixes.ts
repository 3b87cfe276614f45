import type { Fix, TagMerge } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Field } from '../../shared/tables';
import { quoted } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import { sqlState } from '../postgres/explain';
import { type Sql, sql } from '../postgres/sql';
import { columnSql } from '../tables/fragments';

/** A new text for the cells of the rows `t` that meet a condition. */
export interface Rewrite {
  value: Sql;
  condition: Sql;
}

type Edit = (text: Sql) => Sql;

/** Spelled out, because what Postgres calls white space depends on the server's locale. */
const SPACE = String.raw`[\t-\r \u0085\u00a0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u3000\ufeff]`;

/** Up to this many tags are looked for through the index. Beyond it, comparing two lists costs more than that saves. */
const FEW_TAGS = 100;

function tagsSql(field: Field): Sql {
  return sql`${columnSql(field)}::text[]`;
}

/** Edits each tag in place. One that the edit makes null or blank is removed, and ones that it makes equal are merged. */
function editTags(field: Field, edit: Edit): Rewrite {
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
    value,
    condition: sql`exists (select from unnest(${tagsSql(field)}) tag where ${edited} is distinct from tag)`,
  };
}

function editText(field: Field, edit: Edit): Rewrite {
  if (field.type === 'text[]') return editTags(field, edit);
  if (field.type !== 'text') {
    throw new TagwellError('usage', `${field.name} holds neither text nor tags.`, 'Choose a field that does.');
  }
  const text = sql`(${columnSql(field)}::text collate "default")`;
  return { value: edit(text), condition: sql`${edit(text)} <> ${text}` };
}

export function trimming(field: Field, collapse: boolean): Rewrite {
  return editText(field, (text) => {
    const trimmed = sql`regexp_replace(${text}, ${`^${SPACE}+|${SPACE}+$`}, '', 'g')`;
    return collapse ? sql`regexp_replace(${trimmed}, ${`${SPACE}+`}, ' ', 'g')` : trimmed;
  });
}

/** A pattern for exactly this text. Both cases are spelled out, since a server may know only those of ASCII. */
function literalPattern(text: string, matchCase: boolean): string {
  const patterns = [...text].map((character) => {
    const cases = new Set([character, character.toLowerCase(), character.toUpperCase()]);
    if (!matchCase && cases.size > 1) return `[${[...cases].filter((form) => [...form].length === 1).join('')}]`;
    return character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  });
  return patterns.join('');
}

async function assertValidPattern(tx: Transaction, pattern: string): Promise<void> {
  try {
    await tx.run(sql`select '' ~ ${pattern}`);
  } catch (error) {
    if (sqlState(error) !== '2201B') throw error;
    throw new TagwellError(
      'invalid-value',
      `${quoted(pattern)} is not a valid pattern.`,
      'Check its brackets, and put a backslash before a sign that is meant as it is.',
      { cause: error },
    );
  }
}

export async function replacing(
  tx: Transaction,
  field: Field,
  fix: Extract<Fix, { kind: 'replace' }>,
): Promise<Rewrite> {
  const replacement = fix.replacement.replaceAll('\\', '\\\\');
  if (fix.match !== 'pattern') {
    const literal = literalPattern(fix.find, fix.matchCase);
    const pattern = fix.match === 'whole' ? `^${literal}$` : literal;
    return editText(field, (text) => sql`regexp_replace(${text}, ${pattern}, ${replacement}, 'g')`);
  }
  // Most people know \b as a word's edge, which Postgres spells \y.
  const pattern = fix.find.replace(/\\./g, (pair) => ({ '\\b': '\\y', '\\B': '\\Y' })[pair] ?? pair);
  await assertValidPattern(tx, pattern);
  const withGroups = replacement.replace(/\$([1-9&$])/g, (_, group) => (group === '$' ? '$' : `\\${group}`));
  return editText(
    field,
    (text) => sql`regexp_replace(${text}, ${pattern}, ${withGroups}, ${fix.matchCase ? 'g' : 'gi'})`,
  );
}

/** Gives tags their new names, and removes those whose new name is null. */
function renaming(field: Field, names: (readonly [tag: string, into: string | null])[]): Rewrite {
  const map = sql`${JSON.stringify(Object.fromEntries(names))}::jsonb`;
  const { value, condition } = editTags(
    field,
    (tag) => sql`case when ${map} ? ${tag} then ${map} ->> ${tag} else ${tag} end`,
  );
  const tags = names.filter(([tag, into]) => tag !== into).map(([tag]) => tag);
  return { value, condition: tags.length > FEW_TAGS ? condition : sql`${tagsSql(field)} && ${tags}::text[]` };
}

export function removingTags(field: Field, tags: readonly string[]): Rewrite {
  return renaming(
    field,
    tags.map((tag) => [tag, null]),
  );
}

export function mergingTags(field: Field, merges: readonly TagMerge[]): Rewrite {
  return renaming(
    field,
    merges.flatMap(({ tags, into }) => tags.map((tag) => [tag, into] as const)),
  );
}

/** `isUnknown` finds the unknown lists that may become a list of just these tags. */
export function addingTags(field: Field, tags: readonly string[], isUnknown: Sql): Rewrite {
  const added = sql`${[...new Set(tags)]}::text[]`;
  const missing = sql`array(select tag from unnest(${added}) tag where (tag = any (${tagsSql(field)})) is not true)`;
  return {
    value: sql`(${tagsSql(field)} || ${missing})::text`,
    condition: sql`(not ${tagsSql(field)} @> ${added} or (${isUnknown}))`,
  };
}
