import type { HistoryEntry, Problem } from '../../../shared/corrections';
import { TagwellError } from '../../../shared/errors';
import type { Cell, Table, TableRef } from '../../../shared/tables';
import { plural, shorten } from '../../../shared/wording';
import { changedSince, rowConflict } from '../../history/changed-cells';
import { recordChange } from '../../history/record-change';
import type { Transaction } from '../../postgres/database';
import { type Sql, sql } from '../../postgres/sql';
import { lookUpProblem, ofFieldSql, openProblemsSql } from '../../problems/open';
import { rowLockSql } from '../../tables/distributed';
import { findField } from '../../tables/find';
import { aliasedSql, cellSql, cellTextSql, hasRowKeySql } from '../../tables/fragments';
import { checkedCell, valueWording } from '../planning/values';

type Found = Pick<Problem, 'id' | 'row' | 'field' | 'original'> & { isOpen: boolean };

function settled(): TagwellError {
  return new TagwellError('changed', 'This problem has changed: it is no longer open.', 'Look at the row again.');
}

async function findProblem(tx: Transaction, table: Table, id: number): Promise<Found> {
  const problem = await lookUpProblem(tx, table, id);
  if (!problem) throw settled();
  return problem;
}

/** A condition on `p`: the problem itself, and with `same` those of its field that have the same original. */
function chosenSql({ id, field, original }: Found, same: boolean): Sql {
  return same ? sql`p.field is not distinct from ${field} and p.original = ${original}` : sql`p.id = ${id}`;
}

async function countOpen(tx: Transaction, table: Table, condition: Sql): Promise<number> {
  return (await tx.one<{ count: number }>(sql`select count(*) from ${openProblemsSql(table)} and ${condition}`)).count;
}

/** How many other open problems of the same field have the same original. */
export async function countSameOriginal(tx: Transaction, table: Table, id: number): Promise<number> {
  const problem = await findProblem(tx, table, id);
  return countOpen(tx, table, sql`${chosenSql(problem, true)} and p.id <> ${id}`);
}

/** Sets a problem's cell, and with `same` every cell of its field that has the same original. */
export function fixProblem(
  tx: Transaction,
  ref: TableRef,
  { problem: id, value, same }: { problem: number; value: Cell; same: boolean },
): Promise<HistoryEntry | null> {
  return recordChange(tx, ref, async (change) => {
    const { table } = change;
    const problem = await findProblem(tx, table, id);
    if (problem.row === null || problem.field === null) {
      throw new TagwellError('usage', 'This problem belongs to no cell.', 'Mend its text, or dismiss it.');
    }
    const field = findField(table, problem.field);
    const cell = await checkedCell(tx, field, value);
    const [row] = await tx.rows<{ found: Cell }>(sql`
      select ${cellSql(field)} as found from ${aliasedSql(table)} where ${hasRowKeySql(table, sql`${problem.row}`)}
      ${await rowLockSql(tx, table, sql`for no key update`)}`);
    if (!row) throw changedSince([rowConflict(problem.row, 'no row')]);
    if (row.found !== null) throw changedSince([{ row: problem.row, field: field.name, expected: null, ...row }]);
    if (!problem.isOpen) throw settled();

    const cells = sql`
      select distinct p.row_key, ${cellTextSql(cell)} as value
      from ${openProblemsSql(table)} and p.row_key is not null and ${chosenSql(problem, same)}`;
    const { rowCount } = await tx.one<{ rowCount: number }>(sql`select count(*) as "rowCount" from (${cells}) cells`);
    await change.setCells(field.name, cells);
    const rows = rowCount === 1 ? `row ${shorten(problem.row, 40)}` : plural(rowCount, 'row');
    const description = `Corrected ${field.name} from ${shorten(problem.original, 40)} to ${valueWording(field, cell)} in ${rows}`;
    return { description, rowCount };
  });
}

function dismiss(
  tx: Transaction,
  ref: TableRef,
  choose: (table: Table) => Promise<{ condition: Sql; field?: string | null }>,
): Promise<HistoryEntry | null> {
  return recordChange(tx, ref, async (change) => {
    const { condition, field } = await choose(change.table);
    const rowCount = await countOpen(tx, change.table, condition);
    if (rowCount > 0) await change.closeProblems(condition);
    return { description: `Dismissed ${plural(rowCount, 'problem')}${field ? ` in ${field}` : ''}`, rowCount };
  });
}

/** Closes a problem and leaves its cell unknown. */
export function dismissProblem(tx: Transaction, ref: TableRef, id: number, same = false): Promise<HistoryEntry | null> {
  return dismiss(tx, ref, async (table) => {
    const problem = await findProblem(tx, table, id);
    return { condition: chosenSql(problem, same), field: problem.field };
  });
}

/** Dismisses one field's problems, or with null those that have no row, or else all. */
export function dismissProblems(tx: Transaction, ref: TableRef, field?: string | null): Promise<HistoryEntry | null> {
  return dismiss(tx, ref, async () => ({ condition: ofFieldSql(field), field }));
}
