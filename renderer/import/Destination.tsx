import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { type ImportMode, type ImportPreview, matchesByKey } from '../../shared/imports';
import { useTables } from '../session/tables';
import { Banner, Button, IconButton, Menu, type Option, SegmentedControl, TextField } from '../ui';
import { currentRehearsal, type Draft } from './state';
import { choose } from './store';
import { KeyChooser } from './update/KeyChooser';

const MODES: Option<ImportMode>[] = [
  { value: 'create', label: 'New table' },
  { value: 'update', label: 'Update, keeping my corrections' },
  { value: 'append', label: 'Append' },
  { value: 'merge', label: 'Merge by key' },
  { value: 'replace', label: 'Replace' },
];

const EFFECTS: Record<ImportMode, string> = {
  create: '',
  update: '',
  append: 'Adds each record as a new row.',
  merge: "The file's values win over your corrections.",
  replace: 'Takes the place of all its rows. You can undo that.',
};

/** Which table the records go into, and how. */
export function Destination({ draft, preview }: { draft: Draft; preview: ImportPreview }): ReactNode {
  const { request, proposal, keySoughtFor } = draft;
  const targets = useTables((state) => state.tables).filter((table) => table.kind === 'table');
  const current = useTables((state) => state.current);
  const table = request.table ?? preview.table;
  const mode = request.mode ?? preview.mode;
  const key = request.key ?? preview.key ?? '';
  const hasNoKey =
    proposal?.key === null &&
    keySoughtFor === proposal.table &&
    (matchesByKey(mode) ? key === '' : request.mode === undefined);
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
    <>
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
        <SegmentedControl
          label="Mode"
          options={MODES}
          value={mode}
          isDefault={request.mode === undefined}
          onChange={chooseMode}
        />
      </div>
      {preview.existing && mode !== 'create' && (
        <div className="row import-destination">
          {matchesByKey(mode) && (
            <KeyChooser
              preview={preview}
              chosen={key}
              fit={currentRehearsal(draft)?.keyFit}
              onChange={(key) => choose({ key })}
            />
          )}
          <span className="muted">{EFFECTS[mode]}</span>
        </div>
      )}
      {hasNoKey && (
        <Banner
          action={
            <>
              <Button onPress={() => choose({ table: proposal.table, mode: 'append' })}>Append to it</Button>
              <Button onPress={() => choose({ table: proposal.table, mode: 'replace' })}>Replace its rows</Button>
            </>
          }
        >
          This file has the fields of {proposal.table}, but no field tells which record belongs to which of its rows, so
          Tagwell cannot propose an update.
        </Banner>
      )}
    </>
  );
}
