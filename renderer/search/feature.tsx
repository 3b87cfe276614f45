import { narrowed, termState, withoutTerms } from '../../shared/query/edit';
import { fieldNamed } from '../../shared/query/fields';
import { writeValue } from '../../shared/query/write';
import type { Field, Table } from '../../shared/tables';
import { showDialog } from '../session/dialogs';
import type { Command, Feature } from '../session/features';
import { setSort } from '../session/grid';
import { editQuery, isPartChosen, setMode, showSearch, togglePart, useSearch } from '../session/search';
import type { MenuEntry, Part } from '../ui';
import { ColumnFilter } from './filter/ColumnFilter';
import { toggleTagField } from './summary/Facets';
import { SummaryPanel } from './summary/SummaryPanel';

function partEntry(field: string, part: Part): MenuEntry {
  const isChecked = isPartChosen(useSearch.getState().search.query, field, part);
  return { label: `Show ${part} only`, isChecked, onAction: () => togglePart(field, part) };
}

function openFilter(name: string): void {
  showDialog((table) => <ColumnFilter table={table} name={name} />);
}

function duplicatesTerm(name: string): string {
  return `duplicate:${writeValue(name)}`;
}

function showsDuplicates(query: string, name: string): boolean {
  return termState(query, [duplicatesTerm(name)]) === 'included';
}

/** Rows that share a value come side by side unless the user sorts them, so any sort ends. */
function toggleDuplicates(name: string): void {
  const term = duplicatesTerm(name);
  setSort(null);
  editQuery((query) => (showsDuplicates(query, name) ? withoutTerms(query, [term]) : narrowed(query, term)));
}

function whyNoDuplicates({ fields }: Table): { isDisabled: boolean; reason?: string } {
  if (!fieldNamed(fields, 'duplicate')) return { isDisabled: false };
  return { isDisabled: true, reason: 'A field of this table is called duplicate. Rename it to look for duplicates.' };
}

function columnMenu(table: Table, field: Field): MenuEntry[] {
  const { name } = field;
  return [
    { label: 'Filter…', onAction: () => openFilter(name) },
    partEntry(name, 'known'),
    partEntry(name, 'unknown'),
    partEntry(name, 'problems'),
    {
      label: 'Show duplicates',
      isChecked: showsDuplicates(useSearch.getState().search.query, name),
      onAction: () => toggleDuplicates(name),
      ...whyNoDuplicates(table),
    },
    field.type === 'text[]' && {
      label: 'Counts as tags',
      isChecked: field.isTagField,
      onAction: () => toggleTagField(table, field),
    },
  ];
}

function tableCommands(): Command[] {
  return [
    { id: 'tags-in-text', label: 'Find the tags in a text', run: () => setMode('text') },
    { id: 'all-rows', label: 'Show all rows', run: () => showSearch({ query: '' }) },
  ];
}

export const searchFeature: Feature = {
  tableCommands,
  columnMenu,
  tabs: [{ id: 'summary', label: 'Summary', Content: SummaryPanel }],
};
