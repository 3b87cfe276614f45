import type { Problem } from '../../shared/corrections';
import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import { type Sql, sql, trusted } from '../postgres/sql';
import { fieldIdSql } from '../tables/fragments';
import { type Ledger, ledger, type Recording } from '../tables/ledger';
import { problemSql, problemsSql } from './open';

export const problemLedger: Ledger = ledger(sql`tagwell.problems`);

/** `problems` selects `row_key`, `field`, `original`, `reason`, `file` and `line`, in file order. */
export function openProblems({ tx, table, entry }: Recording, problems: Sql): Promise<number> {
  return tx.run(sql`
    insert into tagwell.problems (table_id, opened_by, field_id, row_key, field, original, reason, file, line)
    select ${table.id}, ${entry}, ${fieldIdSql(table, sql`field`)}, row_key, field, original, reason, file, line
    from (${problems}) opened`);
}

/** Closes the table's open problems `p` that meet the condition. */
export function closeProblems({ tx, table, entry }: Recording, condition: Sql): Promise<number> {
  return tx.run(sql`
    update tagwell.problems set is_open = false, closed_by = ${entry}
    where id = any (array(select p.id from (${problemsSql(table)} and is_open) p where ${condition}))`);
}

/**
 * The statement that closes the problems of `rows`, which have a `row_key`: in one field, or else in all. `offset 0`
 * holds the planner to one look-up a row. Statistics miss fresh problems, and it might compare all pairs.
 */
export function closingSql({ table, entry }: Recording, rows: Sql, fieldId?: number | null): Sql {
  const open = sql`tagwell.problems p where p.table_id = ${table.id} and p.is_open
    and ${fieldId === undefined ? sql`true` : sql`p.field_id = ${fieldId}`}`;
  return sql`
    update tagwell.problems set is_open = false, closed_by = ${entry}
    where id = any (array(
      select found.id from ${rows} as r, lateral (select p.id from ${open} and p.row_key = r.row_key offset 0) found
      where exists (select from ${open})))`;
}

/** The problems that an entry opened or closed, as `p`, up to a `where` clause that can be continued. */
export function problemsOfEntrySql(table: Table, entry: number, which: 'opened' | 'closed'): Sql {
  return sql`(${problemsSql(table)} and ${which === 'opened' ? sql`opened_by` : sql`closed_by`} = ${entry} offset 0) p where true`;
}

export async function countProblemsOfEntry(
  { tx, table, entry }: { tx: Transaction; table: Table; entry: number },
  which: 'opened' | 'closed',
): Promise<number> {
  return (await tx.one<{ count: number }>(sql`select count(*) from ${problemsOfEntrySql(table, entry, which)}`)).count;
}

/** The first problems `p` that an entry opened or closed, of those that meet a condition. */
export function listProblemsOfEntry(
  { tx, table, entry }: { tx: Transaction; table: Table; entry: number },
  which: 'opened' | 'closed',
  { condition = sql`true`, limit = null }: { condition?: Sql; limit?: number | null },
): Promise<Problem[]> {
  return tx.rows(sql`
    select ${problemSql} from ${problemsOfEntrySql(table, entry, which)} and ${condition} order by p.id limit ${limit}`);
}

/** Says that the problems which the entry opened arose at this line of this file. */
export async function placeProblems(
  { tx, entry }: Recording,
  { file, line }: Pick<Problem, 'file' | 'line'>,
): Promise<void> {
  await tx.run(sql`update tagwell.problems set file = ${file}, line = ${line} where opened_by = ${entry}`);
}

/** The open problems of the table `here`, as a query, and as a target of COPY in the database of the copy. */
export function problemsTransfer(here: Sql, { table, entry }: Recording): { rows: Sql; into: Sql } {
  const facts = sql`row_key, field_id, field, original, reason, file, line`;
  return {
    rows: sql`select ${trusted(`${table.id}, ${entry}`)}, ${facts} from tagwell.problems where table_id = ${here} and is_open order by id`,
    into: sql`tagwell.problems (table_id, opened_by, ${facts})`,
  };
}
