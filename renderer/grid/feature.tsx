import { menuCommand } from '../session/commands';
import type { Feature } from '../session/features';
import { addRowAndShow } from './actions/row-actions';
import { startWalk } from './editing/walk';
import { columnEntries } from './menus/entries';

export const gridFeature: Feature = {
  tableCommands: ({ readOnlyReason }) => {
    const writing = { isDisabled: readOnlyReason !== null, reason: readOnlyReason ?? undefined };
    return [
      { ...menuCommand('add-row', addRowAndShow), ...writing },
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
