import { matchesByKey } from '../../../shared/imports';
import { TYPE_LABELS } from '../../../shared/tables';
import { listed, plural, quoted } from '../../../shared/wording';
import { UTF_8, WESTERN } from '../containers/decode';
import { countOf, countValues, Form, NUMBERS } from '../infer/forms';
import type { FileScan } from '../infer/scan';
import { spellPlace } from '../shapes/places';
import type { PlannedField } from './field';
import { keyLabel, type Plan } from './plan';

/** Each rule is a sentence, or false where it does not apply. */
function said(...rules: (string | false)[]): string[] {
  return rules.filter((rule) => rule !== false);
}

function fileNotices({ reading, guessed, strayBytes, unreadable, passed, salvagedAt }: FileScan): string[] {
  const { source, encoding, layout } = reading;
  const { name } = source;
  const beside = passed.length > 0 ? ` The rest of the file (${listed(passed)}) is not imported.` : '';
  return said(
    guessed &&
      encoding !== UTF_8 &&
      `${name} is not UTF-8, and was read as ${encoding}. If letters look wrong, choose another encoding.`,
    strayBytes > 0 && `${name} is UTF-8 but for ${plural(strayBytes, 'stray byte')}, read as ${WESTERN}.`,
    unreadable > 0 &&
      `${name} has ${plural(unreadable, 'character')} that ${encoding} does not define, shown as \uFFFD.`,
    layout.place.path.length > 0 && `The records of ${name} are those in ${spellPlace(layout.place)}.${beside}`,
    layout.place.keyed && `${name} is keyed by id. Each id is kept as a field of its record.`,
    salvagedAt !== undefined && `${name} breaks off at line ${salvagedAt}. Its complete records are kept.`,
  );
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
  const spellings = leaves.map(({ source }) => quoted(source.join('.')));
  const exportedAs = existing?.sources[0]?.join('.') ?? key;
  const isRespelled = leaves.length === 1 && exportedAs !== key && exportedAs !== column;
  const [numbers, yesOrNo] = [taken(...NUMBERS, Form.Huge), taken(Form.Boolean)];
  const asText = said(numbers > 0 && plural(numbers, 'number'), yesOrNo > 0 && plural(yesOrNo, 'yes/no value'));
  const zoneless = taken(Form.Date, Form.Timestamp);
  return said(
    leaves.length > 1 && `${listed(spellings)} share the column ${column}, since no record has more than one of them.`,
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
    conversion?.kind === 'pluck' && `Of the objects in ${quoted(key)}, only ${quoted(conversion.key)} is imported.`,
  );
}

/** Whatever the import decides or changes by itself, in words. */
export function noticesOf(plan: Plan): string[] {
  const { scan, fields, mode, request } = plan;
  const skipped = fields.filter((field) => field.skip).map(({ key }) => quoted(key));
  const { repeatedKeys } = scan.shape;
  return [
    ...scan.files.flatMap(fileNotices),
    ...fields.filter((field) => !field.skip).flatMap(fieldNotices),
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

/** Files that the table has had before. */
export function warningsOf({ scan, destination, mode }: Plan): string[] {
  if (!scan.complete) return [];
  const effect = mode === 'append' ? ' Appending it again adds its records a second time.' : '';
  return scan.files.flatMap(({ reading: { source }, fingerprint }) => {
    const day = destination.imported.get(fingerprint);
    const twin = scan.files.find((file) => file.fingerprint === fingerprint)?.reading.source;
    return said(
      day !== undefined && `${source.name} was already imported into ${destination.label} on ${day}.${effect}`,
      twin !== undefined && twin !== source && `${source.name} has the same content as ${twin.name}.`,
    );
  });
}
