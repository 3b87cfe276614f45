import { type ColumnType, isNumberType } from '../../../shared/tables';
import {
  addCounts,
  countOf,
  countValues,
  Form,
  type FormCounts,
  formsThatFit,
  NUMBERS,
  recount,
  STRINGS,
  STRUCTURES,
} from './forms';

const UNCOUNTED: Form[] = [Form.Placeholder, Form.NonFinite, Form.Unconverted, Form.EmptyList];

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
    needs: [Form.Tags, Form.UnstorableTags],
    alsoVoting: [Form.UnstorableTags, Form.UnstorableText],
  },
];

function winnerOf(counts: FormCounts): ColumnType {
  const counted = countValues(counts) - countOf(counts, UNCOUNTED);
  const wins = (forms: Form[]): boolean => countOf(counts, forms) * 10 >= counted * 9;
  const winner = CONTEST.find(
    ({ type, needs, alsoVoting = [] }) => countOf(counts, needs) > 0 && wins([...formsThatFit(type), ...alsoVoting]),
  )?.type;
  if (winner === 'numeric' && countOf(counts, [Form.Decimal, Form.DecimalText]) === 0) return 'bigint';
  if (winner) return winner;
  return countOf(counts, STRUCTURES) === 0 || wins([...STRINGS, Form.UnstorableText]) ? 'text' : 'jsonb';
}

/**
 * A type wins when it fits nine tenths of the values, leaving nulls, placeholders and empty lists uncounted. An id that
 * is now a number and now a code is text.
 */
export function decideType(counts: FormCounts, isId = false): ColumnType {
  const type = winnerOf(recount(counts, [Form.EmptyList], Form.Null));
  if (isId && isNumberType(type) && countOf(counts, [Form.Text, Form.PaddedText]) > 0) return 'text';
  const counted = countValues(counts) - countOf(counts, UNCOUNTED);
  if (countOf(counts, [Form.EmptyList]) * 9 <= counted || type === 'text[]') return type;
  // So many empty lists are no mistakes, so the field gets a type that holds both them and the rest.
  return countOf(counts, STRINGS) === counted ? 'text[]' : 'jsonb';
}

export const TYPICAL_FORM: Record<ColumnType, Form> = {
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
export function widenType(type: ColumnType, stored: number, counts: FormCounts, isId: boolean): ColumnType {
  const fitting = countOf(recount(counts, [Form.EmptyList], Form.Null), formsThatFit(type));
  const incoming = countValues(counts) - countOf(counts, UNCOUNTED);
  // An empty text column is what a field of nulls leaves, and says nothing about the type.
  if (stored === 0 && incoming > 0 && (type === 'text' || fitting * 10 < incoming * 9)) return decideType(counts, isId);
  const storedCounts: FormCounts = [];
  storedCounts[TYPICAL_FORM[type]] = Math.max(stored, 1);
  const together = decideType(addCounts(counts, storedCounts), isId);
  return isWider(together, type) ? together : type;
}
