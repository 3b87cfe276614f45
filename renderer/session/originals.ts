import type { Input } from '../../shared/contract';
import type { ConflictSide } from '../../shared/originals';
import { call } from '../api';
import { showNotice } from '../ui';
import { keepInPlace } from './results';
import { editsSent } from './save-cells';
import { currentRef, recorded } from './writes';

/** Puts back what the file said, in these fields or else in all. */
export async function revert(rows: Input<'corrections.revert'>['rows'], fields?: string[]): Promise<void> {
  const table = currentRef();
  if ('keys' in rows) keepInPlace(table, rows.keys);
  await editsSent();
  const entry = await recorded(call('corrections.revert', { table, rows, fields }));
  if (!entry) showNotice('None of these cells has been corrected, so there is nothing to revert.');
}

export async function settleConflict(row: string, field: string, side: ConflictSide): Promise<void> {
  const table = currentRef();
  keepInPlace(table, [row]);
  await editsSent();
  await recorded(call('conflicts.settle', { table, side, cells: [{ row, field }] }));
}
