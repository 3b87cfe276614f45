import { type ReactNode, useState } from 'react';
import type { Table } from '../../shared/tables';
import { quoted, shorten } from '../../shared/wording';
import { call } from '../api';
import { refOf, refreshTables } from '../tables/store';
import { Button, Dialog, FailureNote, TextField, useAction, useCall } from '../ui';
import { useSearch } from './store';

function SaveDialog({ table, onClose }: { table: Table; onClose: () => void }): ReactNode {
  const search = useSearch((state) => state.search);
  const [name, setName] = useState(shorten(search.query || (search.inText?.text.slice(0, 200).trim() ?? '')));
  const { data: saved } = useCall('search.saved', { table: refOf(table) });
  const { run, pending, failure } = useAction();
  const isTaken = saved?.some((other) => other.name === name.trim());
  async function save(): Promise<void> {
    if (name.trim() === '') return;
    await call('search.save', { table: refOf(table), name, search });
    await refreshTables();
    onClose();
  }
  const footer = (
    <>
      <Button onPress={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" isPending={pending} isDisabled={name.trim() === ''}>
        {isTaken ? 'Replace' : 'Save'}
      </Button>
    </>
  );
  return (
    <Dialog title="Save this search" onClose={onClose} onSubmit={() => run(save)} footer={footer}>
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
      <FailureNote failure={failure} />
    </Dialog>
  );
}

export function SaveButton({ table }: { table: Table }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const maySave = useSearch(({ search, mistake }) => !mistake && (search.query !== '' || search.inText !== undefined));
  return (
    <>
      <Button aria-label="Save search" isDisabled={!maySave} onPress={() => setOpen(true)}>
        Save
      </Button>
      {isOpen && <SaveDialog table={table} onClose={() => setOpen(false)} />}
    </>
  );
}
