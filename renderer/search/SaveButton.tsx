import { type ReactNode, useState } from 'react';
import type { Table } from '../../shared/tables';
import { quoted, shorten } from '../../shared/wording';
import { call } from '../api';
import { whenScopeIsKnown } from '../session/scope';
import { useSearch } from '../session/search';
import { refOf, refreshTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button, FormDialog, TextField } from '../ui';

function SaveDialog({ table, onClose }: { table: Table; onClose: () => void }): ReactNode {
  const search = useSearch((state) => state.search);
  const [name, setName] = useState(shorten(search.query || (search.inText?.text.slice(0, 200).trim() ?? '')));
  const { data: saved } = useCall('search.saved', { table: refOf(table) });
  const isTaken = saved?.some((other) => other.name === name.trim());
  async function save(): Promise<void> {
    await call('search.save', { table: refOf(table), name, search });
    await refreshTables();
    onClose();
  }
  return (
    <FormDialog
      title="Save this search"
      verb={isTaken ? 'Replace' : 'Save'}
      isIncomplete={name.trim() === ''}
      onSubmit={save}
      onClose={onClose}
    >
      <TextField
        label="Name"
        value={name}
        maxLength={200}
        onChange={setName}
        autoFocus
        onFocus={({ target }) => target.select()}
        description={
          isTaken ? `This replaces the saved search ${quoted(name.trim())}.` : `It is kept with ${table.label}.`
        }
      />
    </FormDialog>
  );
}

export function SaveButton({ table }: { table: Table }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const maySave = useSearch(({ search, mistake }) => !mistake && (search.query !== '' || search.inText !== undefined));
  return (
    <>
      <Button aria-label="Save search" isDisabled={!maySave} onPress={() => whenScopeIsKnown(() => setOpen(true))}>
        Save
      </Button>
      {isOpen && <SaveDialog table={table} onClose={() => setOpen(false)} />}
    </>
  );
}
