import { z } from 'zod';

/** The column types that Tagwell creates. */
export const COLUMN_TYPES = [
  'text',
  'bigint',
  'numeric',
  'boolean',
  'date',
  'timestamptz',
  'timestamp',
  'text[]',
  'jsonb',
] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];

/** Someone else's column counts as its nearest kin (`integer` as `bigint`), or as `other` if it has none (`uuid`). */
export type FieldType = ColumnType | 'other';

export const TYPE_LABELS: Record<FieldType, string> = {
  text: 'Text',
  bigint: 'Whole number',
  numeric: 'Decimal',
  boolean: 'Yes or no',
  date: 'Date',
  timestamptz: 'Time with zone',
  timestamp: 'Time without zone',
  'text[]': 'Tags',
  jsonb: 'JSON',
  other: 'Other',
};

/** The primary key of every table that Tagwell creates. It is not a field. */
export const ROW_COLUMN = '_row';

/**
 * A stored value. `null` is unknown, a `text[]` is a list, and all else is Postgres's own text for the value in UTC
 * (`15`, `true`, `2022-03-26 20:00:00+00`), so no digit passes through a JavaScript number or date.
 */
export type Cell = string | (string | null)[] | null;

/** The keys that lead from a record to a value: `['address', 'city']`. */
export type KeyPath = string[];

export interface Field {
  /** Stays the same through any rename, and never passes to another field. Null until Tagwell writes about it. */
  id: number | null;
  name: string;
  type: FieldType;
  /** The declared type as Postgres formats it, fit for use in a cast: `character varying(20)[]`. */
  sqlType: string;
  /** Like `sqlType`, but for a domain the type beneath it. */
  baseType: string;
  nullable: boolean;
  /** The expression that fills the column when an insert leaves it out. */
  defaultSql: string | null;
  /** The database alone writes it: a generated column, or an identity that is always generated. */
  generated: boolean;
  /** Part of the primary key. */
  isKey: boolean;
  /** A bare word in a query looks in this list. */
  isTagField: boolean;
  /** The spellings of its key in imported files. Export writes the first. Without any, it is `[[name]]`. */
  sources: KeyPath[];
  /** The user added it, so no file is expected to have its key. */
  isAdded?: boolean;
}

export interface TableRef {
  schema: string;
  name: string;
}

export interface TableSummary extends TableRef {
  /** What a user types and reads: `heroes`, or `sales.leads` outside the default schema. */
  label: string;
  kind: 'table' | 'view';
  /** Tagwell created it, and so may alter it. */
  own: boolean;
  /** Null where counting would be slow and Postgres has no estimate. */
  rowCount: number | null;
  rowCountIsEstimate: boolean;
}

export interface Table extends Omit<TableSummary, 'rowCount' | 'rowCountIsEstimate'> {
  /** Its entry in the bookkeeping. Someone else's table has none until Tagwell first writes about it. */
  id: number | null;
  fields: Field[];
  /** The primary key's columns. Empty if it has none. */
  key: { name: string; sqlType: string }[];
  /** Why its rows cannot be changed, as a sentence, or null if they can. */
  readOnlyReason: string | null;
  /** Citus has spread its rows over other servers. It allows no triggers then, and only some SQL. */
  isDistributed?: true;
}

export const tableRefSchema: z.ZodType<TableRef, TableRef> = z.object({
  schema: z.string().min(1),
  name: z.string().min(1),
});
export const cellSchema: z.ZodType<Cell, Cell> = z.union([z.string(), z.array(z.string().nullable()), z.null()]);
export const columnTypeSchema: z.ZodType<ColumnType, ColumnType> = z.enum(COLUMN_TYPES);

/** Someone else's list of anything but text, such as `integer[]`. Its cells are in Postgres's spelling: `{1,2}`. */
export function isOtherList({ type, baseType }: Pick<Field, 'type' | 'baseType'>): boolean {
  return type === 'other' && baseType.endsWith('[]');
}

export function isSameTable(a: TableRef | null | undefined, b: TableRef | null | undefined): boolean {
  return a?.schema === b?.schema && a?.name === b?.name;
}

/** The field by which a person knows a row: its name or title, or else its first text. */
export function titleField({ fields }: Pick<Table, 'fields'>): Field | undefined {
  const texts = fields.filter(({ type }) => type === 'text');
  return [/^(name|title)$/i, /name|title|label/i, /./]
    .map((pattern) => texts.find(({ name }) => pattern.test(name)))
    .find(Boolean);
}

/** Whole numbers and decimals. */
export function isNumberType(type: FieldType | null | undefined): type is 'bigint' | 'numeric' {
  return type === 'bigint' || type === 'numeric';
}
