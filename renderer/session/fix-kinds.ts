import type { Field, Table } from '../../shared/tables';

export const FIX_KINDS = ['fill', 'fill-from', 'set', 'stand-in', 'replace', 'trim', 'retype'] as const;
export type BulkFixKind = (typeof FIX_KINDS)[number];

export const FIX_TITLES: Record<BulkFixKind, string> = {
  fill: 'Fill unknown cells',
  'fill-from': 'Fill from another field',
  set: 'Set to one value',
  'stand-in': 'Turn stand-ins into unknown',
  replace: 'Find and replace',
  trim: 'Trim spaces',
  retype: 'Change type',
};

/** Whether a kind of fix can work on a field, for the menus that offer it. */
export function suitsFix(kind: BulkFixKind, table: Table, field: Field): boolean {
  if (table.readOnlyReason !== null || field.isKey || field.generated) return false;
  if (kind === 'retype') return table.own;
  if (kind === 'fill-from') return field.nullable && table.fields.length > 1;
  if (kind === 'stand-in' || kind === 'fill') return field.nullable;
  return kind === 'set' || field.type === 'text' || field.type === 'text[]';
}

export function tagFields(table: Table): Field[] {
  return table.fields.filter((field) => field.type === 'text[]' && suitsFix('set', table, field));
}
