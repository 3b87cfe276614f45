import { type Subject, subjectName } from '../../../shared/query/fields';
import { foldTag } from '../../../shared/query/fold';
import { writeTerm, writeWord } from '../../../shared/query/write';
import type { Bar } from '../../../shared/search';
import { isOtherList } from '../../../shared/tables';
import { shorten } from '../../../shared/wording';
import { type Sql, sql } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import type { SearchContext } from '../conditions/context';
import { itemNumberText, itemsAtSql } from '../conditions/path-conditions';
import { distinctTagsSql } from '../conditions/tag-counts';
import { itemsSql } from '../conditions/term-conditions';
import { sameTextSql, textMatchSql } from '../conditions/text-match';
import { isFiniteSql, numberSql } from '../conditions/value-conditions';
import type { Filter } from '../query/filter';

const LONGEST_LABEL = 200;

/** How to read the values that the row `t` has for a field or a path. */
export interface ValueSource {
  /** The same text for values that a search takes for the same. Null for one that no query can name. */
  key: Sql;
  spelling: Sql;
  /** What to select them from beside `t`, if a row can have several. */
  from?: Sql;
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
    return {
      key: sql`once.tag`,
      spelling: sql`once.tag`,
      from: sql`lateral (${await distinctTagsSql(context, field.name)}) once`,
    };
  }
  if (path || isOtherList(field)) {
    const from = sql`${path ? itemsAtSql(field, path) : itemsSql(field)} as items (item)`;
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
  { key, spelling, from }: ValueSource,
  limit: number,
  containing = '',
): Promise<{ values: CountedValue[]; distinct: number }> {
  const pattern = { how: 'contains', folded: foldTag(containing), isTag: true } as const;
  const isWanted = containing === '' ? sql`true` : await textMatchSql(filter, pattern, spelling, from);
  const ofRow = from
    ? sql`select ${key} as key, min(${spelling} collate "C") as spelling from ${from} where ${isWanted} group by 1`
    : sql`select ${key} as key, ${spelling} collate "C" as spelling where ${isWanted}`;
  const rows = await filter.tx.rows<CountedValue & { distinct: number }>(sql`
    select key, (array_agg(spelling order by rows desc, spelling))[1] as spelling, sum(rows)::bigint as count,
      count(*) over () as distinct
    from (
      select v.key collate "C" as key, v.spelling, count(*) as rows from ${aliasedSql(filter.table)}, lateral (${ofRow}) v
      where (${filter.condition.indexed}) and v.key is not null group by 1, 2) spellings
    group by key order by 3 desc, 1 limit ${limit}`);
  return { values: rows.map(({ distinct, ...value }) => value), distinct: rows[0]?.distinct ?? 0 };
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
