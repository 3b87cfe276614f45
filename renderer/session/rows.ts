import type { CellCorrection } from '../../shared/originals';
import type { CellProblem, Row } from '../../shared/rows';
import type { Cell, Field, Table } from '../../shared/tables';

export function cellIn(table: Table, row: Row, field: Field): Cell {
  return row.cells[table.fields.findIndex(({ name }) => name === field.name)] ?? null;
}

export function problemOf(row: Row, field: Field): CellProblem | undefined {
  // A field can be called `constructor`.
  return Object.hasOwn(row.problems, field.name) ? row.problems[field.name] : undefined;
}

export function correctionOf(row: Row, field: Field): CellCorrection | undefined {
  return Object.hasOwn(row.corrections, field.name) ? row.corrections[field.name] : undefined;
}

/** The number by which the user knows a row: its place in the imported files, or else in the results. */
export function rowNumber(table: Table, row: Row, index: number): string {
  return table.own && row.key !== null ? row.key : String(index + 1);
}

/** Why a field's cells cannot be edited, as a sentence, or null if they can. */
export function whyLocked(table: Table, field: Field): string | null {
  if (table.readOnlyReason) return table.readOnlyReason;
  if (field.isKey) return `${field.name} is part of the primary key, which tells the rows apart.`;
  return field.generated ? `The database fills in ${field.name} by itself.` : null;
}
