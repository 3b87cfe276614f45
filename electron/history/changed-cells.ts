import { type ChangedCell, TagwellError } from '../../shared/errors';
import type { Cell, Field } from '../../shared/tables';
import { quoted, shorten } from '../../shared/wording';
import type { Transaction } from '../postgres/database';
import type { Replay } from './steps';

/** As many as a failure carries. */
export const MOST_CONFLICTS = 20;

/** A row that is gone, or is there when it should not be. Such a conflict names no field. */
export function rowConflict(row: string, found: 'no row' | 'a row'): ChangedCell {
  return { row, field: '', expected: found === 'no row' ? 'a row' : 'no row', found };
}

function shown(cell: Cell): string {
  if (cell === null) return 'unknown';
  return Array.isArray(cell) ? shorten(JSON.stringify(cell)) : quoted(cell);
}

function sentence({ row, field, expected, found }: ChangedCell): string {
  const name = shorten(row);
  if (field !== '') return `${field} in row ${name} has changed: it was ${shown(expected)} and is now ${shown(found)}.`;
  return `Row ${name} has changed: ${found === 'no row' ? 'it was deleted' : 'another row has its key now'}.`;
}

/** The failure of an edit, an undo or a redo that would overwrite what someone else wrote. */
export function changedSince(conflicts: readonly ChangedCell[]): TagwellError {
  const others = conflicts.length > 1 ? ' Others have changed too.' : '';
  return new TagwellError(
    'changed',
    conflicts.slice(0, 1).map(sentence).join('') + others,
    'Nothing was overwritten. Look at what is there now before you go ahead.',
    { conflicts: conflicts.slice(0, MOST_CONFLICTS) },
  );
}

/** The failure of an undo or a redo after which the table would not hold the recorded values. */
export function changedByTable(conflicts: readonly ChangedCell[]): TagwellError {
  const [first] = conflicts;
  const example = first ? ` ${first.field} would be ${shown(first.found)}, not ${shown(first.expected)}.` : '';
  return new TagwellError(
    'changed',
    `A value is changed by a trigger or a type of the table as it is put back.${example}`,
    'Nothing was written. Go ahead only if that value will do.',
    { conflicts: [...conflicts] },
  );
}

/**
 * The field that a step is about, under whatever name it has now. If another program has removed it, this stops the
 * replay, or with the user's consent gives undefined, so that the step is passed over and keeps its values.
 */
export function fieldOfStep(
  { table, overwrite }: Replay,
  id: number | null | undefined,
  name: string,
): Field | undefined {
  const field = table.fields.find((each) => each.id === id);
  if (field || overwrite) return field;
  throw new TagwellError(
    'changed',
    `Another program has removed the field ${name}, which this change is about.`,
    'Nothing was changed. If you go ahead, that part of the change is passed over.',
    { conflicts: [] },
  );
}

export function heldBack(): TagwellError {
  return new TagwellError(
    'refused',
    'A trigger or a policy of the table holds back some of these rows.',
    "Nothing was changed. Ask the table's owner which changes it allows.",
  );
}

class Incomplete extends Error {}

/** Runs a write that says whether it reached every row. If it did not, it is taken back and `explain` finds out why. */
export async function allOrNone(
  tx: Transaction,
  write: () => Promise<boolean>,
  explain: () => Promise<ChangedCell[]>,
): Promise<void> {
  try {
    await tx.attempt(async () => {
      if (!(await write())) throw new Incomplete();
    });
  } catch (error) {
    if (!(error instanceof Incomplete)) throw error;
    const conflicts = await explain();
    throw conflicts.length > 0 ? changedSince(conflicts) : heldBack();
  }
}
