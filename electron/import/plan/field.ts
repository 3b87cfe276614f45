import type { Conversion, FieldChoice, ImportMode, PreviewField } from '../../../shared/imports';
import { type ColumnType, type Field, type FieldType, isNumberType } from '../../../shared/tables';
import { CONVERTED_TYPE, withSharedUnit } from '../../../shared/types/conversions';
import { parseJson } from '../../../shared/types/json-text';
import { looksLikeTags } from '../../../shared/types/tags';
import type { FieldDefinition } from '../../tables/create';
import { keyId } from '../infer/census';
import { decideType, TYPICAL_FORM, widenType } from '../infer/decide-type';
import { addCounts, countOf, Form, type FormCounts, formsThatFit, recount } from '../infer/forms';
import { isIdName } from '../infer/names';
import { offersFor } from '../infer/offers';
import type { Trial } from '../infer/trials';
import type { Destination } from './destination';
import type { Match } from './match';
import {
  hasAmbiguousDates,
  hasAmbiguousNumbers,
  hasOnlyDecimalPoints,
  INTO_STRUCTURE,
  readingInSheet,
  type SheetTraits,
  suggestionFor,
} from './suggestions';

/** One column of an import, and how values get into it. */
export interface PlannedField extends Match {
  id: string;
  key: string;
  type: FieldType;
  target: PreviewField['target'];
  /** The table's field of that name, if it has one. */
  existing: Field | undefined;
  conversion: Conversion | null;
  /** Who wants the conversion: the user, now or before; Tagwell, as a suggestion; or the sheet that the values are in. */
  conversionBy: 'user' | 'suggestion' | 'sheet';
  /** The scan tried the conversion beside the values as they are, so it need not be asked for it. */
  wasTried: boolean;
  skip: boolean;
  counts: FormCounts;
  /** The forms of value that fit. Any other is a problem. */
  accepts: Form[];
  /** The type is the user's choice, so values of other forms fit too if they can have only one meaning in it. */
  isTypeChosen: boolean;
  isTagField: boolean;
  /** What the user decided, now or before. */
  choice: FieldChoice;
}

function holdsTags({ leaves }: Match): boolean {
  const count = leaves.reduce((sum, { tags }) => sum + tags.count, 0);
  const bytes = leaves.reduce((sum, { tags }) => sum + tags.bytes, 0);
  return looksLikeTags(
    bytes / (count || 1),
    leaves.flatMap((leaf) => leaf.sample),
  );
}

function newType(counts: FormCounts, conversion: Conversion | null, isId: boolean): ColumnType {
  const type = decideType(counts, isId && !conversion);
  const isOpen = conversion && conversion.kind !== 'mojibake' && (type === 'text' || type === 'jsonb');
  return isOpen ? CONVERTED_TYPE[conversion.kind] : type;
}

/** `stored` is how many values stay in the column, and undefined if all rows go. */
function typeInOwnTable(
  existing: ColumnType,
  stored: number | undefined,
  counts: FormCounts,
  isId: boolean,
): ColumnType {
  const inUtc = existing === 'timestamp' ? recount(counts, [Form.Timestamptz], Form.Timestamp) : counts;
  const type = widenType(existing, stored ?? 0, inUtc, isId);
  // Empty lists are not counted as values, and beside tags only JSON can keep them.
  return existing === 'text[]' && type !== existing && stored !== undefined ? 'jsonb' : type;
}

/** In a table of text, digits are numbers and `true` is a boolean, unless a value such as `004` shows them to be codes. */
function asTypedCells(counts: FormCounts): FormCounts {
  if (countOf(counts, [Form.PaddedText]) > 0) return counts;
  const numbers = recount(recount(counts, [Form.WholeText], Form.Whole), [Form.DecimalText], Form.Decimal);
  return recount(numbers, [Form.TrueOrFalseText], Form.Boolean);
}

/** A spreadsheet respells what passes through it, so such cells must not widen the field that they came from. */
const RESPELLED: Partial<Record<FieldType, Form[]>> = {
  boolean: [Form.Bit, Form.Whole, Form.WholeText, Form.BooleanText, Form.TrueOrFalseText],
  timestamptz: [Form.Date, Form.Timestamp],
};

/** The counts by which a type is decided. */
function votesOf(counts: FormCounts, sheet: SheetTraits | undefined, existing: FieldType | undefined): FormCounts {
  const votes = sheet?.cells === 'text' ? asTypedCells(counts) : counts;
  const respelled = sheet && existing && RESPELLED[existing];
  return respelled ? recount(votes, respelled, TYPICAL_FORM[existing as ColumnType]) : votes;
}

/** What all fields of one import are planned with. */
export interface FieldSetting {
  destination: Destination;
  mode: ImportMode;
  /** The files are CSV or workbooks. */
  sheet: SheetTraits | undefined;
  takesSuggestions: boolean;
}

type Reading = Pick<PlannedField, 'leaves' | 'conversion' | 'conversionBy' | 'wasTried'>;

/** Finds a field's conversion. `held` is the type of the values that the table holds there, if it holds any. */
function readingOf(
  { leaves }: Match,
  choice: FieldChoice,
  held: FieldType | undefined,
  setting: FieldSetting,
): Reading {
  const { sheet, takesSuggestions } = setting;
  const [leaf] = leaves;
  function untried(conversion: Conversion | null, conversionBy: Reading['conversionBy']): Reading {
    return { leaves, conversion, conversionBy, wasTried: false };
  }
  function tried({ conversion, ...values }: Trial, conversionBy: Reading['conversionBy']): Reading {
    return { leaves: [{ ...leaf, ...values }], conversion, conversionBy, wasTried: true };
  }
  if (leaf.madeBy) return { ...untried(leaf.madeBy, held ? 'user' : 'suggestion'), wasTried: true };
  if (choice.conversion === null) return untried(null, 'user');
  if (choice.conversion) {
    const texts = leaves.flatMap(({ sample }) => sample.map(parseJson)).filter((value) => typeof value === 'string');
    // The sheet that a table was exported to has points, though the table's own files have decimal commas.
    const isExported = sheet && held && hasOnlyDecimalPoints(choice.conversion, texts);
    if (isExported) return untried({ kind: 'number', decimalMark: '.' }, 'sheet');
    return untried(withSharedUnit(choice.conversion, texts), 'user');
  }
  const intoStructure = sheet && held && INTO_STRUCTURE[held];
  if (intoStructure) return untried(intoStructure, 'sheet');
  if (leaves.length > 1) return untried(null, 'user');
  const inSheet = sheet && readingInSheet(leaf, sheet, choice.type ?? held);
  if (inSheet) return tried(inSheet, 'sheet');
  const suggestion = takesSuggestions && !held && !choice.type ? suggestionFor(leaf) : undefined;
  const isNumberAlready =
    suggestion?.conversion.kind === 'number' &&
    countOf(leaf.counts, [Form.Text]) === 0 &&
    decideType(votesOf(leaf.counts, sheet, held)) !== 'text';
  return suggestion && !isNumberAlready ? tried(suggestion, 'suggestion') : untried(null, 'user');
}

export function planField(match: Match, chosen: FieldChoice, setting: FieldSetting): PlannedField {
  const { destination, mode, sheet } = setting;
  const { table, stored, remembered } = destination;
  const [{ path, source }] = match.leaves;
  const id = keyId(path);
  // What the user did to a field in the table is kept under its key, which an id or an added field has not in the file.
  const before = {
    ...remembered.fields?.[id],
    ...(path.length !== source.length && remembered.fields?.[keyId(source)]),
  };
  const choice = {
    ...before,
    ...Object.fromEntries(Object.entries(chosen).filter(([, value]) => value !== undefined)),
  };
  const column = choice.column?.trim() ?? match.column;
  const existing = table?.fields.find(({ name }) => name === column);
  // The field's type has been changed in the table since.
  if (existing && chosen.type === undefined && choice.type !== existing.type) delete choice.type;
  // An empty text column is what a field of nulls leaves, and says nothing about the type.
  const held = existing?.type === 'text' && stored.get(column) === 0 ? undefined : existing?.type;
  const reading = readingOf(match, choice, held, setting);
  const { conversion, leaves } = reading;
  if (conversion && reading.conversionBy !== 'sheet') choice.conversion = conversion;
  const counts = addCounts(...leaves.map((leaf) => leaf.counts));
  const isInDoubt = sheet && !conversion && !choice.type && hasAmbiguousNumbers(leaves[0], sheet);
  let votes = isInDoubt ? recount(counts, [Form.DecimalText], Form.Text) : votesOf(counts, sheet, held);
  // Numbers or dates that can be read in two ways are problems in a field of their type, and no reason to make it text.
  const isHeldInDoubt = isInDoubt
    ? isNumberType(held)
    : sheet && /^(date|time)/.test(held ?? '') && hasAmbiguousDates(leaves[0]);
  if (isHeldInDoubt) votes = recount(votes, [Form.Text], Form.Unconverted);
  const isId = isIdName(source);

  let type: FieldType;
  if (!existing) type = choice.type ?? newType(votes, conversion, isId);
  else if (!table?.own || existing.type === 'other' || existing.sqlType !== existing.baseType) type = existing.type;
  else
    type =
      choice.type ??
      typeInOwnTable(existing.type, mode === 'replace' ? undefined : (stored.get(column) ?? 0), votes, isId);

  let target: PlannedField['target'] = existing ? (type === existing.type ? 'existing' : 'widened') : 'new';
  if (existing ? existing.generated : table?.own === false) target = 'none';

  const isTypeChosen =
    type !== 'other' && (choice.type !== undefined || (sheet !== undefined && type in RESPELLED && type === held));
  const meant =
    isTypeChosen || (type === 'timestamp' && target === 'existing') || (type === 'boolean' && sheet !== undefined);
  const accepts = type === 'other' ? formsThatFit('text', true) : formsThatFit(type, meant);
  return {
    ...reading,
    id,
    key: source.join('.'),
    column,
    type,
    target,
    existing,
    skip: choice.skip ?? false,
    counts,
    accepts: isInDoubt && type !== 'text' ? accepts.filter((form) => form !== Form.DecimalText) : accepts,
    isTypeChosen,
    isTagField:
      type === 'text[]' &&
      (conversion?.kind === 'split' || conversion?.kind === 'pluck' || holdsTags({ column, leaves })),
    choice,
  };
}

/** The type in which values travel to Postgres. A type that Tagwell does not know is cast from text there. */
export function storedType({ type }: PlannedField): ColumnType {
  return type === 'other' ? 'text' : type;
}

export function definitionOf(field: PlannedField): FieldDefinition {
  const { column, leaves, isTagField } = field;
  const type = storedType(field);
  const sources = leaves.map(({ source }) => source);
  return { name: column, type, sources, isTagField: type === 'text[]' ? isTagField : undefined };
}

/** The conversions that the user could choose for a field. */
export function offersOf({ key, type, leaves, conversion, existing }: PlannedField): PreviewField['offers'] {
  const offers = offersFor(
    key,
    leaves.flatMap(({ sample }) => sample),
  );
  const isNumber = isNumberType(type);
  if (leaves.some(({ garbled }) => garbled > 0))
    offers.unshift({ label: 'Mend garbled letters', conversion: { kind: 'mojibake' } });
  if (conversion) return [];
  // A column that exists keeps its type, so only what leads to that type is of use.
  const leadsThere = ({ kind }: Conversion): boolean =>
    !existing ||
    kind === 'mojibake' ||
    (kind === 'number'
      ? isNumber
      : kind === 'date' || kind === 'epoch'
        ? /^(date|time)/.test(type)
        : CONVERTED_TYPE[kind] === type || type === 'text');
  const isDone = ({ kind }: Conversion): boolean =>
    kind === 'number' && isNumber && leaves.every(({ counts }) => countOf(counts, [Form.Text]) === 0);
  return offers.filter(({ conversion }) => leadsThere(conversion) && !isDone(conversion));
}
