import { TagwellError } from '../../shared/errors';
import type { Field, Table } from '../../shared/tables';
import { quoted } from '../../shared/wording';
import { showDialog } from '../session/dialogs';
import type { Command, CommandTarget, Feature } from '../session/features';
import { whenScopeIsKnown } from '../session/scope';
import { useTables } from '../session/tables';
import type { MenuEntry } from '../ui';
import type { OperationForm } from './dialog/form';
import { OperationDialog } from './dialog/OperationDialog';
import './operations.css';

/** Each file in `forms/` exports one form, and needs no entry anywhere else. */
const FORMS = Object.values(import.meta.glob<OperationForm>('./forms/*.tsx', { eager: true, import: 'form' })).sort(
  (a, b) => a.position - b.position,
);

/** Why a form cannot be used on this table at all. */
function whyRefused({ reshapes }: OperationForm, table: Table): string | undefined {
  if (table.readOnlyReason !== null) return table.readOnlyReason;
  return reshapes && !table.own ? 'Tagwell did not create this table, so it never changes its fields.' : undefined;
}

/** The menu of a column can be older than the table. */
function openForm(form: OperationForm, target: CommandTarget): void {
  const { field } = target;
  if (field !== undefined && !useTables.getState().current?.fields.some(({ name }) => name === field)) {
    const message = `The field ${quoted(field)} has been renamed or deleted.`;
    throw new TagwellError('not-found', message, 'Nothing was changed. Choose a field again.');
  }
  showDialog((table) => <OperationDialog form={form} table={table} target={target} />);
}

function commandOf(form: OperationForm, table: Table): Command {
  const refusal = whyRefused(form, table);
  return {
    id: form.id,
    label: `${form.title}…`,
    menu: form.menu,
    isDisabled: refusal !== undefined || !table.fields.some((field) => form.suits?.(field, table) ?? true),
    reason: refusal ?? form.unsuited,
    run: (target) => whenScopeIsKnown(() => openForm(form, target)),
  };
}

function entriesFor(menu: OperationForm['menu'], table: Table, field: Field): MenuEntry[] {
  return FORMS.filter((form) => form.menu === menu && form.suits?.(field, table)).map((form) => {
    const { label, isDisabled, reason, run } = commandOf(form, table);
    return { label, isDisabled, reason, isDanger: form.isDanger, onAction: () => run({ field: field.name }) };
  });
}

export const operationsFeature: Feature = {
  tableCommands: (table) => FORMS.map((form) => commandOf(form, table)),
  columnMenu: (table, field) =>
    table.readOnlyReason === null
      ? [...entriesFor('fix', table, field), 'separator', ...entriesFor('fields', table, field)]
      : [],
};
