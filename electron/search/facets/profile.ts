import type { Subject } from '../../../shared/query/fields';
import { writeWord } from '../../../shared/query/write';
import type { Completeness } from '../../../shared/rows';
import type { Bar, Distribution, Profile } from '../../../shared/search';
import { type Field, isNumberType } from '../../../shared/tables';
import { formatCell } from '../../../shared/types';
import { readDecimal } from '../../../shared/types/numbers';
import { parseMoment, type TimeType } from '../../../shared/types/times';
import { type Sql, sql, trusted } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import { pathKeywordSql } from '../conditions/path-conditions';
import { isFiniteSql, numberSql } from '../conditions/value-conditions';
import { readCompleteness } from '../pages/count';
import type { Filter } from '../query/filter';
import { numberRanges, timeEdges } from './bins';
import { readValues } from './values';

const MOST_VALUES = 8;

interface Bins {
  least: string;
  greatest: string;
  /** Where one bin ends and the next begins, as a query spells it. */
  edges: string[];
  /** The number of the bin of the row `t`. */
  position: Sql;
}

function knownRowsSql({ source, condition }: Filter, field: Field): Sql {
  return sql`${source.from} where (${condition.indexed}) and ${columnSql(field)} is not null`;
}

async function numberBins(filter: Filter, field: Field): Promise<Bins | null> {
  const value = numberSql(field);
  const { least, greatest } = await filter.tx.one<{ least: string; greatest: string }>(sql`
    select coalesce(min(${value})::text, '') as least, coalesce(max(${value})::text, '') as greatest
    from ${knownRowsSql(filter, field)} and ${isFiniteSql(field)}`);
  const [low, high] = [readDecimal(least), readDecimal(greatest)];
  if (!low || !high) return null;
  const edges = numberRanges(low, high, Math.max(low.scale, high.scale))
    .slice(1)
    .map(({ first }) => first);
  const type = trusted(field.type);
  return { least, greatest, edges, position: sql`width_bucket(${value}::${type}, ${edges}::${type}[])` };
}

/** The earliest and the latest time as cells, and in milliseconds since 1970. */
interface TimeSpan {
  least: string;
  greatest: string;
  low: number;
  high: number;
}

export async function readTimeSpan(filter: Filter, field: Field): Promise<TimeSpan | undefined> {
  const value = columnSql(field);
  const [span] = await filter.tx.rows<TimeSpan>(sql`
    select min(${value})::text as least, floor(extract(epoch from min(${value})) * 1000)::bigint as low,
      max(${value})::text as greatest, floor(extract(epoch from max(${value})) * 1000)::bigint as high
    from ${knownRowsSql(filter, field)} and ${value} between '0001-01-02' and '9999-12-31' having count(*) > 0`);
  return span;
}

export function timeBins(field: Field, type: TimeType, span: TimeSpan, zone: string): Bins {
  const value = columnSql(field);
  const edges = timeEdges(span.low, span.high, type, zone);
  const shown = (time: string): string =>
    formatCell(type, time, zone).slice(0, edges[0]?.written.length === 10 ? 10 : 16);
  return {
    least: shown(span.least),
    greatest: shown(span.greatest),
    edges: edges.map(({ written }) => written),
    position: sql`width_bucket(${value}::${trusted(type)}, ${edges.map(({ exact }) => exact)}::${trusted(type)}[])`,
  };
}

export function describeBin(field: Field, from: string | undefined, to: string | undefined): Omit<Bar, 'count'> {
  const name = writeWord(field.name);
  const label = from === undefined ? `under ${to}` : to === undefined ? `from ${from}` : `${from} to under ${to}`;
  return { label, query: [from && `${name}>=${from}`, to && `${name}<${to}`].filter(Boolean).join(' ') };
}

/** The first and the last bin are open-ended, so infinities fall in them and the bars add up to the known cells. */
async function histogram(
  filter: Filter,
  field: Field,
  { least, greatest, edges, position }: Bins,
): Promise<Distribution> {
  const counts = await filter.tx.rows<{ bin: number; count: number }>(sql`
    select ${position} as bin, count(*) from ${knownRowsSql(filter, field)} group by 1`);
  const bars = [undefined, ...edges].map((from, number) => ({
    ...describeBin(field, from, edges[number]),
    count: counts.find(({ bin }) => bin === number)?.count ?? 0,
  }));
  return { kind: 'histogram', bars, least, greatest };
}

/** Times that are too close together for a histogram are listed. */
async function timeDistribution(filter: Filter, field: Field, type: TimeType, zone: string): Promise<Distribution> {
  const span = await readTimeSpan(filter, field);
  if (!span) return { kind: 'values', bars: [], distinct: 0 };
  const bins = timeBins(field, type, span, zone);
  if (bins.edges.length > 0) return histogram(filter, field, bins);
  const { bars, distinct } = await readValues(filter, { field, path: null }, MOST_VALUES);
  const findable = bars.filter(({ label }) => parseMoment(label));
  return {
    kind: 'values',
    bars: findable.map((bar) => ({ ...bar, label: formatCell(type, bar.label, zone) })),
    distinct,
  };
}

async function distributionOf(filter: Filter, subject: Subject, zone: string): Promise<Distribution> {
  const { field } = subject;
  const { type } = field;
  if (type === 'date' || type === 'timestamp' || type === 'timestamptz')
    return timeDistribution(filter, field, type, zone);
  const bins = isNumberType(type) ? await numberBins(filter, field) : null;
  if (bins?.edges.length) return histogram(filter, field, bins);
  return { kind: 'values', ...(await readValues(filter, subject, MOST_VALUES)) };
}

/** A path has no problems of its own: where its field has one, it is unknown. */
async function partsOf(filter: Filter, { field, path }: Subject): Promise<Completeness> {
  const none = { known: 0, unknown: 0, problems: 0 };
  if (!path) return Object.values(await readCompleteness(filter, [field]))[0] ?? none;
  const { rows, known } = await filter.tx.one<{ rows: number; known: number }>(sql`
    select count(*) as rows, count(*) filter (where ${pathKeywordSql(field, path, 'known')}) as known
    from ${aliasedSql(filter.table)} where ${filter.condition.indexed}`);
  return { ...none, known, unknown: rows - known };
}

/** A field or a path among the rows of a search: a histogram of numbers or times that differ, or its commonest values. */
export async function readProfile(filter: Filter, subject: Subject, zone = 'UTC'): Promise<Profile> {
  return { ...(await distributionOf(filter, subject, zone)), parts: await partsOf(filter, subject) };
}
