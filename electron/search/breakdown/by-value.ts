import type { AxisRequest } from '../../../shared/breakdown';
import { type Subject, subjectName } from '../../../shared/query/fields';
import { writeWord } from '../../../shared/query/write';
import { type Decimal, readDecimal } from '../../../shared/types/numbers';
import { type Sql, sql } from '../../postgres/sql';
import { ITEM_DATE, ITEM_NUMBER, itemNumberText, itemsAtSql } from '../conditions/path-conditions';
import { isFiniteSql, numberSql } from '../conditions/value-conditions';
import { numberRanges } from '../facets/bins';
import { countValues, describeValue, valueSourceOf } from '../facets/values';
import type { Filter } from '../query/filter';
import { type Grouping, NO_GROUPS, positionAmongSql, rangeGroup } from './grouping';

/** More different numbers than this are grouped into ranges. */
const FEW_NUMBERS = 30;
const MOST_PERIODS = 1000;
const PERIOD_LENGTHS = { year: 4, month: 7, day: 10 };

function jsonOf({ field, path }: Subject, spelling: string): string {
  const isBare = path ? itemNumberText(spelling) === spelling : ['bigint', 'numeric', 'boolean'].includes(field.type);
  return isBare ? spelling : JSON.stringify(spelling);
}

/** A group for each of the commonest values, the largest first. Numbers stay in their own order. */
export async function groupByValue(
  filter: Filter,
  subject: Subject,
  limit: number,
  areNumbers = false,
): Promise<Grouping> {
  const source = await valueSourceOf(filter, subject);
  const { values, distinct } = await countValues(filter, source, limit);
  if (areNumbers) values.sort((a, b) => Number(a.key) - Number(b.key));
  const keys = values.map(({ key }) => key);
  return {
    groups: values.map(({ spelling }) => ({
      kind: 'value',
      json: jsonOf(subject, spelling),
      ...describeValue(subject, spelling),
    })),
    position: positionAmongSql(source.key, keys),
    from: source.from,
    keys,
    unlisted: distinct - values.length,
    steps: [],
  };
}

function valuesSql({ source, condition }: Filter, from?: Sql): Sql {
  return sql`${source.from}${from ? sql`, ${from}` : sql``} where (${condition.indexed})`;
}

/** Each number by itself if there are few, and else ranges between round numbers. */
async function groupNumbers(
  filter: Filter,
  subject: Subject,
  request: AxisRequest,
  value: Sql,
  from?: Sql,
): Promise<Grouping> {
  const few = Math.min(request.limit, FEW_NUMBERS);
  const found = await filter.tx.one<{ least: string; greatest: string; scale: number; distinct: number }>(sql`
    select min(n)::text as least, max(n)::text as greatest, max(min_scale(n)) as scale, count(*) as distinct
    from (select distinct ${value} as n from ${valuesSql(filter, from)}) numbers where n is not null`);
  const steps: Grouping['steps'] = found.distinct > few ? ['value'] : [];
  if (found.distinct <= few || request.step === 'value') {
    return { ...(await groupByValue(filter, subject, request.limit, true)), steps };
  }
  const name = writeWord(subjectName(subject));
  const ranges = numberRanges(readDecimal(found.least) as Decimal, readDecimal(found.greatest) as Decimal, found.scale);
  const groups = ranges.map(({ first, last, next }) => {
    const label = first === last ? first : found.scale === 0 ? `${first} to ${last}` : `${first} to under ${next}`;
    // At a path, two comparisons could each be passed by another value of the row.
    const isOneTerm = from !== undefined || found.scale <= 2;
    return rangeGroup(label, isOneTerm ? `${name}:${first}..${last}` : `${name}>=${first} ${name}<${next}`);
  });
  const starts = ranges.map(({ first }) => first);
  return { groups, position: sql`width_bucket(${value}::numeric, ${starts}::numeric[]) - 1`, from, unlisted: 0, steps };
}

export function groupNumberField(filter: Filter, subject: Subject, request: AxisRequest): Promise<Grouping> {
  const { field } = subject;
  return groupNumbers(filter, subject, request, sql`(case when ${isFiniteSql(field)} then ${numberSql(field)} end)`);
}

/** Dates inside JSON are texts, so their year, month or day is their start. */
async function groupDateTexts(filter: Filter, subject: Subject, length: number, from: Sql): Promise<Grouping> {
  const key = sql`left(${ITEM_DATE}, ${length})`;
  const { values, distinct } = await countValues(filter, { key, spelling: key, from }, MOST_PERIODS);
  const periods = values.map((value) => value.key).sort();
  const groups = periods.map((period) => rangeGroup(period, `${writeWord(subjectName(subject))}:${period}..${period}`));
  const position = positionAmongSql(key, periods);
  return { groups, position, from, unlisted: distinct - groups.length, steps: ['day', 'month', 'year'] };
}

/** JSON has no types of its own, so the values at the path decide how they are grouped. */
export async function groupPath(filter: Filter, subject: Subject, request: AxisRequest): Promise<Grouping> {
  const from = sql`${itemsAtSql(subject.field, subject.path ?? [])} as items (item)`;
  const isAny = async (test: Sql): Promise<boolean> =>
    (await filter.tx.rows(sql`select from ${valuesSql(filter, from)} and ${test} limit 1`)).length > 0;
  if (!(await isAny(sql`true`))) return NO_GROUPS;
  if (!(await isAny(sql`${ITEM_NUMBER} is null`)))
    return groupNumbers(filter, subject, request, sql`(${ITEM_NUMBER})`, from);
  if (await isAny(sql`${ITEM_DATE} is null`)) return groupByValue(filter, subject, request.limit);
  const found = await filter.tx.one<{ first: string; last: string }>(sql`
    select min(${ITEM_DATE}) as first, max(${ITEM_DATE}) as last from ${valuesSql(filter, from)}`);
  const differing = Object.values(PERIOD_LENGTHS).find(
    (length) => !found.last.startsWith(found.first.slice(0, length)),
  );
  const asked = request.step && request.step !== 'value' ? PERIOD_LENGTHS[request.step] : undefined;
  return groupDateTexts(filter, subject, asked ?? differing ?? PERIOD_LENGTHS.day, from);
}
