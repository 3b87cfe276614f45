import { backupRemarks, restoreRemarks } from '../../shared/backups';
import type { RestorePlan, TransferProgress } from '../../shared/calls/backup';
import { EMBEDDED_ID } from '../../shared/calls/connections';
import { formatBytes, plural } from '../../shared/wording';
import { type CallOptions, call } from '../api';
import { switchTo, useConnections } from '../session/connections';
import { resetTables } from '../session/tables';
import { showFailure, showNotice } from '../ui';
import { closeDialog, openDialog, useOpenDialog } from './dialogs';

/** Asks where to, and saves the embedded database there. */
export async function backUp(): Promise<void> {
  const controller = new AbortController();
  const onProgress = (progress: TransferProgress): void =>
    openDialog({ kind: 'backing-up', progress, cancel: () => controller.abort() });
  const result = await call('backup.save', {}, { signal: controller.signal, onProgress }).catch(showFailure);
  if (useOpenDialog.getState().dialog?.kind === 'backing-up') closeDialog();
  if (!result) return;
  const saved = `Saved ${plural(result.tables.length, 'table')} of this computer to ${result.file} (${formatBytes(result.bytes)}).`;
  report('Backup saved', saved, backupRemarks(result));
}

/** Asks for a backup, and shows what restoring it would do. */
export async function restore(): Promise<void> {
  const plan = await call('backup.choose', {}).catch(showFailure);
  if (plan) openDialog({ kind: 'restore', plan });
}

export async function carryOutRestore(plan: RestorePlan, options: CallOptions<'backup.restore'>): Promise<void> {
  const result = await call('backup.restore', { file: plan.file, replace: plan.replaces.length > 0 }, options);
  closeDialog();
  report('Backup restored', `Restored ${plural(result.tables.length, 'table')}.`, restoreRemarks(result));
  await (useConnections.getState().state?.currentId === EMBEDDED_ID ? resetTables() : switchTo(EMBEDDED_ID));
}

/** Plain success passes by itself. Anything more waits until it has been read. */
function report(title: string, outcome: string, remarks: string[]): void {
  if (remarks.length === 0) showNotice(outcome);
  else openDialog({ kind: 'report', title, lines: [outcome, ...remarks] });
}
