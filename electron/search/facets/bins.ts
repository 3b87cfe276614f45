import { Temporal } from 'temporal-polyfill';
import { type Decimal, decimalText, reduced } from '../../../shared/types/numbers';
import type { TimeType } from '../../../shared/types/times';

const MOST_BINS = 16;

export interface NumberRange {
  first: string;
  /** The greatest number in it that has no more decimals than the values. */
  last: string;
  /** Where the next range starts. */
  next: string;
}

/** Ranges of one round width that hold `least`, `greatest` and all between. `scale` is the most decimals of a value. */
export function numberRanges(least: Decimal, greatest: Decimal, scale: number): NumberRange[] {
  const inUnits = (value: Decimal): bigint => {
    const { digits, scale: own, negative } = reduced(value);
    return BigInt(digits || '0') * 10n ** BigInt(scale - own) * (negative ? -1n : 1n);
  };
  const written = (units: bigint): string =>
    decimalText(reduced({ negative: units < 0n, digits: String(units).replace(/^-|^0$/, ''), scale }));
  const [low, high] = [inUnits(least), inUnits(greatest)];
  const narrowest = (high - low) / BigInt(MOST_BINS) + 1n;
  const power = 10n ** BigInt(String(narrowest).length - 1);
  const step = [power, power * 2n, power * 5n].find((width) => width >= narrowest) ?? power * 10n;
  const ranges: NumberRange[] = [];
  for (let first = low - (((low % step) + step) % step); first <= high; first += step) {
    ranges.push({ first: written(first), last: written(first + step - 1n), next: written(first + step) });
  }
  return ranges;
}

const UNIT_SECONDS = { seconds: 1, minutes: 60, hours: 3600, days: 86_400, months: 2_629_800, years: 31_557_600 };
type Unit = keyof typeof UNIT_SECONDS;

const STEPS: [Unit, number[]][] = [
  ['seconds', [1, 5, 15, 30]],
  ['minutes', [1, 5, 15, 30]],
  ['hours', [1, 3, 6, 12]],
  ['days', [1, 2, 7, 14]],
  ['months', [1, 3, 6]],
  ['years', [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]],
];

function stepFor(seconds: number, type: TimeType): { unit: Unit; amount: number } {
  const steps = STEPS.slice(type === 'date' ? 3 : 0).flatMap(([unit, sizes]) =>
    sizes.map((amount) => ({ unit, amount })),
  );
  const fitting = steps.find(({ unit, amount }) => UNIT_SECONDS[unit] * amount * MOST_BINS > seconds);
  return fitting ?? { unit: 'years', amount: 1000 };
}

/** A round time at or before `time`, from which steps of the unit stay round. */
function originOf(time: Temporal.ZonedDateTime, unit: Unit, amount: number): Temporal.ZonedDateTime {
  if (unit === 'seconds' || unit === 'minutes') {
    return time.round({ smallestUnit: unit, roundingIncrement: amount, roundingMode: 'floor' });
  }
  if (unit === 'hours' || unit === 'days') return time.startOfDay();
  return time
    .with({ year: unit === 'years' ? time.year - (time.year % amount) : time.year, month: 1, day: 1 })
    .startOfDay();
}

export interface TimeEdge {
  /** As a query spells it. */
  written: string;
  /** As Postgres reads it. */
  exact: string;
}

/** Round times that cut a span into bins. Its ends are given in milliseconds since 1970. Days begin as they do in `zone`. */
export function timeEdges(least: number, greatest: number, type: TimeType, zone: string): TimeEdge[] {
  const { unit, amount } = stepFor((greatest - least) / 1000, type);
  const first = Temporal.Instant.fromEpochMilliseconds(least).toZonedDateTimeISO(type === 'timestamptz' ? zone : 'UTC');
  const origin = originOf(first, unit, amount);
  const byDay = UNIT_SECONDS[unit] >= UNIT_SECONDS.days;
  const edges: TimeEdge[] = [];
  for (let steps = 1; ; steps++) {
    const moved = origin.add({ [unit]: amount * steps });
    const edge = byDay ? moved.startOfDay() : moved;
    if (edge.epochMilliseconds > greatest) return edges;
    if (edge.epochMilliseconds <= least) continue;
    const exact = edge.toInstant().toString();
    const clock = edge.toPlainDateTime().toString() + (type === 'timestamptz' ? edge.offset : '');
    edges.push({ written: byDay ? edge.toPlainDate().toString() : clock, exact });
  }
}
