import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ImportMode, ImportPreview, ImportRequest } from '../../shared/imports';
import { useTables } from '../session/tables';
import { IconButton, Menu, type Option, SegmentedControl, Select, TextField } from '../ui';
import { choose } from './store';

const MODES: Option<ImportMode>[] = [
  { value: 'create', label: 'New table' },
  { value: 'append', label: 'Append' },
  { value: 'merge', label: 'Merge by key' },
  { value: 'replace', label: 'Replace' },
];

const EFFECTS: Record<ImportMode, string> = {
  create: '',
  append: 'Adds each record as a new row.',
  merge: 'Updates the rows that match, and adds the rest.',
  replace: 'Takes the place of all its rows. You can undo that.',
};

/** Which table the records go into, and how. */
export function Destination({ request, preview }: { request: ImportRequest; preview: ImportPreview }): ReactNode {
  const targets = useTables((state) => state.tables).filter((table) => table.kind === 'table');
  const current = useTables((state) => state.current);
  const table = request.table ?? preview.table;
  const mode = request.mode ?? preview.mode;
  const key = request.key ?? preview.key ?? '';
  // The table's own key may be several columns together, which is no single field.
  const columns = new Set([...preview.fields.filter((field) => !field.skip).map((field) => field.column), key]);
  const keys = [...columns].filter(Boolean).map((column) => ({ value: column, label: column }));
  const entries = targets.map(({ label }) => ({
    label,
    isChecked: label === table,
    onAction: () => choose({ table: label, mode: request.mode === 'create' ? undefined : request.mode }),
  }));

  function chooseMode(mode: ImportMode): void {
    // Who asks to append, with no table named yet, means the table that is open.
    const meansCurrent =
      mode !== 'create' && !preview.existing && request.table === undefined && current?.kind === 'table';
    choose(meansCurrent ? { mode, table: current.label } : { mode });
  }

  return (
    <div className="row import-destination">
      <span aria-hidden>Into</span>
      <div className="import-table">
        <TextField label="Into table" hideLabel value={table} onChange={(table) => choose({ table })} />
        {entries.length > 0 && (
          <Menu entries={entries} placement="bottom end">
            <IconButton icon={ChevronDown} label="Choose an existing table" />
          </Menu>
        )}
      </div>
      <SegmentedControl label="Mode" options={MODES} value={mode} onChange={chooseMode} />
      {mode === 'merge' && (
        <Select
          label="Key"
          hideLabel
          options={[{ value: '', label: 'Choose the key…', isDisabled: true }, ...keys]}
          value={key}
          onChange={(key) => choose({ key })}
        />
      )}
      <span className="muted">{preview.existing && EFFECTS[mode]}</span>
    </div>
  );
}
