import type { Field, Table } from '../../shared/tables';
import { call } from '../api';
import { refOf, refreshTables } from './tables';

/** Makes a list count as tags, or no longer. */
export async function toggleTagField(table: Table, { name, isTagField }: Field): Promise<void> {
  await call('search.setTagField', { table: refOf(table), field: name, isTagField: !isTagField });
  await refreshTables();
}
