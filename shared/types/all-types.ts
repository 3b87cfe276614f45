import { TagwellError } from '../errors';
import type { FieldType } from '../tables';
import { quoted } from '../wording';
import { date } from './date';
import { decimal } from './decimal';
import { json } from './json';
import type { Misfit } from './misfit';
import type { TypeRules } from './rules';
import { tags } from './tags';
import { other, text } from './text';
import { timestamp } from './timestamp';
import { timestamptz } from './timestamptz';
import { wholeNumber } from './whole-number';
import { yesOrNo } from './yes-or-no';

export const TYPES: Record<FieldType, TypeRules> = {
  text,
  bigint: wholeNumber,
  numeric: decimal,
  boolean: yesOrNo,
  date,
  timestamp,
  timestamptz,
  'text[]': tags,
  jsonb: json,
  other,
};

function wordingOf(misfit: Misfit): [reason: string, remedy: string] {
  switch (misfit.kind) {
    case 'wrong-type':
      return [`is not ${TYPES[misfit.type].noun}`, TYPES[misfit.type].remedy];
    case 'placeholder':
      return [`stands in for ${TYPES[misfit.type].noun}`, TYPES[misfit.type].remedy];
    case 'not-whole':
      return ['is not a whole number of up to 64 bits', "Round it, or change the field's type to Decimal."];
    case 'too-many-digits':
      return ['has more digits than Postgres can store', 'Use a smaller exponent.'];
    case 'finer-than-microsecond':
      return ['is finer than a microsecond', 'Use at most six decimals of a second.'];
    case 'zero-character':
      return ['holds the character U+0000, which Postgres cannot store', 'Remove that character.'];
    case 'half-character':
      return ['holds half of a character (a lone surrogate), which Postgres cannot store', 'Remove that character.'];
    case 'clock-change':
      return [`falls in a change of the clocks in ${misfit.zone}`, 'Add the offset that you mean, such as -07:00.'];
    case 'beyond-limit':
      return [misfit.limit, 'Choose a value that fits.'];
  }
}

/** The end of a sentence that starts with the value, as a problem's reason is: `is not a date`. */
export function describeMisfit(misfit: Misfit): string {
  return wordingOf(misfit)[0];
}

/** The error for a value that does not fit. With a field's name, the message starts with that. */
export function misfitError(value: string, misfit: Misfit, field?: string): TagwellError {
  const [reason, remedy] = wordingOf(misfit);
  const message = `${quoted(value.replaceAll('\0', '␀').toWellFormed())} ${reason}.`;
  return new TagwellError('invalid-value', field === undefined ? message : `${field}: ${message}`, remedy);
}
