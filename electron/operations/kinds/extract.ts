import { z } from 'zod';
import { TagwellError } from '../../../shared/errors';
import type { ColumnType, Field, KeyPath } from '../../../shared/tables';
import { looksLikeTags } from '../../../shared/types/tags';
import { quoted } from '../../../shared/wording';
import { type Sql, sql } from '../../postgres/sql';
import { findField } from '../../tables/find';
import { aliasedSql, columnSql } from '../../tables/fragments';
import { previewConverted } from '../planning/converter';
import { defineOperation, type OperationKind, type Planning } from '../planning/definition';
import { fieldMadeBefore, type MadeField, planMadeFields, plannedField } from '../planning/new-fields';
import { describePaths } from '../suggestions/paths';

const DAY = String.raw`\d{4}-\d\d-\d\d`;
const CLOCK = String.raw`${DAY}[T ]\d\d:\d\d(:\d\d(\.\d+)?)?`;

/** What a path leads to in the row `t`. */
interface Found {
  /** A JSON list of its values, through any lists on the way and without nulls. */
  items: Sql;
  /** Its one value as JSON, where no list is on the way. Otherwise null. */
  direct: Sql;
  /** Whether there is an empty list on the way or at the end, which means "none" and not "unknown". */
  meetsEmptyList: Sql;
}

function follow(source: Field, path: KeyPath): Found {
  const json = sql`${columnSql(source)}::jsonb`;
  const keys = path.map((key) => `.${JSON.stringify(key)}`);
  const direct = sql`nullif(jsonb_path_query_first(${json}, ${`strict $${keys.join('')}`}::jsonpath, '{}', true), 'null')`;
  const throughLists = `lax $[*]${keys.join('[*]')}[*] ? (@.type() != "null")`;
  return {
    items: sql`jsonb_path_query_array(${json}, ${throughLists}::jsonpath)`,
    direct,
    meetsEmptyList: sql`'[]' in (${json}, ${direct})`,
  };
}

function madeField(field: Field, { items, direct, meetsEmptyList }: Found): MadeField {
  if (field.type === 'text[]') {
    const tags = sql`(
      select array_agg(tag order by place) from (
        select tag, min(place) as place from jsonb_array_elements_text(${items}) with ordinality as found (tag, place)
        group by tag) tags)`;
    return { field, value: sql`coalesce(${tags}, case when ${meetsEmptyList} then '{}'::text[] end)::text` };
  }
  if (field.type === 'jsonb') return { field, value: sql`coalesce(${direct}, nullif(${items}, '[]'))::text` };
  const only = sql`(select case when jsonb_array_length(items) > 1 then items else items -> 0 end from ${items} items)`;
  if (field.sqlType === 'text') return { field, value: sql`(${only} #>> '{}')` };
  return { field, value: sql`${only}::text`, convert: { from: 'jsonb', options: { zone: 'UTC' } } };
}

interface Evidence {
  /** JSON's own types, but with `whole`, `date`, `timestamp` and `timestamptz` told apart. */
  forms: string[];
  crossesList: boolean;
  hasSeveral: boolean;
  averageLength: number;
  sample: string[];
}

function gatherEvidence({ tx, table }: Planning, { items, direct }: Found): Promise<Evidence> {
  return tx.one(sql`
    select coalesce(array_agg(distinct case
        when form = 'number' and text ~ '^-?[0-9]{1,18}$' then 'whole'
        when form <> 'string' or text !~ '^[0-9]{4}-' then form
        when text ~ ${`^${DAY}$`} then 'date'
        when text ~ ${`^${CLOCK}$`} then 'timestamp'
        when text ~ ${`^${CLOCK}(Z|[+-][0-9:]+)$`} then 'timestamptz'
        else form end), '{}') as forms,
      bool_or(crosses_list) as "crossesList", bool_or(jsonb_array_length(items) > 1) as "hasSeveral",
      avg(length(text))::integer as "averageLength", array[min(text), max(text)] as sample
    from (select ${items} as items, coalesce(jsonb_typeof(${direct}), 'array') = 'array' as crosses_list
        from ${aliasedSql(table)} offset 0) found,
      jsonb_array_elements(items) item, lateral (select jsonb_typeof(item) as form, item #>> '{}' as text) described`);
}

function decideType({ forms, crossesList, hasSeveral }: Evidence): ColumnType {
  const areAll = (...allowed: string[]): boolean => forms.every((form) => allowed.includes(form));
  if (forms.includes('object') || forms.includes('array')) return 'jsonb';
  if (crossesList && !areAll('whole', 'number', 'boolean')) return 'text[]';
  if (hasSeveral) return 'jsonb';
  if (areAll('whole')) return 'bigint';
  if (areAll('whole', 'number')) return 'numeric';
  return (['boolean', 'date', 'timestamp', 'timestamptz'] as const).find((type) => areAll(type)) ?? 'text';
}

/** The new field, in the type that all of the path's values fit. Undefined if the path has none. */
async function inferField(planning: Planning, name: string, found: Found): Promise<Field | undefined> {
  const evidence = await gatherEvidence(planning, found);
  if (evidence.forms.length === 0) return undefined;
  const field = plannedField(name, decideType(evidence));
  if (field.type === 'text[]') return { ...field, isTagField: looksLikeTags(evidence.averageLength, evidence.sample) };
  const { value, convert } = madeField(field, found);
  if (!convert || !['date', 'timestamp', 'timestamptz'].includes(field.type)) return field;
  // A text can look like a date and be none, as 1898-00-00 does.
  const { misfits } = await previewConverted({ ...planning, value, condition: sql`true`, target: field, ...convert });
  return misfits === 0 ? field : plannedField(name, 'text');
}

/** Makes a field of what a path leads to inside a JSON field: tags if it crosses a list of texts. */
export const extract: OperationKind = defineOperation({
  kind: 'extract',
  settings: z.strictObject({ field: z.string(), path: z.array(z.string()), name: z.string().trim() }),
  reads: ['field'],
  writes: [],
  creates: ['name'],
  coversAllRows: true,
  describe: ({ field, path, name }) => ({
    verb: 'Extract',
    past: 'Extracted',
    object: `${[field, ...path].join('.')} into ${name}`,
  }),
  async plan({ field: sourceName, path, name }, planning) {
    const source = findField(planning.table, sourceName);
    if (source.type !== 'jsonb') {
      throw new TagwellError('usage', `${source.name} holds no nested values.`, 'Choose a field of the type JSON.');
    }
    const found = follow(source, path);
    const field = fieldMadeBefore(planning, name) ?? (await inferField(planning, name, found));
    if (field) return planMadeFields(planning, [source], [madeField(field, found)]);
    const message = `No row has a value at ${quoted([source.name, ...path].join('.'))}.`;
    throw new TagwellError('not-found', message, await describePaths(planning.tx, planning.table, source));
  },
});
