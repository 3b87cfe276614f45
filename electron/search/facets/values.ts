import { type Subject, subjectName } from '../../../shared/query/fields';
import { foldTag } from '../../../shared/query/fold';
import { writeTerm, writeWord } from '../../../shared/query/write';
import type { Bar } from '../../../shared/search';
import { isOtherList } from '../../../shared/tables';
import { shorten } from '../../../shared/wording';
import { type Sql, sql } from '../../postgres/sql';
import { columnSql } from '../../tables/fragments';
import type { SearchContext } from '../conditions/context';
import { itemNumberText, itemsAtSql } from '../conditions/path-conditions';
import { tagsOfRowSql } from '../conditions/tag-conditions';
import { usualTagSql } from '../conditions/tag-counts';
import { itemsSql } from '../conditions/term-conditions';
import { sameTextSql, textMatchSql } from '../conditions/text-match';
import { isFiniteSql, numberSql } from '../conditions/value-conditions';
import type { Filter } from '../query/filter';
import { readFacet } from './facets';

const LONGEST_LABEL = 200;

/** How to read the values that the row `t` has for a field or a path. */
export interface ValueSource {
  /** The same text for values that a search takes for the same. Null for one that no query can name. */
  key: Sql;
  spelling: Sql;
  /** What to select them from beside `t`, if a row can have several. */
  from?: Sql;
  /** The list field whose tags they are. Its dictionary counts them faster. */
  list?: string;
}

export interface CountedValue {
  key: string;
  /** Its commonest spelling. */
  spelling: string;
  count: number;
}

/** A JSON field by itself stands for the items of its list. */
export function withItemsOfJson({ field, path }: Subject): Subject {
  return { field, path: field.type === 'jsonb' ? (path ?? []) : null };
}

export async function valueSourceOf(context: SearchContext, { field, path }: Subject): Promise<ValueSource> {
  const text = sql`${columnSql(field)}::text`;
  if (field.type === 'text[]') {
    const key = await usualTagSql(context, field.name);
    return { list: field.name, key, spelling: key, from: sql`lateral (${tagsOfRowSql([field.name])}) tags` };
  }
  if (path || isOtherList(field)) {
    const from = sql`${path ? itemsAtSql(field, path) : itemsSql(field, context.table.isDistributed)} as items (item)`;
    return { key: await sameTextSql(context, sql`items.item`, from), spelling: sql`items.item`, from };
  }
  if (field.type === 'text' || field.type === 'other') return { key: await sameTextSql(context, text), spelling: text };
  const key =
    field.type === 'numeric'
      ? sql`case when ${isFiniteSql(field)} then trim_scale(${numberSql(field)})::text end`
      : text;
  return { key, spelling: key };
}

/** The values on the most rows of a search, and how many different ones there are. A row counts once for each. */
export async function countValues(
  filter: Filter,
  { key, spelling, from, list }: ValueSource,
  limit: number,
  containing = '',
): Promise<{ values: CountedValue[]; distinct: number }> {
  if (list !== undefined && containing === '') {
    const { tags, distinct } = await readFacet(filter, list, limit);
    return { values: tags.map(({ tag, count }) => ({ key: tag, spelling: tag, count })), distinct };
  }
  const pattern = { how: 'contains', folded: foldTag(containing), isTag: true } as const;
  const isWanted = containing === '' ? sql`true` : await textMatchSql(filter, pattern, spelling, from);
  // Citus takes a time's text only in a subquery that selects from something.
  const once = filter.table.isDistributed ? sql`from generate_series(1, 1) once` : sql``;
  const ofRow = from
    ? sql`select ${key} as key, min(${spelling} collate "C") as spelling from ${from} where ${isWanted} group by 1`
    : sql`select ${key} as key, ${spelling} collate "C" as spelling ${once} where ${isWanted}`;
  const found = sql`${filter.source.from}, lateral (${ofRow}) v where (${filter.condition.indexed})`;
  const rows = await filter.tx.rows<CountedValue & { hasVariants: boolean; distinct: number }>(sql`
    select v.key collate "C" as key, min(v.spelling) as spelling, min(v.spelling) <> max(v.spelling) as "hasVariants",
      ${filter.source.count} as count, count(*) over () as distinct
    from ${found} and v.key is not null group by 1 order by 4 desc, 1 limit ${limit}`);
  const varying = rows.filter(({ hasVariants }) => hasVariants).map((row) => row.key);
  const usual =
    varying.length === 0
      ? []
      : await filter.tx.rows<Omit<CountedValue, 'count'>>(sql`
    select distinct on (1) v.key collate "C" as key, v.spelling from ${found} and v.key = any(${varying}::text[])
    group by 1, 2 order by 1, ${filter.source.count} desc, 2`);
  const values = rows.map((row) => ({
    key: row.key,
    spelling: (usual.find((other) => other.key === row.key) ?? row).spelling,
    count: row.count,
  }));
  return { values, distinct: rows[0]?.distinct ?? 0 };
}

/** What to show for a value, and the term that finds it. */
export function describeValue(subject: Subject, spelling: string): { label: string; query: string } {
  const name = subjectName(subject);
  if (subject.field.type === 'boolean') {
    const label = spelling === 'true' ? 'yes' : 'no';
    return { label, query: writeTerm(label, name) };
  }
  // Without its quotes, the text "004" would find the number 4 as well.
  const needsQuotes = subject.path !== null && (itemNumberText(spelling) ?? spelling) !== spelling;
  const query = needsQuotes ? `${writeWord(name)}:"${spelling}"` : writeTerm(spelling, name);
  return { label: shorten(spelling, LONGEST_LABEL), query };
}

/** The commonest values of a field or a path among the rows of a search, or of those values that contain a text. */
export async function readValues(
  filter: Filter,
  asked: Subject,
  limit: number,
  containing = '',
): Promise<{ bars: Bar[]; distinct: number }> {
  const subject = withItemsOfJson(asked);
  const { values, distinct } = await countValues(filter, await valueSourceOf(filter, subject), limit, containing);
  return { bars: values.map(({ spelling, count }) => ({ ...describeValue(subject, spelling), count })), distinct };
}
