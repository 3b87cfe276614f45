import type { CommandTarget, Feature } from '../session/features';
import { BreakdownPanel } from './BreakdownPanel';
import { useBreakdown } from './store';

/** With a field it counts by that, and without one it opens or closes the panel. */
function showBreakdown({ field }: CommandTarget): void {
  if (field === undefined) useBreakdown.setState(({ isOpen }) => ({ isOpen: !isOpen, picked: null }));
  else useBreakdown.setState({ isOpen: true, of: { name: field }, by: null });
}

export const breakdownFeature: Feature = {
  tableCommands: () => [{ id: 'breakdown', label: 'Breakdown: count the rows by a field', run: showBreakdown }],
  columnMenu: (_, { name }) => [{ label: 'Count by this field', onAction: () => showBreakdown({ field: name }) }],
  UnderGrid: BreakdownPanel,
};
