import type { ColumnType } from '../../../shared/tables';
import {
  addCounts,
  countOf,
  countValues,
  Form,
  type FormCounts,
  formsThatFit,
  LISTS_OF_TAGS,
  NUMBERS,
  STRINGS,
  STRUCTURES,
} from './forms';

const UNCOUNTED: Form[] = [Form.Placeholder, Form.NonFinite, Form.Unconverted];

/**
 * In the order of trial: a type, the forms of which the field must hold at least one, and forms that vote for it
 * although they do not fit.
 */
const CONTEST: { type: ColumnType; needs: Form[]; alsoVoting?: Form[] }[] = [
  { type: 'boolean', needs: [Form.Boolean] },
  { type: 'numeric', needs: NUMBERS, alsoVoting: [Form.Huge] },
  { type: 'timestamptz', needs: [Form.Timestamptz] },
  { type: 'timestamp', needs: [Form.Timestamp] },
  { type: 'date', needs: [Form.Date] },
  {
    type: 'text[]',
    needs: [...LISTS_OF_TAGS, Form.UnstorableTags],
    alsoVoting: [Form.UnstorableTags, Form.UnstorableText],
  },
];

/** A type wins when it fits nine tenths of the values, leaving nulls and placeholders uncounted. */
export function decideType(counts: FormCounts): ColumnType {
  const counted = countValues(counts) - countOf(counts, UNCOUNTED);
  const wins = (forms: Form[]): boolean => countOf(counts, forms) * 10 >= counted * 9;
  const winner = CONTEST.find(
    ({ type, needs, alsoVoting = [] }) => countOf(counts, needs) > 0 && wins([...formsThatFit(type), ...alsoVoting]),
  )?.type;
  if (winner === 'numeric' && countOf(counts, [Form.Decimal, Form.DecimalText]) === 0) return 'bigint';
  if (winner) return winner;
  return countOf(counts, STRUCTURES) === 0 || wins([...STRINGS, Form.UnstorableText]) ? 'text' : 'jsonb';
}

const TYPICAL_FORM: Record<ColumnType, Form> = {
  boolean: Form.Boolean,
  bigint: Form.Whole,
  numeric: Form.Decimal,
  date: Form.Date,
  timestamp: Form.Timestamp,
  timestamptz: Form.Timestamptz,
  text: Form.Text,
  'text[]': Form.Tags,
  jsonb: Form.Structure,
};

const NEXT_WIDER: Partial<Record<ColumnType, ColumnType>> = { bigint: 'numeric', date: 'timestamp', text: 'text[]' };

/** Whether every value of one type can be had in the other. */
export function isWider(to: ColumnType, from: ColumnType): boolean {
  if (to === from || from === 'jsonb') return false;
  return to === 'jsonb' || NEXT_WIDER[from] === to || (to === 'text' && from !== 'text[]');
}

/** The type for a column that holds `stored` values and is to take more: the one it has, unless they call for wider. */
export function widenType(type: ColumnType, stored: number, counts: FormCounts): ColumnType {
  const fitting = countOf(counts, formsThatFit(type));
  const incoming = countValues(counts) - countOf(counts, UNCOUNTED);
  // An empty text column is what a field of nulls leaves, and says nothing about the type.
  if (stored === 0 && incoming > 0 && (type === 'text' || fitting * 10 < incoming * 9)) return decideType(counts);
  const storedCounts: FormCounts = [];
  storedCounts[TYPICAL_FORM[type]] = Math.max(stored, 1);
  const together = decideType(addCounts(counts, storedCounts));
  return isWider(together, type) ? together : type;
}
