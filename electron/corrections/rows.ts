import type { Table } from '../../shared/tables';
import { type Sql, sql, trusted } from '../postgres/sql';
import { problemsOfEntrySql } from '../problems/changes';
import { type Ledger, ledger, type Recording } from '../tables/ledger';
import { endCorrections } from './record';

export const rowCorrectionLedger: Ledger = ledger(sql`tagwell.row_corrections`);

type Kind = 'added' | 'deleted' | 'dismissed';

/**
 * Selects what users did to the table's rows, each with its `place`. An added row has its `row_key`. A deleted one also
 * has its last `cells` and the `originals` of those that were corrected, by field id. A dismissed problem has its `misfit`.
 */
export function rowCorrectionsSql(table: Table, kind: Kind): Sql {
  return sql`
    select ctid as place, row_key, cells, originals, misfit from tagwell.row_corrections
    where table_id = ${table.id} and is_open and kind = ${kind}`;
}

/** Ends the table's corrections of rows `c` that meet the condition. Returns how many were about added or deleted rows. */
export async function endRowCorrections({ tx, table, entry }: Recording, condition: Sql): Promise<number> {
  const { count } = await tx.one<{ count: number }>(sql`
    with ended as (
      update tagwell.row_corrections c set is_open = false, closed_by = ${entry}
      where c.table_id = ${table.id} and c.is_open and (${condition}) returning kind)
    select count(*) from ended where kind <> 'dismissed'`);
  return count;
}

/** `keys` selects the `row_key` of rows that no file is expected to have. */
export async function noteAddedRows({ tx, table, entry }: Recording, keys: Sql): Promise<void> {
  await tx.run(sql`
    insert into tagwell.row_corrections (table_id, kind, row_key, opened_by)
    select ${table.id}, 'added', row_key, ${entry} from (${keys}) added`);
}

/** Remembers rows that the user deleted, unless the user had added them. `rows` selects their `row_key` and `cells`. */
export async function noteDeletedRows({ tx, table, entry }: Recording, rows: Sql): Promise<void> {
  await tx.run(sql`
    insert into tagwell.row_corrections (table_id, kind, row_key, cells, originals, opened_by)
    select ${table.id}, 'deleted', gone.row_key, gone.cells, (
        select coalesce(jsonb_object_agg(field_id, original), '{}') from tagwell.corrections
        where table_id = ${table.id} and is_open and row_key = gone.row_key), ${entry}
    from (${rows}) gone
    where not exists (select from (${rowCorrectionsSql(table, 'added')}) added where added.row_key = gone.row_key offset 0)`);
}

/** Ends what was noted about rows that have just been removed, and returns how many corrections went with them. */
export async function endCorrectionsOfRows(recording: Recording, keys: Sql): Promise<number> {
  // `offset 0` holds the planner to one look-up a row, and the first condition spares even that.
  const isRemoved = (ledgerName: Sql): Sql => {
    const open = sql`${ledgerName} where table_id = ${recording.table.id} and is_open`;
    return sql`c.ctid = any (array(
      select found.ctid from (${keys}) gone, lateral (select ctid from ${open} and row_key = gone.row_key offset 0) found
      where exists (select from ${open})))`;
  };
  const cells = await endCorrections(recording, isRemoved(sql`tagwell.corrections`));
  return (
    cells + (await endRowCorrections(recording, sql`kind <> 'deleted' and ${isRemoved(sql`tagwell.row_corrections`)}`))
  );
}

/** Remembers the problems that the entry closed and that belong to no cell: broken lines, and keys with no column. */
export async function noteDismissedLines({ tx, table, entry }: Recording): Promise<void> {
  await tx.run(sql`
    insert into tagwell.row_corrections (table_id, kind, row_key, misfit, opened_by)
    select ${table.id}, 'dismissed', p.row_key, p.original, ${entry}
    from ${problemsOfEntrySql(table, entry, 'closed')} and (p.row_key is null or p.field_id is null)`);
}

/** What was noted about the rows of the table `here`, as a query, and as a target of COPY in the database of the copy. */
export function rowCorrectionsTransfer(here: Sql, { table, entry }: Recording): { rows: Sql; into: Sql } {
  const facts = sql`kind, row_key, cells, originals, misfit`;
  return {
    rows: sql`select ${trusted(`${table.id}, ${entry}`)}, ${facts} from tagwell.row_corrections where table_id = ${here} and is_open`,
    into: sql`tagwell.row_corrections (table_id, opened_by, ${facts})`,
  };
}
