import type { Row } from '../../../shared/rows';
import type { Cell, Field, FieldType, Table } from '../../../shared/tables';
import { displayText, isFigures, typeLabel } from '../../cells/display';
import { summarize } from '../../cells/json/summary';
import { chosenWidths, rememberWidths } from '../../session/columns';
import { displayZone } from '../../session/preferences';
import { storedRows, useResults } from '../../session/results';
import { problemOf } from '../../session/rows';

const [NARROWEST, WIDEST] = [120, 360];
/** Inter's widths at 13 pixels, the first a generous mean. Measuring each value would hold up the first page. */
const [CHARACTER, FIGURE, PUNCTUATION] = [7.2, 8.5, 4];
/** For the arrow of a sort, and the gap between a header's name and its type. */
const HEADER_EXTRAS = 22;
const WIDEST_FITTED = 720;
const LONGEST_MEASURED = 4000;
/** A search shows its match in a nested value, with the key, which takes more room than a summary. */
const NARROWEST_NESTED = 200;
const PADDING = 26;
const CHIP_PADDING = 18;
/** Enough for a header's `9% unknown · 14 problems`. */
const WITH_PROBLEMS = 140;
/** The share of its width that a column gives up, at most, if that brings all columns into view. */
const YIELDS: Partial<Record<FieldType, number>> = { text: 0.06, 'text[]': 0.35, jsonb: 0.35 };

/** A width for each field that fits its header and these rows. Together they take the room there is, where they can. */
export function startingWidths(table: Table, fields: Field[], rows: Row[], room: number): Map<Field, number> {
  const chosen = chosenWidths(table);
  const columns = fields.map((field) => {
    const width = chosen.get(field.name);
    return { field, ...(width === undefined ? fit(table, field, rows) : { width, slack: 0, lack: 0 }) };
  });
  const total = (part: 'width' | 'slack' | 'lack'): number => sum(columns.map((column) => column[part]));
  const excess = total('width') - room;
  const yielded = excess > 0 && excess <= total('slack') ? excess / total('slack') : 0;
  const granted = excess < 0 ? Math.min(1, -excess / total('lack')) : 0;
  return new Map(
    columns.map(({ field, width, slack, lack }) => [field, Math.floor(width - slack * yielded + lack * granted)]),
  );
}

/**
 * A number or a time that is cut off reads as another, so all of those fit, and nine in ten of other values. `slack` is
 * what the column can give up, and `lack` what it would need to show every value.
 */
function fit(table: Table, field: Field, rows: Row[]): { width: number; slack: number; lack: number } {
  const widths = valueWidths(table, field, rows);
  const least = Math.max(field.type === 'jsonb' ? NARROWEST_NESTED : NARROWEST, headerWidth(field));
  const usual = widths.at(isFigures(field.type) ? -1 : Math.floor(widths.length * 0.9)) ?? 0;
  const width = Math.max(least, Math.min(WIDEST, usual));
  return {
    width,
    slack: Math.min(width * (YIELDS[field.type] ?? 0), width - least),
    lack: Math.max(0, Math.min(WIDEST_FITTED, widths.at(-1) ?? 0) - width),
  };
}

/** Makes columns as wide as their headers and the values that are loaded, and remembers that. */
export function fitColumns(fields: Field[]): void {
  const table = useResults.getState().shown?.table;
  if (!table) return;
  const rows = [...storedRows().values()];
  const widest = (field: Field): number => Math.min(WIDEST_FITTED, valueWidths(table, field, rows).at(-1) ?? 0);
  rememberWidths(
    table,
    fields.map((field) => [field.name, Math.ceil(Math.max(headerWidth(field), widest(field)))]),
  );
}

const ruler = document.createElement('canvas').getContext('2d');

/** Headers are measured, since there are few of them and a name that is cut off cannot be guessed. */
function headerWidth(field: Field): number {
  function measure(text: string, font: string): number {
    if (!ruler) return text.length * CHARACTER;
    ruler.font = `${font} "Inter Variable", system-ui`;
    return ruler.measureText(text).width;
  }
  return measure(field.name, '600 13px') + measure(typeLabel(field, displayZone()), '11px') + HEADER_EXTRAS + PADDING;
}

/** From the narrowest to the widest. */
function valueWidths(table: Table, field: Field, rows: Row[]): number[] {
  const place = table.fields.findIndex(({ name }) => name === field.name);
  return rows.map((row) => valueWidth(field, row, row.cells[place] ?? null) + PADDING).sort((a, b) => a - b);
}

function valueWidth(field: Field, row: Row, cell: Cell): number {
  if (Array.isArray(cell)) return tagsWidth(cell);
  if (cell === null) return problemOf(row, field) ? WITH_PROBLEMS : 0;
  // Summing up a page of large values would hold up the first rows.
  const summary = field.type === 'jsonb' && cell.length <= LONGEST_MEASURED && summarize(cell);
  const text = summary ? `00 ▸ ${summary.text}` : displayText(field.type, cell, 'UTC');
  if (!isFigures(field.type)) return text.length * CHARACTER;
  const figures = text.replace(/[ .:]/g, '').length;
  return figures * FIGURE + (text.length - figures) * PUNCTUATION;
}

function tagsWidth(tags: readonly (string | null)[]): number {
  return sum(tags.map((tag) => (tag?.length ?? 0) * (CHARACTER - 1) + CHIP_PADDING));
}

/** Fits the most tags that a row matched, but leaves most of the room to the fields. Its steps keep it still in typing. */
export function matchedWidth(rows: Row[], room: number): number {
  const [step, count] = [40, 30];
  const needed = Math.max(NARROWEST, ...rows.map(({ matchedTags }) => tagsWidth(matchedTags) + count)) + PADDING;
  return Math.min(Math.ceil(needed / step) * step, Math.round(room * 0.42));
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
