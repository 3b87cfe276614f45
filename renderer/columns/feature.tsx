import { ChevronDown } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { DialogTrigger } from 'react-aria-components';
import { flushSync } from 'react-dom';
import type { Field, Table } from '../../shared/tables';
import { formatCount } from '../../shared/wording';
import { changeLayout, layoutOf, resetColumns, shownFields, togglePinned, useShownFields } from '../session/columns';
import { entriesOfMenu, runCommand, useMenuCommand } from '../session/commands';
import type { Feature } from '../session/features';
import { Button, type MenuEntry, MenuList, Popover } from '../ui';
import { FieldList } from './FieldList';
import './columns.css';

/** The list of the fields, beside the commands that any feature has for them. */
function FieldsMenu({ table }: { table: Table }): ReactNode {
  const shown = useShownFields(table).length;
  const [isOpen, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  useMenuCommand('fields', () => flushSync(() => setOpen(true)));
  function close(): void {
    flushSync(() => setOpen(false));
    button.current?.focus();
  }
  function go({ name }: Field): void {
    close();
    void runCommand('show-field', { field: name });
  }
  const closingFirst = (entry: MenuEntry): MenuEntry =>
    typeof entry === 'object'
      ? { ...entry, onAction: () => Promise.resolve().then(close).then(entry.onAction) }
      : entry;
  return (
    <DialogTrigger isOpen={isOpen} onOpenChange={setOpen}>
      <Button ref={button}>
        Fields
        {shown < table.fields.length && ` ${formatCount(shown)} of ${formatCount(table.fields.length)}`}
        <ChevronDown size={14} aria-hidden />
      </Button>
      <Popover label="Fields" placement="bottom" className="fields-menu">
        <FieldList table={table} onGo={go} />
        <MenuList label="Commands for fields" entries={() => entriesOfMenu('fields').map(closingFirst)} />
      </Popover>
    </DialogTrigger>
  );
}

function columnMenu(table: Table, { name }: Field): MenuEntry[] {
  const { pinned, hidden } = layoutOf(table);
  return [
    { label: 'Pin to the left', isChecked: pinned.includes(name), onAction: () => togglePinned(table, name) },
    shownFields(table).length > 1 && {
      label: 'Hide',
      onAction: () => changeLayout(table, { hidden: [...layoutOf(table).hidden, name] }),
      isDisabled: hidden.includes(name),
    },
    { label: 'Fit the width', onAction: () => runCommand('fit-columns', { field: name }) },
  ];
}

export const columnsFeature: Feature = {
  tableCommands: (table) => [
    {
      id: 'fit-all-columns',
      label: 'Fit the columns to their values',
      menu: 'fields',
      run: () => runCommand('fit-columns'),
    },
    { id: 'reset-columns', label: 'Reset the columns', menu: 'fields', run: () => resetColumns(table) },
  ],
  columnMenu,
  Toolbar: FieldsMenu,
};
