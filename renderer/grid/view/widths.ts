import type { Row } from '../../../shared/rows';
import type { Cell, Field, FieldType, Table } from '../../../shared/tables';
import { displayText, isFigures, typeLabel } from '../../cells/display';
import { chosenWidths } from '../../session/columns';
import { displayZone } from '../../session/preferences';
import { problemOf } from '../../session/rows';

const [NARROWEST, WIDEST] = [120, 360];
/** Inter's widths at 13 pixels, the first a generous mean. Measuring each value would hold up the first page. */
const [CHARACTER, FIGURE, PUNCTUATION] = [7.2, 8.5, 4];
const SMALL_CHARACTER = 5.8;
const PADDING = 26;
const CHIP_PADDING = 18;
/** Enough for a header's `9% unknown · 14 problems`. */
const WITH_PROBLEMS = 140;
/** The share of its width that a column gives up, at most, if that brings all columns into view. */
const YIELDS: Partial<Record<FieldType, number>> = { text: 0.06, 'text[]': 0.35, jsonb: 0.35 };

/** The width that the user gave each column, or else one that fits its header and these rows. */
export function columnWidths(table: Table, rows: Row[], room: number): number[] {
  const chosen = chosenWidths(table);
  const columns = table.fields.map((field, column) => {
    const width = chosen.get(field.name);
    return typeof width === 'number' ? { width, slack: 0 } : fit(field, column, rows);
  });
  const excess = sum(columns.map(({ width }) => width)) - room;
  const allSlack = sum(columns.map(({ slack }) => slack));
  const yielded = excess > 0 && excess <= allSlack ? excess / allSlack : 0;
  return columns.map(({ width, slack }) => Math.floor(width - slack * yielded));
}

/** A number or a time that is cut off reads as another, so all of those fit, and nine in ten of other values. */
function fit(field: Field, column: number, rows: Row[]): { width: number; slack: number } {
  const widths = rows.map((row) => valueWidth(field, row, row.cells[column] ?? null)).sort((a, b) => a - b);
  const isExact = isFigures(field.type);
  const header = field.name.length * CHARACTER + typeLabel(field, displayZone()).length * SMALL_CHARACTER;
  const bounded = (content: number): number => Math.min(WIDEST, Math.max(NARROWEST, content + PADDING));
  const width = bounded(Math.max(header, widths.at(isExact ? -1 : Math.floor(widths.length * 0.9)) ?? 0));
  return { width, slack: Math.min(width * (YIELDS[field.type] ?? 0), width - bounded(header)) };
}

function valueWidth(field: Field, row: Row, cell: Cell): number {
  if (Array.isArray(cell)) return tagsWidth(cell);
  if (cell === null) return problemOf(row, field) ? WITH_PROBLEMS : 0;
  const text = displayText(field.type, cell, 'UTC');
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
