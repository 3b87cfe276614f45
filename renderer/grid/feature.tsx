import type { Table } from '../../shared/tables';
import { showField } from '../session/columns';
import { menuCommand, whenWritable } from '../session/commands';
import type { Feature } from '../session/features';
import { useGrid } from '../session/grid';
import { searchAgain, useResults } from '../session/results';
import { addRowAndShow, deleteSelectedRows } from './actions/row-actions';
import { columnFields, focusCell, focusHeader } from './cursor/handle';
import { startWalk } from './editing/walk';
import { columnEntries } from './menus/entries';
import { fitColumns } from './view/widths';

/** Shows a field's column and puts the cursor there, in the row where it is. */
function goToField(table: Table, field: string): void {
  showField(table, field);
  const column = columnFields().findIndex(({ name }) => name === field);
  if (column < 0) return;
  useGrid.setState({ anchor: null });
  if (useResults.getState().extent === 0) focusHeader(column);
  else focusCell({ index: useGrid.getState().cursor?.index ?? 0, column });
}

export const gridFeature: Feature = {
  tableCommands: (table) => [
    ...whenWritable(table, [
      menuCommand('add-row', addRowAndShow),
      {
        id: 'delete-rows',
        label: 'Delete the selected rows',
        isDisabled: useGrid.getState().selectedKeys.length === 0,
        reason: 'No row is selected. Space selects the row of the cursor.',
        run: deleteSelectedRows,
      },
      { id: 'walk.problems', label: 'Go through problems', run: ({ field }) => startWalk({ part: 'problems', field }) },
      {
        id: 'walk.unknown',
        label: 'Go through unknown cells',
        run: ({ field }) => startWalk({ part: 'unknown', field }),
      },
    ]),
    { id: 'search-again', label: 'Search and sort again', run: searchAgain },
    {
      id: 'fit-columns',
      label: 'Fit the width',
      isInternal: true,
      run: ({ field }) => fitColumns(columnFields().filter(({ name }) => name === (field ?? name))),
    },
    { id: 'show-field', label: 'Go to a field', isInternal: true, run: ({ field = '' }) => goToField(table, field) },
  ],
  columnMenu: columnEntries,
};
