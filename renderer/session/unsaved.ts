import { useEffect } from 'react';
import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { CellEdit } from '../../shared/corrections';
import { type Failure, TagwellError } from '../../shared/errors';
import type { Row } from '../../shared/rows';
import { type Cell, isSameTable, type Table, type TableRef } from '../../shared/tables';
import { useConnections } from './connections';
import { refOf } from './tables';

/** Edits that the user has made, and that the rows from the database do not show yet. They are one step of the history. */
export interface UnsavedWrite {
  id: string;
  /** The connection's id. Another database may have a table of the same name. */
  database: string | undefined;
  table: TableRef;
  edits: CellEdit[];
  /** Why it was not written. It then stays until the user tries again or discards it. */
  failure: Failure | null;
}

interface UnsavedCell {
  value: Cell;
  failure: Failure | null;
}

const STORED_AS = 'unsaved-writes';
/** In characters, well within what the browser keeps. A write beyond it is a paste, which the user has elsewhere too. */
const ROOM = 1_000_000;
const CLOSED: Failure = {
  kind: 'cancelled',
  message: 'Tagwell was closed before it was saved.',
  remedy: '',
};

function restored(): UnsavedWrite[] {
  try {
    const writes: UnsavedWrite[] = JSON.parse(localStorage.getItem(STORED_AS) ?? '[]');
    return writes.map((write) => ({ ...write, failure: CLOSED }));
  } catch {
    return [];
  }
}

/** The oldest first. They are kept on this computer, so that closing the window loses none. */
export const useUnsaved: UseBoundStore<StoreApi<{ writes: UnsavedWrite[] }>> = create(() => ({ writes: restored() }));

/** What stands in the editors that are open. */
const drafts = new Set<UnsavedWrite>();

function store(): void {
  const texts: string[] = [];
  let room = ROOM;
  for (const write of [...useUnsaved.getState().writes, ...drafts]) {
    const text = JSON.stringify(write);
    if (text.length > room) continue;
    texts.push(text);
    room -= text.length;
  }
  localStorage.setItem(STORED_AS, `[${texts.join(',')}]`);
}

useUnsaved.subscribe(store);

/** Keeps what an editor would save if it were left now. If the window is closed instead, the next start offers it. */
export function useKeptDraft(table: TableRef | undefined, read: () => CellEdit[]): void {
  useEffect(() => {
    const edits = validEdits(read);
    if (!table || edits.length === 0) return undefined;
    const draft = newWrite(table, edits);
    drafts.add(draft);
    store();
    return () => {
      drafts.delete(draft);
      store();
    };
  });
}

function validEdits(read: () => CellEdit[]): CellEdit[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof TagwellError) return [];
    throw error;
  }
}

export function newWrite(table: TableRef, edits: CellEdit[]): UnsavedWrite {
  return { id: crypto.randomUUID(), database: currentDatabase(), table: refOf(table), edits, failure: null };
}

export function currentDatabase(): string | undefined {
  return useConnections.getState().state?.currentId;
}

export function isAbout(write: UnsavedWrite, table: TableRef): boolean {
  return write.database === currentDatabase() && isSameTable(write.table, table);
}

export function changeWrite(id: string, change: Partial<UnsavedWrite>): void {
  useUnsaved.setState(({ writes }) => ({
    writes: writes
      .map((write) => (write.id === id ? { ...write, ...change } : write))
      .filter(({ edits }) => edits.length > 0),
  }));
}

export function dropWrite(id: string): void {
  changeWrite(id, { edits: [] });
}

/** Every cell on screen asks for its row on every change, so the writes are indexed once, and each row made once. */
interface Overlay {
  writes: UnsavedWrite[];
  table: Table;
  cells: Map<string | null, Map<string, UnsavedCell>>;
  rows: WeakMap<Row, Row>;
}

let overlay: Overlay | undefined;

function overlayOf(table: Table): Overlay {
  const { writes } = useUnsaved.getState();
  if (overlay?.writes === writes && overlay.table === table) return overlay;
  const cells: Overlay['cells'] = new Map();
  for (const { edits, failure } of writes.filter((write) => isAbout(write, table))) {
    for (const { row, field, value } of edits)
      cells.set(row, (cells.get(row) ?? new Map()).set(field, { value, failure }));
  }
  overlay = { writes, table, cells, rows: new WeakMap() };
  return overlay;
}

/** Why the value that a cell shows is not in the database, if its write failed. */
export function failureOfCell(table: Table, row: Row, field: string): Failure | null {
  return overlayOf(table).cells.get(row.key)?.get(field)?.failure ?? null;
}

/** The row as it will be once the user's edits are written. */
export function withUnsaved(table: Table, row: Row): Row {
  const { cells, rows } = overlayOf(table);
  const unsaved = cells.get(row.key);
  if (!unsaved) return row;
  const edited = rows.get(row) ?? {
    ...row,
    cells: table.fields.map(({ name }, place) => (unsaved.get(name) ?? { value: row.cells[place] }).value ?? null),
    problems: Object.fromEntries(
      Object.entries(row.problems).filter(([name]) => (unsaved.get(name)?.value ?? null) === null),
    ),
  };
  rows.set(row, edited);
  return edited;
}
