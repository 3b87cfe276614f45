import { userInfo } from 'node:os';
import type { HistoryEntry } from '../../shared/corrections';
import type { TableRef } from '../../shared/tables';
import { noteDismissedCells } from '../corrections/record';
import { noteDismissedLines } from '../corrections/rows';
import type { Transaction } from '../postgres/database';
import { join, sql } from '../postgres/sql';
import { countProblemsOfEntry } from '../problems/changes';
import { openForWriting } from '../tables/register';
import { Change } from './change';
import { entrySql, forgetEntries, LEDGERS } from './entries';

function systemUser(): string | null {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no name.
    return null;
  }
}

/** What the history says of a change. */
export interface Outcome {
  description: string;
  rowCount: number;
  /** What the user meant to do, where that was an operation. */
  operation?: object;
}

/**
 * Locks the table, makes all that `work` does through the change one entry of its history, and discards the entries
 * that were undone. Returns the entry, or null if nothing changed, which leaves the history as it was.
 */
export async function recordChange(
  tx: Transaction,
  ref: TableRef,
  work: (change: Change) => Promise<Outcome>,
): Promise<HistoryEntry | null> {
  const table = await openForWriting(tx, ref);
  const { id, user } = await tx.one<{ id: number; user: string }>(sql`
    insert into tagwell.history (table_id, user_name, description, row_count)
    values (${table.id}, coalesce(${systemUser()}, current_user::text), '', 0) returning id, user_name as "user"`);
  const change = new Change(tx, id, table, user);
  const { description, rowCount, operation } = await work(change);
  if (!change.isFromFile && (await countProblemsOfEntry(change, 'closed')) > 0) {
    await noteDismissedCells(change);
    await noteDismissedLines(change);
  }
  const didSomething = [sql`${change.steps.length > 0}`, ...LEDGERS.map((ledger) => ledger.isTouchedSql(id))];
  const [entry] = await tx.rows<HistoryEntry>(sql`
    update tagwell.history
    set description = ${description}, row_count = ${rowCount}, steps = ${JSON.stringify(change.steps)},
      operation = ${operation ? JSON.stringify(operation) : null}
    where id = ${id} and (${join(didSomething, ' or ')})
    returning ${entrySql}`);
  await forgetEntries(tx, table.id, entry ? sql`undone` : sql`id = ${id}`);
  return entry ?? null;
}
