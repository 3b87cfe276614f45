import { flushSync } from 'react-dom';
import type { ColumnLayout } from '../../shared/calls/desktop';
import { type Field, isSameTable, type Table } from '../../shared/tables';
import { setPreferences, usePreferences } from './preferences';
import { useTables } from './tables';

const AS_STORED: ColumnLayout = { order: [], hidden: [], pinned: [] };

/** A table or a field can be called `constructor`. */
function entryOf<Value>(entries: Record<string, Value>, name: string): Value | undefined {
  return Object.hasOwn(entries, name) ? entries[name] : undefined;
}

export function layoutOf({ label }: Pick<Table, 'label'>, { columnLayouts } = usePreferences.getState()): ColumnLayout {
  return entryOf(columnLayouts, label) ?? AS_STORED;
}

export function changeLayout(table: Pick<Table, 'label'>, change: Partial<ColumnLayout>): void {
  const { columnLayouts } = usePreferences.getState();
  setPreferences({ columnLayouts: { ...columnLayouts, [table.label]: { ...layoutOf(table), ...change } } });
}

/** All fields in the user's order: the pinned ones first, and last those that came after the order was chosen. */
export function arrangedFields(table: Table, { order, pinned }: ColumnLayout = layoutOf(table)): Field[] {
  const ranks = new Map(order.map((name, rank) => [name, rank]));
  const rankOf = ({ name }: Field): number => ranks.get(name) ?? order.length;
  const isPinned = ({ name }: Field): number => Number(pinned.includes(name));
  return table.fields.toSorted((a, b) => isPinned(b) - isPinned(a) || rankOf(a) - rankOf(b));
}

const lastShown = new WeakMap<Table, { layout: ColumnLayout; fields: Field[] }>();

/** The fields that the grid shows, from left to right. The list keeps its identity until one of them changes. */
export function shownFields(table: Table, layout: ColumnLayout = layoutOf(table)): Field[] {
  const last = lastShown.get(table);
  if (last?.layout === layout) return last.fields;
  const arranged = arrangedFields(table, layout);
  const visible = arranged.filter(({ name }) => !layout.hidden.includes(name));
  // The only field that was shown may have been deleted since.
  const fields = visible.length > 0 ? visible : arranged;
  lastShown.set(table, { layout, fields });
  return fields;
}

export function useShownFields(table: Table): Field[] {
  return usePreferences((preferences) => shownFields(table, layoutOf(table, preferences)));
}

export function togglePinned(table: Table, field: string): void {
  const { pinned } = layoutOf(table);
  changeLayout(table, {
    pinned: pinned.includes(field) ? pinned.filter((name) => name !== field) : [...pinned, field],
  });
}

export function showField(table: Table, field: string): void {
  const { hidden } = layoutOf(table);
  // The grid has its column by the time this returns, so that the cursor can go there.
  if (hidden.includes(field)) flushSync(() => changeLayout(table, { hidden: hidden.filter((name) => name !== field) }));
}

/** The widths that the user gave to columns, in pixels by field. */
export function chosenWidths({ label }: Pick<Table, 'label'>): Map<string, number> {
  return new Map(Object.entries(entryOf(usePreferences.getState().columnWidths, label) ?? {}));
}

export function rememberWidths(table: Pick<Table, 'label'>, widths: Iterable<[string, number]>): void {
  const { columnWidths } = usePreferences.getState();
  const ofTable = Object.fromEntries([...chosenWidths(table), ...widths]);
  setPreferences({ columnWidths: { ...columnWidths, [table.label]: ofTable } });
}

/** Back to all fields, in the table's order and at widths that Tagwell chooses. */
export function resetColumns(table: Table): void {
  setPreferences({ columnWidths: { ...usePreferences.getState().columnWidths, [table.label]: {} } });
  changeLayout(table, AS_STORED);
}

/** For a table's new name. The old name keeps its columns too, in case the renaming is undone. */
export function copyColumns(from: Pick<Table, 'label'>, to: Pick<Table, 'label'>): void {
  rememberWidths(to, chosenWidths(from));
  changeLayout(to, layoutOf(from));
}

function followRenamedField(table: Table, from: string, to: string): void {
  const renamed = (names: string[]): string[] =>
    names.filter((name) => name !== to).map((name) => (name === from ? to : name));
  const { order, hidden, pinned } = layoutOf(table);
  const width = chosenWidths(table).get(from);
  if (width !== undefined) rememberWidths(table, [[to, width]]);
  changeLayout(table, { order: renamed(order), hidden: renamed(hidden), pinned: renamed(pinned) });
}

// A field that has another name in the same place was renamed, here or by another program.
useTables.subscribe(({ current }, { current: before }) => {
  if (!current || !before || !isSameTable(current, before) || current.fields.length !== before.fields.length) return;
  for (const [place, { name }] of before.fields.entries()) {
    const now = current.fields[place]?.name ?? name;
    const isNew = now !== name && !before.fields.some((field) => field.name === now);
    if (isNew && !current.fields.some((field) => field.name === name)) followRenamedField(current, name, now);
  }
});
