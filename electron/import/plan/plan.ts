import { TagwellError } from '../../../shared/errors';
import type { Conversion, FieldChoice, ImportMode, ImportRequest } from '../../../shared/imports';
import { matchesByKey } from '../../../shared/imports';
import { listed, quoted } from '../../../shared/wording';
import { keyId } from '../infer/census';
import { plainName } from '../infer/names';
import type { Scan } from '../infer/scan';
import type { Choices, Destination } from './destination';
import { type PlannedField, planField } from './field';
import { flatten } from './flatten';
import { type Match, matchColumns } from './match';

/** All that an import will do. It follows from a scan, the destination and the user's choices alone. */
export interface Plan {
  request: ImportRequest;
  scan: Scan;
  destination: Destination;
  mode: ImportMode;
  /** In the file's order, those that are left out among them. */
  fields: PlannedField[];
  /** The fields by which a merge matches records to rows. */
  keyFields: PlannedField[];
}

export function planImport(request: ImportRequest, scan: Scan, destination: Destination): Plan {
  const { table, remembered } = destination;
  const usualMode = remembered.mode === undefined || remembered.mode === 'create' ? 'append' : remembered.mode;
  const mode = table ? (request.mode ?? usualMode) : 'create';
  const existing = destination.fieldsForKeys;
  const matches = matchColumns(flatten(scan.shape, existing), existing);
  const choices = new Map<Match, FieldChoice>();
  for (const [name, choice] of Object.entries(request.fields ?? {})) {
    const match = lookUp(matches, name);
    if (match) choices.set(match, { ...choices.get(match), ...choice });
    else if (scan.complete && !name.startsWith('[')) throw noSuchField(matches, name);
  }
  const fields = matches.map((match) => planField(match, choices.get(match) ?? {}, destination, mode));
  const keyFields = matchesByKey(mode) ? findKey(fields, request.key ?? remembered.key, destination) : [];
  // A key that the database assigns still serves for matching.
  for (const field of keyFields) if (field.existing?.generated) field.target = 'existing';
  return { request, scan, destination, mode, fields, keyFields };
}

/** By key id, by column, by key, or by any spelling of the key. */
function lookUp<Each extends Match>(matches: readonly Each[], name: string): Each | undefined {
  return (
    matches.find(({ leaves }) => keyId(leaves[0].path) === name) ??
    matches.find(({ column }) => column === name) ??
    matches.find(({ leaves }) => leaves.some(({ source }) => source.join('.') === name)) ??
    (name.startsWith('[') ? undefined : matches.find(({ column }) => column === plainName([name])))
  );
}

function noSuchField(matches: readonly Match[], name: string): TagwellError {
  const columns = matches.map(({ column }) => column);
  return new TagwellError(
    'not-found',
    `The records have no field ${quoted(name)}.`,
    `They have ${listed(columns, 12)}.`,
  );
}

/** Several fields are written with commas between them. Empty if the key is not among the fields. */
function findKey(fields: readonly PlannedField[], key: string | undefined, { table }: Destination): PlannedField[] {
  const kept = fields.filter((field) => !field.skip);
  const usual = table?.own === false ? table.key.map(({ name }) => name) : [lookUp(kept, 'id') ? 'id' : 'key'];
  const names = key === undefined ? usual : lookUp(kept, key) ? [key] : key.split(',').map((name) => name.trim());
  const found = names.flatMap((name) => lookUp(kept, name) ?? []);
  return found.length === names.length ? found : [];
}

/** The fields that are written to the table. */
export function loadedFields(plan: Plan): PlannedField[] {
  return plan.fields.filter((field) => !field.skip && field.target !== 'none');
}

export function keyLabel(plan: Plan): string | undefined {
  return plan.keyFields.map(({ column }) => column).join(',') || undefined;
}

/** What a user accepts with a preview: where the values go, and in which types. */
export function layoutOf(plan: Plan): string {
  const columns = plan.fields.map(({ column, type, target, skip }) => [column, type, target, skip]);
  return JSON.stringify([plan.destination.label, plan.mode, keyLabel(plan), columns]);
}

/** The conversions that a scan must apply for this plan, by key id. */
export function conversionsOf(plan: Plan): Record<string, Conversion> {
  return Object.fromEntries(
    plan.fields.flatMap(({ leaves, conversion }) =>
      conversion ? leaves.map(({ path }) => [keyId(path), conversion]) : [],
    ),
  );
}

export function choicesOf(plan: Plan): Choices {
  const { request, destination, mode, fields } = plan;
  const { remembered } = destination;
  const decided = fields.filter(({ choice }) => Object.keys(choice).length > 0);
  return {
    mode,
    key: keyLabel(plan) ?? remembered.key,
    keyIds: plan.keyFields.length > 0 ? plan.keyFields.map(({ existing }) => existing?.id ?? null) : remembered.keyIds,
    records: request.records ?? remembered.records,
    encoding: request.encoding === undefined || /^utf/i.test(request.encoding) ? remembered.encoding : request.encoding,
    fields: { ...remembered.fields, ...Object.fromEntries(decided.map(({ id, choice }) => [id, choice])) },
  };
}
