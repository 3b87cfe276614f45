import type { ColDef } from 'ag-grid-community';
import { useMemo, useState } from 'react';
import type { ColumnLayout } from '../../../shared/calls/desktop';
import type { Row } from '../../../shared/rows';
import type { Field, Table } from '../../../shared/tables';
import { chosenWidths, layoutOf, shownFields } from '../../session/columns';
import { usePreferences } from '../../session/preferences';
import { useResults } from '../../session/results';
import { columnId, gridElement } from '../cursor/handle';
import { ColumnHeader, MatchedHeader, RowNumberHeader } from './ColumnHeader';
import { FieldCell, MatchedCell, RowNumberCell } from './GridCell';
import { matchedWidth, startingWidths } from './widths';

const SCROLL_BAR = 12;

/** The row numbers, the tags that a pasted text matched, and the table's fields. */
export function useColumns(table: Table): ColDef[] {
  const digits = useResults(({ extent }) => String(extent).length);
  const [widest, setWidest] = useState(digits);
  if (digits > widest) setWidest(digits);
  const textTurn = useResults(({ shown, turn }) => (shown?.search.inText ? turn : null));
  const matched = useMemo(() => (textTurn === null ? null : matchedWidth(firstRows(), gridWidth())), [textTurn]);
  const layout = usePreferences((preferences) => layoutOf(table, preferences));
  const widths = usePreferences(({ columnWidths }) => columnWidths);
  // A column keeps the width that it first got, whatever rows come later.
  const [fitted] = useState(new Map<string, number>());
  const fields = useMemo(() => fieldColumns(table, layout, fitted), [table, layout, fitted, widths]);
  return useMemo(
    () => [rowNumberColumn(widest), ...(matched === null ? [] : [matchedColumn(matched)]), ...fields],
    [widest, matched, fields],
  );
}

function gridWidth(): number {
  return gridElement()?.clientWidth ?? innerWidth;
}

function firstRows(): Row[] {
  const [rows = []] = useResults.getState().pages.values();
  return rows;
}

function rowNumberWidth(digits: number): number {
  return 20 + 8.5 * Math.max(3, digits);
}

/** In a wide table the tag fields are out of view. */
function matchedColumn(width: number): ColDef {
  return {
    colId: columnId(-2),
    pinned: 'left',
    lockPosition: true,
    width,
    headerComponent: MatchedHeader,
    cellRenderer: MatchedCell,
  };
}

function rowNumberColumn(digits: number): ColDef {
  return {
    colId: columnId(-1),
    pinned: 'left',
    lockPosition: true,
    resizable: false,
    minWidth: 0,
    width: rowNumberWidth(digits),
    headerComponent: RowNumberHeader,
    cellRenderer: RowNumberCell,
  };
}

function fieldColumns(table: Table, layout: ColumnLayout, fitted: Map<string, number>): ColDef[] {
  const fields = shownFields(table, layout);
  const chosen = chosenWidths(table);
  const room = gridWidth() - rowNumberWidth(String(useResults.getState().extent).length) - SCROLL_BAR;
  const keyOf = ({ name, type }: Field): string => `${type} ${name}`;
  if (fields.some((field) => !fitted.has(keyOf(field)))) {
    for (const [field, width] of startingWidths(table, fields, firstRows(), room)) {
      if (!fitted.has(keyOf(field))) fitted.set(keyOf(field), width);
    }
  }
  return fields.map((field, shownAt) => ({
    colId: `c${table.fields.indexOf(field)}`,
    width: chosen.get(field.name) ?? fitted.get(keyOf(field)),
    pinned: layout.pinned.includes(field.name) ? 'left' : null,
    headerComponent: ColumnHeader,
    headerComponentParams: { field, shownAt },
    cellRenderer: FieldCell,
    cellRendererParams: { field, shownAt },
  }));
}
