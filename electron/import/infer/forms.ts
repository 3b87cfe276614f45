import type { ColumnType } from '../../../shared/tables';

/** The forms that a value can have. A field's type follows from how many of each it holds. */
export const Form = {
  Null: 0,
  Boolean: 1,
  /** 0 or 1. */
  Bit: 2,
  Whole: 3,
  Decimal: 4,
  /** A number beyond what `numeric` holds. */
  Huge: 5,
  NonFinite: 6,
  /** Strings: `"12"`, `"1.5"`, `"004"`, `"yes"`. */
  WholeText: 7,
  DecimalText: 8,
  PaddedText: 9,
  BooleanText: 10,
  Date: 11,
  Timestamp: 12,
  Timestamptz: 13,
  Text: 14,
  Placeholder: 15,
  UnstorableText: 16,
  Tags: 17,
  EmptyList: 18,
  UnstorableTags: 19,
  /** A list that holds numbers or booleans, and no structures. */
  ScalarList: 20,
  Structure: 21,
  UnstorableStructure: 22,
  /** The field's conversion could not read it. */
  Unconverted: 23,
  /** `"true"` or `"false"`, which is how a table of text spells a boolean. */
  TrueOrFalseText: 24,
} as const;
export type Form = (typeof Form)[keyof typeof Form];

export const FORM_COUNT: number = Object.keys(Form).length;

/** How many values have each form. */
export type FormCounts = number[];

export const NUMBERS: Form[] = [Form.Bit, Form.Whole, Form.Decimal];
export const TIMES: Form[] = [Form.Date, Form.Timestamp, Form.Timestamptz];
const NUMBER_TEXTS: Form[] = [Form.WholeText, Form.DecimalText];
/** Storable strings that are not placeholders. */
export const STRINGS: Form[] = [
  ...NUMBER_TEXTS,
  Form.PaddedText,
  Form.BooleanText,
  Form.TrueOrFalseText,
  ...TIMES,
  Form.Text,
];
const LISTS_OF_TAGS: Form[] = [Form.Tags, Form.EmptyList];
export const STRUCTURES: Form[] = [
  ...LISTS_OF_TAGS,
  Form.UnstorableTags,
  Form.ScalarList,
  Form.Structure,
  Form.UnstorableStructure,
];

const SCALARS: Form[] = [Form.Boolean, ...NUMBERS, ...STRINGS, Form.Placeholder];

const FITS: Record<ColumnType, Form[]> = {
  boolean: [Form.Boolean],
  bigint: [Form.Bit, Form.Whole, Form.WholeText],
  numeric: [...NUMBERS, ...NUMBER_TEXTS],
  date: [Form.Date],
  timestamp: [Form.Date, Form.Timestamp],
  timestamptz: [Form.Timestamptz],
  text: [...SCALARS, Form.Huge, Form.NonFinite],
  'text[]': [...LISTS_OF_TAGS, ...STRINGS],
  jsonb: [...SCALARS, ...LISTS_OF_TAGS, Form.ScalarList, Form.Structure],
};

/** What would be a guess if Tagwell chose the type, and is plainly meant when the user did. */
const FITS_WHEN_CHOSEN: Partial<Record<ColumnType, Form[]>> = {
  boolean: [Form.Bit, Form.BooleanText, Form.TrueOrFalseText],
  bigint: [Form.PaddedText],
  numeric: [Form.PaddedText],
  timestamp: [Form.Timestamptz],
  timestamptz: [Form.Date, Form.Timestamp],
  text: [...LISTS_OF_TAGS, Form.ScalarList, Form.Structure],
  'text[]': [Form.Boolean, ...NUMBERS, Form.ScalarList],
};

export function formsThatFit(type: ColumnType, chosen = false): Form[] {
  return [...FITS[type], ...((chosen && FITS_WHEN_CHOSEN[type]) || [])];
}

export function countOf(counts: FormCounts, forms: readonly Form[]): number {
  return forms.reduce<number>((sum, form) => sum + (counts[form] ?? 0), 0);
}

/** All values but the nulls. */
export function countValues(counts: FormCounts): number {
  return counts.reduce((sum, count) => sum + count, 0) - countOf(counts, [Form.Null]);
}

export function addCounts(...all: FormCounts[]): FormCounts {
  return Array.from({ length: FORM_COUNT }, (_, form) => all.reduce((sum, counts) => sum + (counts[form] ?? 0), 0));
}

/** The counts as they would be if the values of some forms had another. */
export function recount(counts: FormCounts, from: readonly Form[], to: Form): FormCounts {
  const moved = addCounts(counts).map((count, form) => (from.includes(form as Form) ? 0 : count));
  return moved.with(to, countOf(moved, [to]) + countOf(counts, from));
}
