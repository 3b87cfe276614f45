import { MAX_NAME_BYTES } from '../postgres/sql';

/** Every table has these columns already. */
export const SYSTEM_COLUMNS: readonly string[] = ['_row', 'tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'];

/** Why a name that the user typed cannot be used, or undefined if it can. */
export function whyIllegalName(name: string): string | undefined {
  if (name.trim() === '') return 'is empty';
  if (name.includes('\0') || !name.isWellFormed()) return 'holds a character that Postgres cannot store';
  return Buffer.byteLength(name) > MAX_NAME_BYTES ? `is longer than ${MAX_NAME_BYTES} bytes` : undefined;
}
