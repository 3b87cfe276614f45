import { Temporal } from 'temporal-polyfill';
import type { Step } from '../../../shared/breakdown';
import { TagwellError } from '../../../shared/errors';
import { writeWord } from '../../../shared/query/write';
import type { Field } from '../../../shared/tables';
import type { TimeType } from '../../../shared/types/times';
import { formatCount } from '../../../shared/wording';
import { sql } from '../../postgres/sql';
import { columnSql } from '../../tables/fragments';
import { describeBin, readTimeSpan, timeBins } from '../facets/profile';
import type { Filter } from '../query/filter';
import { type Grouping, NO_GROUPS, rangeGroup } from './grouping';

const MOST_PERIODS = 1000;
/** Without a step, the shortest period is taken that makes no more groups than this. */
const FEW_PERIODS = 31;
const DAY_MS = 86_400_000;
const STEPS: Step[] = ['day', 'month', 'year'];

interface Period {
  unit: 'days' | 'months' | 'years';
  amount: number;
  /** How much of an ISO date names it. */
  length: number;
}

const PERIODS = {
  day: { unit: 'days', amount: 1, length: 10 },
  month: { unit: 'months', amount: 1, length: 7 },
  year: { unit: 'years', amount: 1, length: 4 },
  decade: { unit: 'years', amount: 10, length: 4 },
  century: { unit: 'years', amount: 100, length: 4 },
} as const satisfies Record<string, Period>;

function startOf(day: Temporal.PlainDate, { unit, amount }: Period): Temporal.PlainDate {
  if (unit === 'days') return day;
  return unit === 'months'
    ? day.with({ day: 1 })
    : day.with({ year: day.year - (day.year % amount), month: 1, day: 1 });
}

function periodsBetween(first: Temporal.PlainDate, last: Temporal.PlainDate, period: Period): number {
  return Math.floor(startOf(first, period).until(last, { largestUnit: period.unit })[period.unit] / period.amount) + 1;
}

/** There is no year 0, so the first decade starts with the year 1. */
function nameOf(day: Temporal.PlainDate, { length }: Period): string {
  return day.toString().replace(/^0000/, '0001').slice(0, length);
}

/** Days, months, years, decades or centuries as they begin in `zone`, and shorter stretches within a day. */
export async function groupTimes(
  filter: Filter,
  field: Field,
  type: TimeType,
  zone: string,
  step?: Step,
): Promise<Grouping> {
  const span = await readTimeSpan(filter, field);
  if (!span) return NO_GROUPS;
  const asked = step === 'value' ? undefined : step;
  const bins = !asked && type !== 'date' && span.high - span.low < DAY_MS ? timeBins(field, type, span, zone) : null;
  if (bins?.edges.length) {
    const groups = [undefined, ...bins.edges].map((from, position) =>
      rangeGroup(
        from ? `from ${from.replace('T', ' ').slice(0, 19)}` : `from ${bins.least}`,
        describeBin(field, from, bins.edges[position]).query,
      ),
    );
    return { groups, position: bins.position, unlisted: 0, steps: STEPS };
  }
  const localZone = type === 'timestamptz' ? zone : 'UTC';
  const dayOf = (time: number): Temporal.PlainDate =>
    Temporal.Instant.fromEpochMilliseconds(time).toZonedDateTimeISO(localZone).toPlainDate();
  const [first, last] = [dayOf(span.low), dayOf(span.high)];
  const fitting = Object.values(PERIODS).find((each) => periodsBetween(first, last, each) <= FEW_PERIODS);
  const period: Period = asked ? PERIODS[asked] : (fitting ?? PERIODS.century);
  const count = periodsBetween(first, last, period);
  if (count > MOST_PERIODS) {
    const message = `By ${asked}, ${field.name} would have ${formatCount(count)} groups.`;
    throw new TagwellError('limit', message, 'Choose a longer step, or narrow the search to a shorter time.');
  }
  const starts = Array.from({ length: count + 1 }, (_, steps) =>
    startOf(first, period).add({ [period.unit]: period.amount * steps }),
  );
  const groups = starts.slice(0, -1).map((start) => {
    const ends = new Set([start, start.add({ [period.unit]: period.amount - 1 })].map((day) => nameOf(day, period)));
    return rangeGroup([...ends].join(' to '), `${writeWord(field.name)}:${[...ends].join('..')}`);
  });
  const seconds = starts.map(
    (start) => (start.year < 1 ? start.with({ year: 1 }) : start).toZonedDateTime(localZone).epochMilliseconds / 1000,
  );
  const position = sql`width_bucket(extract(epoch from ${columnSql(field)}), ${seconds}::numeric[]) - 1`;
  return { groups, position, unlisted: 0, steps: STEPS };
}
