import type { Field, Table } from '../../shared/tables';
import { allCommands, runCommand } from '../session/commands';
import { contributed } from '../session/features';
import { useGrid } from '../session/grid';
import { showPanel } from '../session/layout';
import { openTable, useTables } from '../session/tables';
import { actionsOf, writeKeys } from '../ui';

export interface Choice {
  label: string;
  /** Its keys, or what kind of thing it is. */
  hint?: string;
  isDisabled?: boolean;
  reason?: string;
  run: () => unknown;
}

/** Every command, tab, table and field. */
export function mainChoices(): Choice[] {
  const { tables, current } = useTables.getState();
  const commands = allCommands()
    .filter(({ id, isInternal }) => !isInternal && id !== 'palette')
    .map(({ id, label, keys, isDisabled, reason }) => ({
      label,
      hint: keys && writeKeys(keys),
      isDisabled,
      reason,
      run: () => runCommand(id),
    }));
  const tabs = current ? contributed('tabs').flat() : [];
  return [
    ...commands,
    ...tabs.map(({ id, label }) => ({ label: `Show the ${label} tab`, run: () => showPanel(id) })),
    ...(current?.fields ?? []).map(({ name }) => ({
      label: name,
      hint: 'Go to field',
      run: () => runCommand('show-field', { field: name }),
    })),
    ...tables.map((table) => ({ label: table.label, hint: 'Open table', run: () => openTable(table) })),
  ];
}

/** What the menu of each column offers, as `born: Pin to the left`. The cursor's field comes first. */
export function columnChoices(table: Table): Choice[] {
  const isChosen = ({ name }: Field): number => Number(name === useGrid.getState().chosenField);
  return table.fields
    .toSorted((a, b) => isChosen(b) - isChosen(a))
    .flatMap((field) =>
      actionsOf(contributed('columnMenu').flatMap((menu) => menu(table, field))).map((action) => ({
        label: `${field.name}: ${action.label}`,
        hint: action.isChecked ? 'Turn off' : undefined,
        isDisabled: action.isDisabled,
        reason: action.reason,
        // Some of them open beside the column's header, which must be in view for that.
        run: () => runCommand('show-field', { field: field.name }).then(action.onAction),
      })),
    );
}
