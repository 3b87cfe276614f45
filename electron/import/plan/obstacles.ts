import { TagwellError } from '../../../shared/errors';
import { matchesByKey } from '../../../shared/imports';
import { TYPE_LABELS } from '../../../shared/tables';
import { formatCount, listed, quoted } from '../../../shared/wording';
import { SYSTEM_COLUMNS, whyIllegalName } from '../../tables/names';
import { isWider } from '../infer/decide-type';
import { MAX_FIELDS } from '../json/limits';
import type { PlannedField } from './field';
import { layoutOf, loadedFields, type Plan } from './plan';

function refusal(message: string, remedy: string): TagwellError {
  return new TagwellError('refused', message, remedy);
}

function tableObstacle({ destination, mode, scan }: Plan): TagwellError | null {
  const { table, label, obstacle } = destination;
  if (table && mode === 'create') {
    const remedy = 'Choose another name, or update, append, merge or replace.';
    return new TagwellError('exists', `There is already a table ${quoted(label)}.`, remedy, { flag: '--mode' });
  }
  if (table?.readOnlyReason) return new TagwellError('read-only', table.readOnlyReason, 'Import into another table.');
  if (!table && scan.complete && scan.census.records === 0) {
    const names = listed(scan.files.map(({ reading }) => reading.source.name));
    const remedy = 'A new table needs at least one. If they are elsewhere in the file, say where.';
    return new TagwellError('invalid-file', `There are no records in ${names}: the list is empty.`, remedy, {
      flag: '--records',
    });
  }
  return obstacle;
}

function fieldObstacle(plan: Plan, field: PlannedField, taken: Set<string>): TagwellError | null {
  const { column, key, existing, type, target } = field;
  const illegal = SYSTEM_COLUMNS.includes(column) ? 'is one that every table has already' : whyIllegalName(column);
  if (illegal) return refusal(`The column name for ${quoted(key)} ${illegal}.`, 'Choose another name.');
  if (taken.has(column)) return refusal(`Two fields go to the column ${quoted(column)}.`, 'Rename one of them.');
  taken.add(column);
  if (!existing || existing.type === 'other' || type === 'other') return null;
  const emptied = plan.mode === 'replace' || plan.destination.stored.get(column) === 0;
  const asked = field.choice.type ?? type;
  if (asked === existing.type || (target === 'widened' && (emptied || isWider(type, existing.type)))) return null;
  return refusal(
    `The table holds ${quoted(column)} as ${TYPE_LABELS[existing.type]}, not as ${TYPE_LABELS[asked]}.`,
    plan.destination.table?.own ? "Keep that type, or change the field's type in the table first." : 'Keep that type.',
  );
}

function keyObstacle({ mode, keyFields, request, scan, fields }: Plan): TagwellError | null {
  if (!matchesByKey(mode) || !scan.complete || scan.census.records === 0) return null;
  const shared = fields.filter((field) => field.existing && !field.skip).map(({ column }) => column);
  const remedy =
    shared.length > 0
      ? `Choose a key among ${listed(shared, 12)}.`
      : 'The file and the table have no field in common, so append instead.';
  if (keyFields.length > 0 && keyFields.every((field) => field.existing)) return null;
  if (request.key === undefined)
    return new TagwellError(
      'usage',
      `${mode === 'merge' ? 'A merge' : 'An update'} needs a key to match records to rows.`,
      remedy,
      { flag: '--key' },
    );
  return refusal(`${quoted(request.key)} is not a field of both the file and the table.`, remedy);
}

function widthObstacle(plan: Plan): TagwellError | null {
  const loaded = loadedFields(plan);
  const { table } = plan.destination;
  if (loaded.length === 0 && plan.fields.length > 0) {
    return refusal(
      'No field of the records has a column to go to.',
      'Keep at least one, or give one the name of a column.',
    );
  }
  const count = (table?.fields.length ?? 0) + loaded.filter((field) => field.target === 'new').length;
  if (count <= MAX_FIELDS || table?.own === false) return null;
  const message = `The table would have ${formatCount(count)} fields, and holds at most ${formatCount(MAX_FIELDS)}.`;
  return new TagwellError('limit', message, 'Leave some out, or import into a new table.');
}

function choiceObstacle(plan: Plan): TagwellError | null {
  const { request, scan, destination } = plan;
  if (request.removeMissing && request.mode !== 'update' && plan.mode !== 'update') {
    return new TagwellError(
      'usage',
      'Only an update can remove the rows that the file no longer has.',
      'Choose to update.',
      {
        flag: '--mode update',
      },
    );
  }
  if (!request.accepted || !scan.complete || request.accepted.layout === layoutOf(plan)) return null;
  return new TagwellError(
    'changed',
    `${destination.label} has changed since the preview, so the import would no longer give the fields and types that it showed.`,
    'Nothing was written. Look at the new preview, then import again.',
  );
}

/** Why a plan cannot be carried out, or null if it can. */
export function findObstacle(plan: Plan): TagwellError | null {
  const taken = new Set<string>();
  const ofFields = loadedFields(plan).reduce<TagwellError | null>(
    (found, field) => found ?? fieldObstacle(plan, field, taken),
    null,
  );
  return choiceObstacle(plan) ?? tableObstacle(plan) ?? ofFields ?? keyObstacle(plan) ?? widthObstacle(plan);
}
