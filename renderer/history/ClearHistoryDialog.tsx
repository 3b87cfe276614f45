import { type ReactNode, useState } from 'react';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { call } from '../api';
import { refOf } from '../session/tables';
import { recorded } from '../session/writes';
import { FormDialog, Select, showNotice } from '../ui';

export function ClearHistoryDialog(props: { table: Table; total: number; onClose: () => void }): ReactNode {
  const { table, total, onClose } = props;
  const amounts = [100, 10, 1].filter((amount) => amount < total);
  const [keep, setKeep] = useState(String(amounts[0] ?? 0));
  const options = amounts.map((amount) => ({
    value: String(amount),
    label: amount === 1 ? 'The latest change' : `The latest ${amount} changes`,
  }));
  async function clear(): Promise<void> {
    const cleared = await recorded(call('history.clear', { table: refOf(table), keep: Number(keep) }));
    showNotice(`Cleared ${plural(cleared, 'change')} from the history.`);
    onClose();
  }
  return (
    <FormDialog title="Clear old history" verb="Clear for good" isDanger onSubmit={clear} onClose={onClose}>
      <p>
        The rows of {table.label} and their open problems stay as they are. The cleared changes can no longer be undone,
        and the old values that they hold give their space back.
      </p>
      <Select label="Keep" options={[...options, { value: '0', label: 'Nothing' }]} value={keep} onChange={setKeep} />
    </FormDialog>
  );
}
