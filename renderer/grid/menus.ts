import type { Field, Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { canBeEmpty } from '../cells/draft';
import { openBulkFix, openTagCleaner } from '../session/dialogs';
import { FIX_KINDS, FIX_TITLES, suitsFix } from '../session/fix-kinds';
import { type Place, rangeOf, setSort, useGrid } from '../session/grid';
import { showPanel } from '../session/layout';
import { isPartChosen, togglePart, useSearch } from '../session/search';
import { toggleTagField } from '../session/tag-fields';
import { type MenuEntry, type Part, shortcut } from '../ui';
import { copyCells, pasteCells, setEmpty, setUnknown } from './blocks';
import { openEditor } from './editing';
import { rowAt } from './results';
import { addRowAndShow, deleteMarkedRows, deleteSelectedRows } from './row-actions';
import { whyLocked } from './rows';
import { isSelected } from './selection';
import { startWalk } from './walk';

export function columnEntries(table: Table, field: Field): MenuEntry[] {
  const { name, type } = field;
  const editable = whyLocked(table, field) === null;
  const fixes = FIX_KINDS.filter((kind) => suitsFix(kind, table, field));
  return [
    sortEntry(name, false),
    sortEntry(name, true),
    'separator',
    partEntry(name, 'known'),
    partEntry(name, 'unknown'),
    partEntry(name, 'problems'),
    'separator',
    editable && { label: 'Go through unknown cells', onAction: () => startWalk({ part: 'unknown', field: name }) },
    editable && { label: 'Go through problems', onAction: () => startWalk({ part: 'problems', field: name }) },
    'separator',
    ...fixes.map((kind) => ({ label: `${FIX_TITLES[kind]}…`, onAction: () => openBulkFix(kind, name) })),
    'separator',
    type === 'text[]' && editable && { label: 'Clean tags…', onAction: () => openTagCleaner(name) },
    type === 'text[]' && {
      label: 'Counts as tags',
      isChecked: field.isTagField,
      onAction: () => toggleTagField(table, field),
    },
  ];
}

function sortEntry(field: string, descending: boolean): MenuEntry {
  const { sort } = useGrid.getState();
  const isChecked = sort?.field === field && sort.descending === descending;
  const label = descending ? 'Sort descending' : 'Sort ascending';
  return { label, isChecked, onAction: () => setSort(isChecked ? null : { field, descending }) };
}

function partEntry(field: string, part: Part): MenuEntry {
  const isChecked = isPartChosen(useSearch.getState().search.query, field, part);
  return { label: `Show ${part} only`, isChecked, onAction: () => togglePart(field, part) };
}

export function cellEntries(table: Table, place: Place): MenuEntry[] {
  const field = table.fields[place.column];
  const writable = table.readOnlyReason === null;
  const editable = field !== undefined && whyLocked(table, field) === null;
  const emptyLabel = field?.type === 'text' ? 'Set to empty text' : 'Set to no tags';
  return [
    field !== undefined && { label: editable ? 'Edit' : 'View', hint: 'Enter', onAction: () => openEditor(place) },
    { label: 'Show the whole record', onAction: () => showPanel('record') },
    'separator',
    { label: 'Copy', hint: shortcut('C'), onAction: copyCells },
    writable && {
      label: 'Paste',
      hint: shortcut('V'),
      onAction: () => navigator.clipboard.readText().then(pasteCells),
    },
    'separator',
    editable && { label: 'Set to unknown', hint: 'Delete', onAction: setUnknown },
    editable && canBeEmpty(field.type) && { label: emptyLabel, onAction: setEmpty },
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
