import type { CellEdit } from '../../../shared/corrections';
import { TagwellError } from '../../../shared/errors';
import type { Row } from '../../../shared/rows';
import type { Cell, Field, Table } from '../../../shared/tables';
import { checkFits, formatCell, parseCell } from '../../../shared/types';
import { plural } from '../../../shared/wording';
import { originalText } from '../../cells/display';
import { type CellRange, rangeOf, useGrid } from '../../session/grid';
import { displayZone } from '../../session/preferences';
import { keepInPlace, useResults } from '../../session/results';
import { cellIn, problemOf, rowNumber, whyLocked } from '../../session/rows';
import { saveCells } from '../../session/save-cells';
import { keysOf, readBlock } from '../../session/selection';
import { dismissProblem } from '../../session/writes';
import { columnFields } from '../cursor/handle';
import { readSheet, type Sheet, writeSheet } from './tsv';

/** The cells of a range, as far as the table has them. */
interface Block {
  table: Table;
  top: number;
  rows: Row[];
  fields: Field[];
}

async function blockOf(range: CellRange | null = rangeOf(useGrid.getState())): Promise<Block | null> {
  const table = useResults.getState().shown?.table;
  if (!table || !range) return null;
  const rows = await readBlock(range.top, range.bottom);
  return { table, top: range.top, rows, fields: columnFields().slice(range.left, range.right + 1) };
}

export async function copyCells(): Promise<void> {
  await copyBlock(await blockOf());
}

async function copyBlock(block: Block | null): Promise<void> {
  if (!block) return;
  const textOf = (row: Row, field: Field): string | null => {
    const cell = cellIn(block.table, row, field);
    if (cell !== null) return formatCell(field.type, cell, displayZone());
    const problem = problemOf(row, field);
    return problem ? originalText(problem.original) : null;
  };
  await navigator.clipboard.writeText(writeSheet(block.rows.map((row) => block.fields.map((f) => textOf(row, f)))));
}

export async function cutCells(): Promise<void> {
  // The block is taken first, because the cursor may move on while the clipboard is written.
  const block = await blockOf();
  await copyBlock(block);
  if (block) await write(block, 'cut', () => null);
}

/** One value fills the marked block. Several start at its first cell. Either all are written or none. */
export async function pasteCells(text: string): Promise<void> {
  const marked = rangeOf(useGrid.getState());
  const sheet = readSheet(text);
  const width = sheet.reduce((widest, line) => Math.max(widest, line.length), 0);
  if (!marked || width === 0) return;
  const isOneValue = sheet.length === 1 && width === 1;
  const { top, left } = marked;
  const block = await blockOf(
    isOneValue ? marked : { top, left, bottom: top + sheet.length - 1, right: left + width - 1 },
  );
  if (!block) return;
  checkRoom(block, sheet, width);
  await write(block, 'pasted', (line, column) => (isOneValue ? sheet[0]?.[0] : sheet[line]?.[column]));
}

export async function setUnknown(): Promise<void> {
  const block = await blockOf();
  if (!block) return;
  const problems = block.rows.flatMap((row) => block.fields.map((field) => problemOf(row, field)));
  const [only] = problems;
  if (!only || problems.length > 1 || block.table.readOnlyReason) return write(block, 'changed', () => null);
  keepInPlace(block.table, keysOf(block.rows));
  await dismissProblem(only.id);
}

/** Copies the first row of the marked block into the others. A single row is filled from the one above it. */
export async function fillDown(): Promise<void> {
  const marked = rangeOf(useGrid.getState());
  if (!marked || marked.bottom === 0) return;
  const block = await blockOf({ ...marked, top: Math.min(marked.top, marked.bottom - 1) });
  const [first] = block?.rows ?? [];
  if (!block || !first) return;
  await writeCells(block, 'filled', (line, field) => (line === 0 ? undefined : cellIn(block.table, first, field)));
}

/** Sets "" or [], by the field's type. */
export async function setEmpty(): Promise<void> {
  const block = await blockOf();
  if (block) await write(block, 'changed', () => '');
}

function checkRoom({ rows, fields }: Block, sheet: Sheet, width: number): void {
  if (rows.length >= sheet.length && fields.length >= width) return;
  const size = (height: number, breadth: number): string => `${plural(height, 'row')} by ${plural(breadth, 'column')}`;
  throw new TagwellError(
    'refused',
    `The clipboard holds ${size(sheet.length, width)}, and from this cell there is room for ${size(rows.length, fields.length)}.`,
    'Nothing was pasted. Start from another cell, or add rows first.',
  );
}

/** `textAt` gives what to type into each cell: null for unknown, or undefined to leave the cell alone. */
function write(
  block: Block,
  verb: string,
  textAt: (line: number, column: number) => string | null | undefined,
): Promise<void> {
  return writeCells(block, verb, (line, field, row) => {
    const text = textAt(line, block.fields.indexOf(field));
    const where = `Row ${rowNumber(block.table, row, block.top + line)}`;
    return text === undefined ? undefined : readCell(field, text, where, verb);
  });
}

async function writeCells(
  { table, rows, fields }: Block,
  verb: string,
  valueAt: (line: number, field: Field, row: Row) => Cell | undefined,
): Promise<void> {
  const locked = fields.map((field) => whyLocked(table, field)).find(Boolean);
  if (locked) throw new TagwellError('read-only', locked, `Nothing was ${verb}.`);
  const edits = rows.flatMap((row, line) =>
    fields.flatMap((field): CellEdit[] => {
      const value = valueAt(line, field, row);
      if (value === undefined || row.key === null) return [];
      return [{ row: row.key, field: field.name, expected: cellIn(table, row, field), value }];
    }),
  );
  await saveCells(table, edits);
}

function readCell(field: Field, text: string | null, where: string, verb: string): Cell {
  try {
    const cell = text === null ? null : parseCell(field.type, text, { zone: displayZone() });
    checkFits(field, cell);
    return cell;
  } catch (error) {
    if (!(error instanceof TagwellError)) throw error;
    const message = error.message.startsWith(field.name) ? error.message : `${field.name}: ${error.message}`;
    throw new TagwellError(error.kind, `${where}, ${message}`, `Nothing was ${verb}. ${error.remedy}`, {
      cause: error,
    });
  }
}
