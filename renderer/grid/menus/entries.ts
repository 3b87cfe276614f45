import type { Field, Table } from '../../../shared/tables';
import { plural } from '../../../shared/wording';
import { canBeEmpty } from '../../cells/draft';
import { contributed } from '../../session/features';
import { type CellPosition, rangeOf, setSort, useGrid } from '../../session/grid';
import { showPanel } from '../../session/layout';
import { rowAt } from '../../session/results';
import { whyLocked } from '../../session/rows';
import { isSelected } from '../../session/selection';
import { type MenuEntry, shortcut } from '../../ui';
import { copyCells, cutCells, fillDown, pasteCells, setEmpty, setUnknown } from '../actions/blocks';
import { addRowAndShow, deleteMarkedRows, deleteSelectedRows } from '../actions/row-actions';
import { columnFields } from '../cursor/handle';
import { openEditor } from '../editing/open-editor';
import { startWalk } from '../editing/walk';

export function columnEntries(table: Table, field: Field): MenuEntry[] {
  const { name } = field;
  const editable = whyLocked(table, field) === null;
  return [
    sortEntry(name, false),
    sortEntry(name, true),
    editable && { label: 'Go through unknown cells', onAction: () => startWalk({ part: 'unknown', field: name }) },
    editable && { label: 'Go through problems', onAction: () => startWalk({ part: 'problems', field: name }) },
  ];
}

function sortEntry(field: string, descending: boolean): MenuEntry {
  const { sort } = useGrid.getState();
  const isChecked = sort?.field === field && sort.descending === descending;
  const label = descending ? 'Sort descending' : 'Sort ascending';
  return { label, isChecked, onAction: () => setSort(isChecked ? null : { field, descending }) };
}

export function cellEntries(table: Table, position: CellPosition): MenuEntry[] {
  const field = columnFields()[position.column];
  const writable = table.readOnlyReason === null;
  const editable = field !== undefined && whyLocked(table, field) === null;
  const row = rowAt(position.index);
  const ofFeatures = field && row ? contributed('cellMenu').flatMap((entries) => entries(table, field, row)) : [];
  const emptyLabel = field?.type === 'text' ? 'Set to empty text' : 'Set to no tags';
  return [
    field !== undefined && { label: editable ? 'Edit' : 'View', hint: 'Enter', onAction: () => openEditor(position) },
    { label: 'Show the whole record', onAction: () => showPanel('record') },
    'separator',
    editable && { label: 'Cut', hint: shortcut('X'), onAction: cutCells },
    { label: 'Copy', hint: shortcut('C'), onAction: copyCells },
    writable && {
      label: 'Paste',
      hint: shortcut('V'),
      onAction: () => navigator.clipboard.readText().then(pasteCells),
    },
    'separator',
    editable && { label: 'Fill down', hint: shortcut('D'), onAction: fillDown },
    editable && { label: 'Set to unknown', hint: 'Delete', onAction: setUnknown },
    editable && canBeEmpty(field.type) && { label: emptyLabel, onAction: setEmpty },
    'separator',
    ...ofFeatures,
    'separator',
    writable && { label: 'Add a row', hint: shortcut('N'), onAction: addRowAndShow },
    writable && deleteEntry(),
  ];
}

/** On a selected row it takes all selected rows, and elsewhere those of the marked block. */
export function deleteEntry(): { label: string; isDanger: true; onAction: () => Promise<void> } {
  const grid = useGrid.getState();
  const range = rangeOf(grid);
  if (!range || isSelected(grid.selectedKeys, rowAt(grid.cursor?.index ?? range.top))) {
    const label = `Delete ${plural(grid.selectedKeys.length, 'selected row')}`;
    return { label, isDanger: true, onAction: deleteSelectedRows };
  }
  const rows = range.top === range.bottom ? 'this row' : plural(range.bottom - range.top + 1, 'row');
  return { label: `Delete ${rows}`, isDanger: true, onAction: deleteMarkedRows };
}
