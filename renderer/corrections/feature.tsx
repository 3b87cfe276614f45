import type { ReactNode } from 'react';
import type { Row, Search } from '../../shared/rows';
import type { Field, Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { shownFields } from '../session/columns';
import { menuCommand, whenWritable } from '../session/commands';
import { closeDialog, showDialog } from '../session/dialogs';
import type { Feature } from '../session/features';
import { rangeOf, useGrid } from '../session/grid';
import { revert, settleConflict } from '../session/originals';
import { correctionOf } from '../session/rows';
import { whenScopeIsKnown } from '../session/scope';
import { useSearch } from '../session/search';
import { isSelected, keysOf, readBlock } from '../session/selection';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { FormDialog, holdKeys, type MenuEntry, shortcut, showNotice } from '../ui';
import { ChangedCellsDialog } from './ChangedCellsDialog';
import './corrections.css';

/** The marked cells. In a selected row, or with no cursor, it takes every cell of the selected rows. */
async function revertChosen(table: Table): Promise<void> {
  const grid = useGrid.getState();
  const range = rangeOf(grid);
  const rows = range ? await readBlock(range.top, range.bottom) : [];
  if (grid.selectedKeys.length > 0 && rows.every((row) => isSelected(grid.selectedKeys, row))) {
    return revert({ keys: grid.selectedKeys });
  }
  if (!range) return showNotice('Click the cell to revert first, or select its row.');
  const fields = shownFields(table).slice(range.left, range.right + 1);
  return revert(
    { keys: keysOf(rows) },
    fields.map(({ name }) => name),
  );
}

function RevertSearchDialog({ table, search }: { table: Table; search: Search }): ReactNode {
  const count = useCall('search.count', { table: refOf(table), search }).data;
  const rows = count === undefined ? 'rows' : plural(count, 'row');
  return (
    <FormDialog
      title="Revert every correction?"
      verb="Revert"
      onSubmit={() => revert({ search }).then(closeDialog)}
      onClose={closeDialog}
    >
      <p>
        In {search.query !== '' || search.inText ? `the ${rows} that the search found` : `all ${rows}`}, each corrected
        cell gets back what the file said. Undo brings the corrections back.
      </p>
    </FormDialog>
  );
}

function revertSearch(): Promise<void> {
  return whenScopeIsKnown(() => {
    const { search } = useSearch.getState();
    showDialog((table) => <RevertSearchDialog table={table} search={search} />);
  });
}

function cellMenu(table: Table, field: Field, row: Row): MenuEntry[] {
  const { key } = row;
  if (table.readOnlyReason !== null || key === null) return [];
  const correction = correctionOf(row, field);
  const { anchor, selectedKeys } = useGrid.getState();
  const { query, inText } = useSearch.getState().search;
  const what = isSelected(selectedKeys, row)
    ? plural(selectedKeys.length, 'selected row')
    : anchor && 'the marked cells';
  const hasConflict = Boolean(correction?.conflict);
  return [
    hasConflict && { label: 'Keep mine', onAction: () => settleConflict(key, field.name, 'mine') },
    hasConflict && { label: 'Take the file’s', onAction: () => settleConflict(key, field.name, 'file') },
    {
      label: `Revert ${what ?? 'to the original'}`,
      hint: shortcut('Shift+R'),
      isDisabled: !what && !correction,
      onAction: () => revertChosen(table),
    },
    (query !== '' || inText !== undefined) && { label: 'Revert all rows of this search…', onAction: revertSearch },
  ];
}

export const correctionsFeature: Feature = {
  tableCommands: (table) =>
    whenWritable(table, [
      menuCommand('revert', () => holdKeys(() => revertChosen(table))),
      { id: 'revert-search', label: 'Revert all rows of this search…', run: revertSearch },
    ]),
  cellMenu,
  Overlay: ChangedCellsDialog,
};
