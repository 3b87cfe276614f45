import { writeTerm, writeWord } from '../../../shared/query/write';
import type { Bar, Distribution, Profile } from '../../../shared/search';
import type { Field } from '../../../shared/tables';
import { formatCell } from '../../../shared/types';
import { readDecimal } from '../../../shared/types/numbers';
import type { TimeType } from '../../../shared/types/times';
import { shorten } from '../../../shared/wording';
import { type Sql, sql, trusted } from '../../postgres/sql';
import { aliasedSql, columnSql } from '../../tables/fragments';
import { numberSql } from '../conditions/value-conditions';
import { readCompleteness } from '../pages/count';
import type { Filter } from '../query/filter';
import { numberEdges, timeEdges } from './bins';
import { readFacet } from './facets';

const MOST_VALUES = 8;
const LONGEST_VALUE = 200;

interface Bins {
  least: string;
  greatest: string;
  /** Where one bin ends and the next begins, as a query spells it. */
  edges: string[];
  /** The number of the bin of the row `t`. */
  position: Sql;
}

function knownRowsSql({ table, condition }: Filter, field: Field): Sql {
  return sql`${aliasedSql(table)} where (${condition.indexed}) and ${columnSql(field)} is not null`;
}

async function numberBins(filter: Filter, field: Field): Promise<Bins | null> {
  const value = numberSql(field);
  const finite = field.type === 'bigint' ? sql`true` : sql`abs(${value}) < 'Infinity'`;
  const { least, greatest } = await filter.tx.one<{ least: string; greatest: string }>(sql`
    select coalesce(min(${value})::text, '') as least, coalesce(max(${value})::text, '') as greatest
    from ${knownRowsSql(filter, field)} and ${finite}`);
  const [low, high] = [readDecimal(least), readDecimal(greatest)];
  if (!low || !high) return null;
  const edges = numberEdges(low, high);
  const type = trusted(field.type);
  return { least, greatest, edges, position: sql`width_bucket(${value}::${type}, ${edges}::${type}[])` };
}

async function timeBins(filter: Filter, field: Field, type: TimeType, zone: string): Promise<Bins | null> {
  const value = columnSql(field);
  const [range] = await filter.tx.rows<{ least: string; greatest: string; low: number; high: number }>(sql`
    select min(${value})::text as least, floor(extract(epoch from min(${value})) * 1000)::bigint as low,
      max(${value})::text as greatest, floor(extract(epoch from max(${value})) * 1000)::bigint as high
    from ${knownRowsSql(filter, field)} and ${value} between '0001-01-02' and '9999-12-31' having count(*) > 0`);
  if (!range) return null;
  const edges = timeEdges(range.low, range.high, type, zone);
  const shown = (time: string): string =>
    formatCell(type, time, zone).slice(0, edges[0]?.written.length === 10 ? 10 : 16);
  return {
    least: shown(range.least),
    greatest: shown(range.greatest),
    edges: edges.map(({ written }) => written),
    position: sql`width_bucket(${value}::${trusted(type)}, ${edges.map(({ exact }) => exact)}::${trusted(type)}[])`,
  };
}

function describeBin(field: Field, from: string | undefined, to: string | undefined): Omit<Bar, 'count'> {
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

function describeValue(field: Field, value: string, zone: string): Omit<Bar, 'count'> {
  const shown = formatCell(field.type, value, zone);
  const label = shorten(field.type === 'boolean' ? (value === 'true' ? 'yes' : 'no') : shown, LONGEST_VALUE);
  const isFindable = ['text', 'boolean', 'text[]'].includes(field.type) && value.length <= LONGEST_VALUE;
  return { label, query: isFindable ? writeTerm(shown, field.name) : null };
}

async function commonestValues(filter: Filter, field: Field, zone: string): Promise<Distribution> {
  if (field.type === 'text[]') {
    const { tags, distinct } = await readFacet(filter, field.name, MOST_VALUES);
    const bars = tags.map(({ tag, count }) => ({ ...describeValue(field, tag, zone), count }));
    return { kind: 'values', bars, distinct };
  }
  const values = await filter.tx.rows<{ value: string; count: number; distinct: number }>(sql`
    select ${columnSql(field)}::text collate "C" as value, count(*), count(*) over () as distinct
    from ${knownRowsSql(filter, field)} group by 1 order by 2 desc, 1 limit ${MOST_VALUES}`);
  const bars = values.map(({ value, count }) => ({ ...describeValue(field, value, zone), count }));
  return { kind: 'values', bars, distinct: values[0]?.distinct ?? 0 };
}

function binsOf(filter: Filter, field: Field, zone: string): Promise<Bins | null> | null {
  const { type } = field;
  if (type === 'bigint' || type === 'numeric') return numberBins(filter, field);
  return type === 'date' || type === 'timestamp' || type === 'timestamptz' ? timeBins(filter, field, type, zone) : null;
}

/** One field among the rows of a search: a histogram of numbers or times that differ, or else its commonest values. */
export async function readProfile(filter: Filter, field: Field, zone = 'UTC'): Promise<Profile> {
  const [parts = { known: 0, unknown: 0, problems: 0 }] = Object.values(await readCompleteness(filter, [field]));
  const bins = await binsOf(filter, field, zone);
  const distribution = bins?.edges.length ? histogram(filter, field, bins) : commonestValues(filter, field, zone);
  return { ...(await distribution), parts };
}
