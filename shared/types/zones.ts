import { Temporal } from 'temporal-polyfill';
import { isoText, parseMoment } from './times';

/**
 * Adds a zone's offset to a time that has none. It is undefined for a time that the zone's clocks skipped or showed
 * twice, since choosing would be a guess.
 */
export function withOffsetOf(zone: string, wallTime: string): string | undefined {
  const iso = isoText(wallTime);
  try {
    const zoned = Temporal.PlainDateTime.from(iso).toZonedDateTime(zone, { disambiguation: 'reject' });
    return zoned.toInstant().toString();
  } catch {
    return undefined;
  }
}

/** A stored `timestamptz` as a zone's clocks showed it, with the offset: `2022-03-26 13:00:00-07:00`. */
export function inZone(zone: string, stored: string): string {
  if (!parseMoment(stored)) return stored;
  const zoned = Temporal.Instant.from(isoText(stored)).toZonedDateTimeISO(zone);
  const shown = zoned.toString({ timeZoneName: 'never' }).replace('T', ' ');
  // Before standard time, offsets had seconds, which this spelling would round away.
  return zoned.offset.length === 6 && parseMoment(shown) ? shown : `${stored}:00`;
}
