import type { Row } from '../../shared/rows';
import type { Cell, Field, Table } from '../../shared/tables';
import { displayZone, setPreferences, usePreferences } from '../desktop/preferences';
import { displayOriginal, displayText, typeLabel } from './display';
import { problemOf } from './rows';

const [NARROWEST, WIDEST] = [120, 360];
/** Close to Inter's mean at 13 pixels. Measuring each value would hold up the first page. */
const CHARACTER = 7.4;
const PADDING = 28;
const CHIP_PADDING = 18;
const SMALL_CHARACTER = 5.8;
const SORT_ARROW = 18;

/** The width that the user gave a column, or else one that fits its header and nine in ten of these rows. */
export function columnWidth(table: Table, field: Field, rows: Row[]): number {
  const chosen = usePreferences.getState().columnWidths[table.label]?.[field.name];
  if (typeof chosen === 'number') return chosen;
  const column = table.fields.indexOf(field);
  const widths = rows.map((row) => valueWidth(field, row, row.cells[column] ?? null)).sort((a, b) => a - b);
  const header = field.name.length * CHARACTER + typeLabel(field, displayZone()).length * SMALL_CHARACTER + SORT_ARROW;
  const needed = Math.max(header, widths[Math.floor(widths.length * 0.9)] ?? 0) + PADDING;
  return Math.round(Math.min(WIDEST, Math.max(NARROWEST, needed)));
}

function valueWidth(field: Field, row: Row, cell: Cell): number {
  if (typeof cell === 'string') return displayText(field.type, cell, 'UTC').length * CHARACTER;
  if (cell !== null) return cell.reduce((sum, tag) => sum + (tag?.length ?? 0) * (CHARACTER - 1) + CHIP_PADDING, 0);
  const problem = problemOf(row, field);
  return problem ? displayOriginal(problem.original).length * CHARACTER + CHIP_PADDING : 0;
}

export function rememberWidth(table: Table, field: string, width: number): void {
  const { columnWidths } = usePreferences.getState();
  setPreferences({
    columnWidths: { ...columnWidths, [table.label]: { ...columnWidths[table.label], [field]: width } },
  });
}

/** For a table's new name. The old name keeps them too, in case the renaming is undone. */
export function copyWidths(fromLabel: string, toLabel: string): void {
  const { columnWidths } = usePreferences.getState();
  setPreferences({ columnWidths: { ...columnWidths, [toLabel]: columnWidths[fromLabel] ?? {} } });
}
