import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { CellEdit } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Row } from '../../shared/rows';
import type { Field, Table } from '../../shared/tables';
import { cellOf, type Draft, draftOf } from '../cells/draft';
import { displayZone } from '../session/preferences';
import { cellIn } from '../session/rows';
import { saveCellsLater } from '../session/save-cells';
import { describeFailure } from '../ui';
import { isEqual } from '../ui/equal';

export interface ShownRow {
  table: Table;
  row: Row;
  index: number;
}

/** What has been typed into the form of a row, by field. It holds the row as the user saw it. */
export interface RowDraft extends ShownRow {
  drafts: ReadonlyMap<string, Draft>;
  errors: ReadonlyMap<string, string>;
}

interface Drafts {
  /** The one in the form. */
  open: RowDraft | null;
  /** One that the user left though it has a wrong value. A dialog asks about it. */
  left: RowDraft | null;
}

export const useDrafts: UseBoundStore<StoreApi<Drafts>> = create<Drafts>(() => ({ open: null, left: null }));

function without<Value>(map: ReadonlyMap<string, Value>, key: string): Map<string, Value> {
  return new Map([...map].filter(([name]) => name !== key));
}

export function withField(before: RowDraft, field: Field, draft: Draft): RowDraft {
  const drafts = without(before.drafts, field.name);
  const stored = draftOf(field.type, cellIn(before.table, before.row, field), displayZone());
  if (!isEqual(draft, stored)) drafts.set(field.name, draft);
  return { ...before, drafts, errors: without(before.errors, field.name) };
}

export function changeField(shown: ShownRow, field: Field, draft: Draft): void {
  const changed = withField(
    useDrafts.getState().open ?? { ...shown, drafts: new Map(), errors: new Map() },
    field,
    draft,
  );
  useDrafts.setState({ open: changed.drafts.size > 0 ? changed : null });
}

/** The edits of the fields that are right, and what is wrong with the others. */
export function readDraft({ table, row, drafts }: RowDraft): { edits: CellEdit[]; errors: Map<string, string> } {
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
  return { edits, errors };
}

/** Writes all changed fields as one step. If any is wrong it writes none, and gives the draft back with its errors. */
export function trySaving(draft: RowDraft | null): RowDraft | null {
  if (!draft) return null;
  const { edits, errors } = readDraft(draft);
  if (errors.size > 0) return { ...draft, errors };
  saveCellsLater(draft.table, edits);
  return null;
}

export function saveForm(): void {
  useDrafts.setState({ open: trySaving(useDrafts.getState().open) });
}

/** Leaving the form saves it, as leaving a cell does. */
export function leaveForm(): void {
  const { open } = useDrafts.getState();
  if (open) useDrafts.setState({ open: null, left: trySaving(open) });
}

export function discardForm(): void {
  useDrafts.setState({ open: null });
}
