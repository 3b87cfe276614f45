import { matchesByKey } from '../../../shared/imports';
import { TYPE_LABELS } from '../../../shared/tables';
import { describeConversion, spellConversion } from '../../../shared/types/conversions';
import { listed, plural, quoted } from '../../../shared/wording';
import { countOf, countValues, Form, NUMBERS } from '../infer/forms';
import { offersOf, type PlannedField } from './field';
import { fileNotices, said, shellWord } from './file-notices';
import { keyLabel, type Plan } from './plan';
import { hasAmbiguousDates, hasAmbiguousNumbers } from './suggestions';

export { warningsOf } from './file-notices';

/** The conversions that were taken unasked, and for the command line those that are on offer. */
function conversionNotices({ request, fields, sheet }: Plan): string[] {
  const kept = fields.filter((field) => !field.skip && field.target !== 'none');
  const taken = new Map<string, string[]>();
  for (const { column, conversion, conversionBy } of kept) {
    // That a sheet's cell is opened as the list which it holds needs no telling.
    const isPlain = conversionBy === 'sheet' && (conversion?.kind === 'json' || conversion?.kind === 'split');
    if (!conversion || conversionBy === 'user' || isPlain) continue;
    const label = describeConversion(conversion);
    taken.set(label, [...(taken.get(label) ?? []), column]);
  }
  const doubtful = kept.filter(
    ({ conversion, choice, leaves }) => sheet && !conversion && !choice.type && hasAmbiguousNumbers(leaves[0], sheet),
  );
  const undated = kept.filter(
    ({ conversion, type, leaves }) => sheet && !conversion && /^(date|time)/.test(type) && hasAmbiguousDates(leaves[0]),
  );
  const offers = (request.namesFlags ? kept : []).flatMap((field) =>
    offersOf(field).map(
      ({ label, conversion }) =>
        `${field.column}: ${label}, with --convert ${shellWord(`${field.column}=${spellConversion(conversion)}`)}`,
    ),
  );
  return [
    ...said(
      taken.size > 0 && [...taken].map(([label, columns]) => `${label}: ${listed(columns, 8)}.`).join(' '),
      undated.length > 0 &&
        `In ${listed(undated.map(({ column }) => column))}, a date such as 01/02/2024 could have the day or the month first. Choose a conversion to say which.`,
      doubtful.length > 0 &&
        `In ${listed(doubtful.map(({ column }) => column))}, a number such as 1.234 or 1,234 could have decimals or thousands. Choose a conversion to say which.`,
    ),
    ...offers.map((offer) => `Suggestion for ${offer}`),
    ...said(
      offers.length > 0 &&
        !request.suggested &&
        '--suggested takes the conversions that are unambiguous and lose nothing.',
    ),
  ];
}

function fieldNotices(field: PlannedField): string[] {
  const { column, key, type, target, existing, leaves, counts, accepts, conversion } = field;
  if (target === 'none') {
    const why = existing ? `The database fills ${column} itself` : `The table has no column for ${quoted(key)}`;
    return said(countValues(counts) > 0 && `${why}, so those values are kept as problems.`);
  }
  const taken = (...forms: Form[]): number =>
    countOf(
      counts,
      forms.filter((form) => accepts.includes(form)),
    );
  const finer = leaves.reduce((sum, leaf) => sum + leaf.finer, 0);
  const named = leaves.filter((leaf) => !leaf.isImplied);
  const offsets = new Set(leaves.flatMap((leaf) => leaf.offsets));
  const padded = leaves.reduce((sum, leaf) => sum + leaf.padded, 0);
  const spellings = named.map(({ source }) => quoted(source.join('.')));
  const exportedAs = existing?.sources[0]?.join('.') ?? key;
  const isRespelled = named.length === 1 && exportedAs !== key && exportedAs !== column;
  const [numbers, yesOrNo] = [taken(...NUMBERS, Form.Huge), taken(Form.Boolean)];
  const asText = said(numbers > 0 && plural(numbers, 'number'), yesOrNo > 0 && plural(yesOrNo, 'yes/no value'));
  const zoneless = taken(Form.Date, Form.Timestamp);
  return said(
    named.length > 1 && `${listed(spellings)} share the column ${column}, since no record has more than one of them.`,
    isRespelled && `${listed(spellings)} goes to the column ${column}, which is exported as ${quoted(exportedAs)}.`,
    target === 'widened' && `${column} changes from ${TYPE_LABELS[existing?.type ?? type]} to ${TYPE_LABELS[type]}.`,
    type === 'text' &&
      asText.length > 0 &&
      `${column} is a text field, so ${listed(asText)} in it ${numbers + yesOrNo === 1 ? 'is' : 'are'} kept as text.`,
    type === 'timestamp' &&
      taken(Form.Timestamptz) > 0 &&
      `${column} has no zone, so times with an offset are converted to UTC.`,
    type === 'timestamp' && taken(Form.Date) > 0 && `${column} holds times, so a date alone stands for its midnight.`,
    type === 'timestamptz' && zoneless > 0 && `${column} has ${plural(zoneless, 'time')} with no offset, read as UTC.`,
    type.startsWith('timestamp') &&
      finer > 0 &&
      `${column} has ${plural(finer, 'time')} finer than Postgres keeps, cut to the microsecond.`,
    type === 'timestamptz' &&
      offsets.size > 1 &&
      `${column} has times with several offsets. Each instant is kept, but not its offset, and is exported in UTC.`,
    padded > 0 &&
      `${column} is read as numbers, so ${plural(padded, 'value loses its', 'values lose their')} leading zeros.`,
    field.conversionBy === 'user' &&
      conversion?.kind === 'number' &&
      conversion.unit !== undefined &&
      `The numbers in ${column} are in ${conversion.unit}.`,
    conversion?.kind !== 'mojibake' &&
      leaves.some((leaf) => leaf.garbled > 0) &&
      `${column} has text that was encoded twice as UTF-8, so that é shows as Ã©. The conversion mojibake mends it.`,
    conversion?.kind === 'pluck' &&
      !leaves[0].madeBy &&
      `Of the objects in ${quoted(key)}, only ${quoted(conversion.key)} is imported.`,
  );
}

/** Whatever the import decides or changes by itself, in words. */
export function noticesOf(plan: Plan): string[] {
  const { scan, fields, mode, request } = plan;
  const skipped = fields.filter((field) => field.skip).map(({ key }) => quoted(key));
  const { repeatedKeys } = scan.census;
  return [
    ...fileNotices(plan),
    ...fields.filter((field) => !field.skip).flatMap(fieldNotices),
    ...conversionNotices(plan),
    ...said(
      repeatedKeys > 0 &&
        `${plural(repeatedKeys, 'key repeats', 'keys repeat')} an earlier one in the same object. The last value counts.`,
      skipped.length > 0 && `Left out: ${listed(skipped)}.`,
      matchesByKey(mode) &&
        request.key === undefined &&
        plan.keyFields.length > 0 &&
        `Records are matched to rows by ${keyLabel(plan)}.`,
    ),
  ];
}
