import type { Conversion } from '../../../shared/imports';
import type { ColumnType, Field, KeyPath } from '../../../shared/tables';
import type { Form } from '../infer/forms';
import { storedType } from '../plan/field';
import { loadedFields, type Plan } from '../plan/plan';
import type { Reading } from '../shapes/open';

export interface LoadColumn {
  name: string;
  paths: KeyPath[];
  /** The objects at its paths go to the columns of their own keys. */
  passesObjects: boolean;
  /** It is made from the value at its path, which also goes to a column of its own. */
  isAdded: boolean;
  type: ColumnType;
  accepts: Form[];
  isTypeChosen: boolean;
  conversion: Conversion | null;
  /** A column that Tagwell did not declare, whose limits a value must keep. */
  declared: Pick<Field, 'type' | 'baseType'> | null;
  countTags: boolean;
}

/** What the encoder needs, as data that can go to a worker thread. */
export interface LoadJob {
  readings: Reading[];
  columns: LoadColumn[];
  /** Keys with no column to go to, and why. Each of their values is a problem. */
  withoutColumn: { name: string; paths: KeyPath[]; reason: string }[];
  /** The number of the first record, which is each row's first value. */
  firstRow: number;
  /** Each row also says which columns its record named. */
  withMarks?: boolean;
  /** Each row ends with its record's text, file and line. */
  withTexts?: boolean;
  /** Only the records whose bit is set here become rows. Record `n` has bit `n % 8` of byte `n / 8`. */
  only?: Uint8Array;
}

export interface LoadProblem {
  /** The number of its record, or for a broken line that of the record before. */
  row: number;
  /** Null for a broken line. */
  field: string | null;
  original: string;
  reason: string;
  file: string;
  line: number;
}

export interface TagCounts {
  field: string;
  tags: string[];
  rows: number[];
}

export interface Batch {
  /** Binary COPY, without header and trailer. */
  rows: Uint8Array<ArrayBuffer>;
  problems: LoadProblem[];
  tagCounts: TagCounts[];
  /** So far. */
  records: number;
  /** From 0 to 1. */
  fraction: number;
}

export function loadJob(plan: Plan, firstRow = 1): LoadJob {
  const columns = loadedFields(plan).map((field): LoadColumn => {
    const { existing, target, type } = field;
    const isPlain =
      !existing ||
      target === 'widened' ||
      existing.baseType.replace(/ with(out)? time zone$/, '') === type.replace(/tz$/, '');
    return {
      name: field.column,
      paths: field.leaves.map(({ path, madeBy }) => (madeBy ? path.slice(0, -1) : path)),
      passesObjects: field.leaves.some((leaf) => leaf.passesObjects),
      isAdded: field.leaves.some((leaf) => leaf.madeBy),
      isTypeChosen: field.isTypeChosen,
      type: storedType(field),
      accepts: field.accepts,
      conversion: field.conversion,
      declared: isPlain ? null : { type: existing.type, baseType: existing.baseType },
      countTags: plan.mode === 'create' && field.isTagField,
    };
  });
  const withoutColumn = plan.fields
    .filter(({ target, skip }) => target === 'none' && !skip)
    .map(({ key, leaves, existing }) => ({
      name: existing?.name ?? key.replaceAll('\0', '␀').toWellFormed(),
      paths: leaves.map(({ path }) => path),
      reason: existing ? 'is for a column that the database fills itself' : 'has no column to go to',
    }));
  return { readings: plan.scan.files.map(({ reading }) => reading), columns, withoutColumn, firstRow };
}
