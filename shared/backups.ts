import type { BackupResult, RestoreResult } from './calls/backup';
import { listed } from './wording';

/** What the user must know besides that the backup worked. */
export function backupRemarks({ leftOut }: BackupResult): string[] {
  return leftOut.length > 0 ? [`Not in the backup: ${listed(leftOut, 20)}.`] : [];
}

export function restoreRemarks({ replaced, leftOut }: RestoreResult): string[] {
  const remarks = leftOut.length > 0 ? [`Not restored: ${listed(leftOut, 20)}.`] : [];
  if (!replaced) return remarks;
  const without = replaced.leftOut.length > 0 ? `, without ${listed(replaced.leftOut, 20)}` : '';
  return [...remarks, `What was there before is saved in ${replaced.file}${without}.`];
}
