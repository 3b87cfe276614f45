import type { HistoryEntry } from '../../shared/corrections';
import type { Operation, Scope } from '../../shared/operations';
import { call } from '../api';
import { editsSent } from './save-cells';
import { currentRef, recorded } from './writes';

/** Applies an operation to the current table without a preview. It resolves once the window shows the outcome. */
export async function applyOperation(operation: Operation, scope?: Scope): Promise<HistoryEntry | null> {
  const table = currentRef();
  await editsSent();
  return recorded(call('operation.apply', { table, operation, scope }));
}

export async function addTagField(name: string): Promise<void> {
  await applyOperation({ kind: 'add-field', name, type: 'text[]' });
}
