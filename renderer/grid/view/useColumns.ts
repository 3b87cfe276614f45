import type { ColDef } from 'ag-grid-community';
import { useMemo, useState } from 'react';
import type { Row } from '../../../shared/rows';
import type { Table } from '../../../shared/tables';
import { useResults } from '../../session/results';
import { columnId, gridWidth } from '../cursor/handle';
import { ColumnHeader, MatchedHeader, RowNumberHeader } from './ColumnHeader';
import { FieldCell, MatchedCell, RowNumberCell } from './GridCell';
import { columnWidths, matchedWidth } from './widths';

const SCROLL_BAR = 12;

/** The row numbers, the tags that a pasted text matched, and the table's fields. */
export function useColumns(table: Table): ColDef[] {
  const digits = useResults(({ extent }) => String(extent).length);
  const [widest, setWidest] = useState(digits);
  if (digits > widest) setWidest(digits);
  const textTurn = useResults(({ shown, turn }) => (shown?.search.inText ? turn : null));
  const matched = useMemo(() => (textTurn === null ? null : matchedWidth(firstRows(), gridWidth())), [textTurn]);
  const fields = useMemo(() => fieldColumns(table), [table]);
  return useMemo(
    () => [rowNumberColumn(widest), ...(matched === null ? [] : [matchedColumn(matched)]), ...fields],
    [widest, matched, fields],
  );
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
  return { colId: columnId(-2), pinned: 'left', width, headerComponent: MatchedHeader, cellRenderer: MatchedCell };
}

function rowNumberColumn(digits: number): ColDef {
  return {
    colId: columnId(-1),
    pinned: 'left',
    resizable: false,
    minWidth: 0,
    width: rowNumberWidth(digits),
    headerComponent: RowNumberHeader,
    cellRenderer: RowNumberCell,
  };
}

function fieldColumns(table: Table): ColDef[] {
  const room = gridWidth() - rowNumberWidth(String(useResults.getState().extent).length) - SCROLL_BAR;
  const widths = columnWidths(table, firstRows(), room);
  return table.fields.map((field, column) => ({
    colId: columnId(column),
    initialWidth: widths[column],
    headerComponent: ColumnHeader,
    headerComponentParams: { field, position: column },
    cellRenderer: FieldCell,
    cellRendererParams: { field, position: column },
  }));
}
