import type { Field, Table } from '../../shared/tables';
import type { Feature } from '../session/features';
import { isPartChosen, togglePart, useSearch } from '../session/search';
import { toggleTagField } from '../session/tag-fields';
import type { MenuEntry, Part } from '../ui';
import { SummaryPanel } from './SummaryPanel';

function partEntry(field: string, part: Part): MenuEntry {
  const isChecked = isPartChosen(useSearch.getState().search.query, field, part);
  return { label: `Show ${part} only`, isChecked, onAction: () => togglePart(field, part) };
}

function columnMenu(table: Table, field: Field): MenuEntry[] {
  return [
    partEntry(field.name, 'known'),
    partEntry(field.name, 'unknown'),
    partEntry(field.name, 'problems'),
    field.type === 'text[]' && {
      label: 'Counts as tags',
      isChecked: field.isTagField,
      onAction: () => toggleTagField(table, field),
    },
  ];
}

export const searchFeature: Feature = {
  columnMenu,
  tabs: [{ id: 'summary', label: 'Summary', Content: SummaryPanel }],
};
