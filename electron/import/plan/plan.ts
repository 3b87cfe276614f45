import { TagwellError } from '../../../shared/errors';
import type { FieldChoice, ImportMode, ImportRequest } from '../../../shared/imports';
import { matchesByKey } from '../../../shared/imports';
import { listed, quoted } from '../../../shared/wording';
import { type CensusOptions, keyId } from '../infer/census';
import { countOf, countValues, Form } from '../infer/forms';
import { plainName } from '../infer/names';
import type { Scan } from '../infer/scan';
import { spellPlace } from '../shapes/places';
import type { Choices, Destination } from './destination';
import { type PlannedField, planField } from './field';
import { flatten, type Leaf } from './flatten';
import { type Match, matchColumns } from './match';
import { decimalMarkOf, type SheetTraits, withAddedTags } from './suggestions';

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
  /** How cells are read, if the files are CSV or workbooks. */
  sheet: SheetTraits | undefined;
}

export function planImport(request: ImportRequest, scan: Scan, destination: Destination): Plan {
  const { table, remembered } = destination;
  const usualMode = remembered.mode === undefined || remembered.mode === 'create' ? 'append' : remembered.mode;
  const mode = table ? (request.mode ?? usualMode) : 'create';
  const existing = destination.fieldsForKeys;
  const takesSuggestions = request.suggested ?? false;
  const isNew = ({ source }: Leaf): boolean =>
    !existing.some(({ sources }) => sources.map(keyId).includes(keyId(source)));
  const leaves = withAddedTags(
    flatten(scan.census, existing),
    (leaf) => takesSuggestions && table?.own !== false && isNew(leaf),
  );
  const sheet = sheetTraitsOf(scan, leaves, remembered);
  const matches = matchColumns(leaves, existing, table?.own === false ? 'by-plain-name' : sheet && 'by-name');
  const choices = new Map<Match, FieldChoice>();
  for (const [name, choice] of Object.entries(request.fields ?? {})) {
    const match = lookUp(matches, name);
    if (match) choices.set(match, { ...choices.get(match), ...choice });
    else if (scan.complete && !name.startsWith('[')) throw noSuchField(matches, name);
  }
  const setting = { destination, mode, sheet, takesSuggestions };
  const fields = matches.map((match) => planField(match, choices.get(match) ?? {}, setting));
  const keyFields = matchesByKey(mode) ? findKey(fields, request.key ?? remembered.key, destination) : [];
  // A key that the database assigns still serves for matching.
  for (const field of keyFields) if (field.existing?.generated) field.target = 'existing';
  return { request, scan, destination, mode, fields, keyFields, sheet };
}

function sheetTraitsOf({ files }: Scan, leaves: readonly Leaf[], remembered: Choices): SheetTraits | undefined {
  const asBefore = remembered.cells && { cells: remembered.cells, decimalMark: remembered.decimalMark ?? '.' };
  const sheets = files.flatMap(
    ({ reading: { sheet, source } }) => (source.text === undefined ? sheet : asBefore) ?? [],
  );
  const [first] = sheets;
  if (!first) return undefined;
  const cells = sheets.some((sheet) => sheet.cells === 'text') ? 'text' : 'typed';
  return { cells, decimalMark: decimalMarkOf(leaves) ?? first.decimalMark ?? remembered.decimalMark };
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

/** How a scan must read values for this plan to count them as the import will store them. */
export function censusOptionsOf({ fields }: Plan): Required<Pick<CensusOptions, 'conversions' | 'types'>> {
  const conversions: CensusOptions['conversions'] = {};
  const types: CensusOptions['types'] = {};
  for (const { leaves, conversion, wasTried, type, isTypeChosen, counts, accepts } of fields) {
    const settled = countOf(counts, [...accepts, Form.Placeholder, Form.NonFinite, Form.Unconverted]);
    const opensTexts = type === 'text[]' && leaves.some(({ sample }) => sample.some((json) => /^"\s*\[/.test(json)));
    for (const id of leaves.map(({ path }) => keyId(path))) {
      if (conversion && !wasTried) conversions[id] = conversion;
      if (isTypeChosen && !wasTried && type !== 'other' && (opensTexts || settled < countValues(counts)))
        types[id] = type;
    }
  }
  return { conversions, types };
}

/** The place inside the files that Tagwell found, if it was the same in all. */
function detectedPlace({ scan }: Plan): string | undefined {
  const [place, ...others] = new Set(scan.files.map(({ reading }) => spellPlace(reading.layout.place)));
  return place === '.' || others.length > 0 ? undefined : place;
}

function rememberedCarry({ request, destination: { remembered }, scan }: Plan): string[] | undefined {
  const carried = scan.files[0]?.reading.layout.carried?.map(([key]) => key) ?? [];
  if (request.carry || carried.length > 0) return carried;
  return (request.records ?? remembered.records) === remembered.records ? remembered.carry : undefined;
}

export function choicesOf(plan: Plan): Choices {
  const { request, destination, mode, fields } = plan;
  const { remembered } = destination;
  const decided = fields.filter(({ choice }) => Object.keys(choice).length > 0);
  return {
    mode,
    key: keyLabel(plan) ?? remembered.key,
    keyIds: plan.keyFields.length > 0 ? plan.keyFields.map(({ existing }) => existing?.id ?? null) : remembered.keyIds,
    records: request.records ?? remembered.records ?? detectedPlace(plan),
    carry: rememberedCarry(plan),
    sourceField: request.sourceField ?? remembered.sourceField,
    separator: request.separator ?? remembered.separator,
    header: request.header ?? remembered.header,
    encoding: request.encoding === undefined || /^utf/i.test(request.encoding) ? remembered.encoding : request.encoding,
    cells: plan.sheet?.cells,
    decimalMark: decimalMarkOf(fields.flatMap(({ leaves }) => leaves)) ?? remembered.decimalMark,
    fields: { ...remembered.fields, ...Object.fromEntries(decided.map(({ id, choice }) => [id, choice])) },
  };
}
