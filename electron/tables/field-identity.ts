/** A column as Postgres's catalogue has it now, or as Tagwell last saw it. */
export interface SeenColumn {
  name: string;
  number: number;
  sqlType: string;
}

export function isAsNoted(column: SeenColumn, note: SeenColumn | undefined): boolean {
  return note?.name === column.name && note.number === column.number && note.sqlType === column.sqlType;
}

/** Pairs each column that has no note yet with the one note that stands at its place and has its type. */
function pairByPlace<Note extends SeenColumn>(
  notes: readonly Note[],
  columns: readonly SeenColumn[],
  found: Map<SeenColumn, Note>,
): void {
  const taken = new Set(found.values());
  /** The unpaired ones, by the last paired note before them. */
  const gaps = new Map<Note | undefined, { notes: Note[]; columns: SeenColumn[] }>();
  const gapAfter = (note: Note | undefined): { notes: Note[]; columns: SeenColumn[] } => {
    const gap = gaps.get(note) ?? { notes: [], columns: [] };
    gaps.set(note, gap);
    return gap;
  };
  let before: Note | undefined;
  for (const note of notes.toSorted((a, b) => a.number - b.number)) {
    if (taken.has(note)) before = note;
    else gapAfter(before).notes.push(note);
  }
  before = undefined;
  for (const column of columns) {
    if (found.has(column)) before = found.get(column);
    else gapAfter(before).columns.push(column);
  }
  for (const gap of gaps.values()) {
    if (gap.columns.length >= gap.notes.length) {
      for (const [index, note] of gap.notes.entries()) {
        const column = gap.columns[index];
        if (column?.sqlType === note.sqlType) found.set(column, note);
      }
      continue;
    }
    // Some were dropped, so a column is known only if no other of them had its type.
    for (const column of gap.columns) {
      const isLike = ({ sqlType }: SeenColumn): boolean => sqlType === column.sqlType;
      const [note, ...others] = gap.notes.filter(isLike);
      if (note && others.length === 0 && gap.columns.filter(isLike).length === 1) found.set(column, note);
    }
  }
}

/**
 * Tells which note belongs to which column. Postgres never gives a column's number twice, so in the database where the
 * notes were made the number decides. A dump renumbers the columns but keeps their order, so after a restore the name
 * decides, and for a column that was renamed unseen, its place.
 */
export function identifyColumns<Note extends SeenColumn>(
  notes: readonly Note[],
  columns: readonly SeenColumn[],
  isAtHome: boolean,
): Map<SeenColumn, Note> {
  const keyOf = ({ name, number }: SeenColumn): string | number => (isAtHome ? number : name);
  const byKey = new Map(notes.map((note) => [keyOf(note), note]));
  const found = new Map<SeenColumn, Note>();
  for (const column of columns) {
    const note = byKey.get(keyOf(column));
    if (note) found.set(column, note);
  }
  if (!isAtHome) pairByPlace(notes, columns, found);
  return found;
}
