import { type Fitted, wrongType } from './misfit';
import type { ReadOptions, TypeRules } from './rules';
import { isoText, type Moment, momentText, parseMoment, type TimeType } from './times';
import { inZone } from './zones';

type TypedMoment = Moment & { type: TimeType };

export function readTime(text: string, { strictness }: ReadOptions, type: TimeType): Fitted<TypedMoment> {
  const moment = parseMoment(strictness === 'inferred' ? text : text.trim());
  if (!moment) return wrongType(type);
  return moment.finer ? { misfit: { kind: 'finer-than-microsecond' } } : { cell: moment };
}

/** A time with an offset is read on the zone's clock. One that is typed is refused, since it would show other digits. */
export function readWallTime(text: string, options: ReadOptions, type: TimeType): Fitted<TypedMoment> {
  const time = readTime(text, options, type);
  if (time.misfit || time.cell.type !== 'timestamptz') return time;
  if (options.strictness !== 'chosen' || options.zone === undefined) return wrongType(type);
  const local = inZone(options.zone, momentText(time.cell, 'timestamptz'));
  return readTime(local.replace(/[+-]\d\d:\d\d$/, ''), options, type);
}

export function timeToJson(stored: string): string {
  return `"${isoText(stored)}"`;
}

export const timestamp: TypeRules = {
  noun: 'a time without a zone',
  remedy: 'Write it like 2024-03-26 13:00, on a day that exists.',
  read(text, options) {
    const time = readWallTime(text, options, 'timestamp');
    return time.misfit ? time : { cell: momentText(time.cell, 'timestamp') };
  },
  toJson: timeToJson,
};
