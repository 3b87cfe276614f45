import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { call } from '../api';
import { refOf } from '../session/tables';
import { recorded } from '../session/writes';
import { fileName, showNotice } from '../ui';

export async function saveRules(table: Table): Promise<void> {
  const saved = await call('rules.save', { table: refOf(table) });
  if (!saved) return;
  showNotice(`Saved ${plural(saved.rules, 'rule')} to ${fileName(saved.path)}.`, {
    label: 'Show the file',
    onAction: () => call('desktop.showFile', { path: saved.path }),
  });
}

export async function loadRules(table: Table, signal?: AbortSignal): Promise<void> {
  const loaded = await recorded(call('rules.load', { table: refOf(table) }, { signal }));
  if (loaded) showNotice(loaded.entry ? `${loaded.entry.description}.` : 'The file has no rule that this table lacks.');
}
