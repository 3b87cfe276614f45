import type { Table } from '../../shared/tables';
import { showField } from '../session/columns';
import { menuCommand } from '../session/commands';
import type { Feature } from '../session/features';
import { useGrid } from '../session/grid';
import { searchAgain, useResults } from '../session/results';
import { addRowAndShow } from './actions/row-actions';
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
  tableCommands: (table) => {
    const { readOnlyReason } = table;
    const writing = { isDisabled: readOnlyReason !== null, reason: readOnlyReason ?? undefined };
    return [
      { ...menuCommand('add-row', addRowAndShow), ...writing },
      { id: 'search-again', label: 'Search and sort again', run: searchAgain },
      {
        id: 'fit-columns',
        label: 'Fit the columns to their values',
        menu: 'fields',
        run: ({ field }) => fitColumns(columnFields().filter(({ name }) => name === (field ?? name))),
      },
      { id: 'show-field', label: 'Go to a field', needsTarget: true, run: ({ field = '' }) => goToField(table, field) },
      {
        id: 'walk.problems',
        label: 'Go through problems',
        ...writing,
        run: ({ field }) => startWalk({ part: 'problems', field }),
      },
      {
        id: 'walk.unknown',
        label: 'Go through unknown cells',
        ...writing,
        run: ({ field }) => startWalk({ part: 'unknown', field }),
      },
    ];
  },
  columnMenu: columnEntries,
};
