import type { ColumnType } from '../../../shared/tables';

/** What a page holds for one row, less its header, `_row`, and the extra columns of a staged row. */
const ROW_BYTES = 8160 - 32 - 8 - 96;
/** Postgres moves a longer value out of the row, and leaves at most this much. */
const LONGEST_INLINE = 24;

const FIXED_BYTES: Partial<Record<ColumnType, number>> = {
  boolean: 1,
  date: 4,
  bigint: 8,
  timestamp: 8,
  timestamptz: 8,
};

/**
 * Postgres refuses a row whose short values alone overflow a page, which takes some 300 columns. This tells which
 * values would, so that they become problems and the import goes on.
 */
export class RowBudget {
  /** False if no row of this many columns can overflow. */
  readonly isTight: boolean;
  private readonly limit: number;
  private used = 0;

  constructor(columns: number) {
    this.limit = ROW_BYTES - Math.ceil(columns / 8);
    this.isTight = columns * (LONGEST_INLINE + 4) > this.limit;
  }

  reset(): void {
    this.used = 0;
  }

  /** Takes room for a value whose JSON is this long. False if there is none. */
  spend(type: ColumnType, jsonBytes: number): boolean {
    const fixed = FIXED_BYTES[type];
    const short = type === 'text' ? jsonBytes + 1 : type === 'numeric' ? (jsonBytes >> 1) + 9 : LONGEST_INLINE;
    const used = fixed ? Math.ceil(this.used / fixed) * fixed + fixed : this.used + Math.min(short, LONGEST_INLINE);
    if (used > this.limit) return false;
    this.used = used;
    return true;
  }
}
