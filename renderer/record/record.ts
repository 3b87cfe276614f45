import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { CellEdit } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Row } from '../../shared/rows';
import type { Field, Table } from '../../shared/tables';
import { cellOf, type Draft, draftOf } from '../cells/draft';
import { displayZone } from '../session/preferences';
import { cellIn } from '../session/rows';
import { useTables } from '../session/tables';
import { saveCells } from '../session/writes';
import { describeFailure } from '../ui';
import { isEqual } from '../ui/equal';

export interface ShownRecord {
  table: Table;
  row: Row;
  index: number;
}

/** A record with changes that are not saved. The form stays on it wherever the cursor goes. */
interface Unsaved extends ShownRecord {
  drafts: ReadonlyMap<string, Draft>;
  errors: ReadonlyMap<string, string>;
}

/** By the table's label, so that a look at another table loses nothing. */
export const useUnsaved: UseBoundStore<StoreApi<{ records: ReadonlyMap<string, Unsaved> }>> = create<{
  records: ReadonlyMap<string, Unsaved>;
}>(() => ({ records: new Map() }));

function without<Value>(map: ReadonlyMap<string, Value> | undefined, key: string): Map<string, Value> {
  const rest = new Map(map);
  rest.delete(key);
  return rest;
}

function keep(record: Unsaved): void {
  useUnsaved.setState(({ records }) => ({ records: new Map(records).set(record.table.label, record) }));
}

export function discardChanges(table: Table): void {
  useUnsaved.setState(({ records }) => ({ records: without(records, table.label) }));
}

export function changeField({ table, row, index }: ShownRecord, field: Field, draft: Draft): void {
  const before = useUnsaved.getState().records.get(table.label);
  const drafts = without(before?.drafts, field.name);
  if (!isEqual(draft, draftOf(field.type, cellIn(table, row, field), displayZone()))) drafts.set(field.name, draft);
  if (drafts.size === 0) discardChanges(table);
  else keep({ table, row, index, drafts, errors: without(before?.errors, field.name) });
}

/** Writes all changed fields as one step, or marks those that are wrong and writes none. */
export async function saveChanges(record: Unsaved): Promise<void> {
  const { table, row, drafts } = record;
  const edits: CellEdit[] = [];
  const errors = new Map<string, string>();
  for (const field of table.fields) {
    const draft = drafts.get(field.name);
    if (!draft) continue;
    try {
      const value = cellOf(field, draft, displayZone());
      edits.push({ row: row.key ?? '', field: field.name, expected: cellIn(table, row, field), value });
    } catch (error) {
      if (!(error instanceof TagwellError)) throw error;
      errors.set(field.name, describeFailure(error));
    }
  }
  if (errors.size > 0) return keep({ ...record, errors });
  await saveCells(table, edits);
  // What was typed while the write was under way is still unsaved.
  const now = useUnsaved.getState().records.get(table.label);
  const later = new Map([...(now?.drafts ?? [])].filter(([name, draft]) => draft !== drafts.get(name)));
  if (now && later.size > 0) keep({ ...now, drafts: later });
  else discardChanges(table);
}

// Another database may have a table of the same name.
useTables.subscribe(({ ready }, before) => before.ready && !ready && useUnsaved.setState({ records: new Map() }));
