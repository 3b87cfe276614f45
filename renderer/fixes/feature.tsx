import type { Field, Table } from '../../shared/tables';
import { showDialog } from '../session/dialogs';
import type { Command, Feature } from '../session/features';
import { FIX_KINDS, FIX_TITLES, suitsFix, tagFields } from '../session/fix-kinds';
import { FixDialog } from './FixDialog';
import { TagCleaner } from './TagCleaner';
import './fixes.css';

/** The fixes, of which those are disabled that suit none of these fields. */
function commandsFor(table: Table, fields: Field[] = table.fields): Command[] {
  const fixes = FIX_KINDS.map(
    (kind): Command => ({
      id: `fix.${kind}`,
      label: `${FIX_TITLES[kind]}…`,
      menu: 'fix',
      isDisabled: !fields.some((field) => suitsFix(kind, table, field)),
      run: ({ field = null }) => showDialog((table) => <FixDialog table={table} kind={kind} field={field} />),
    }),
  );
  const cleanTags: Command = {
    id: 'fix.clean-tags',
    label: 'Clean tags…',
    menu: 'fix',
    isDisabled: !tagFields(table).some((field) => fields.includes(field)),
    run: ({ field = null }) => showDialog((table) => <TagCleaner table={table} field={field} />),
  };
  return [...fixes, cleanTags];
}

export const fixesFeature: Feature = {
  tableCommands: commandsFor,
  columnMenu: (table, field) =>
    commandsFor(table, [field]).map(
      ({ label, isDisabled, run }) => !isDisabled && { label, onAction: () => run({ field: field.name }) },
    ),
};
