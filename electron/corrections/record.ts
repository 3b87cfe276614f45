import type { Field } from '../../shared/tables';
import { join, type Sql, sql, trusted } from '../postgres/sql';
import { fieldHasProblemsSql, isStillUnknownSql, problemCellsSql, problemOfCellSql } from '../problems/cells';
import { problemsOfEntrySql } from '../problems/changes';
import { withRowsNear } from '../tables/distributed';
import { aliasedSql, columnSql, hasRowKeySql } from '../tables/fragments';
import { type Ledger, ledger, type Recording } from '../tables/ledger';

export const correctionLedger: Ledger = ledger(sql`tagwell.corrections`);

/** An entry that a user is making. */
export interface Correcting extends Recording {
  user: string;
}

/** A problem `p` in the form in which a correction keeps it. */
export const misfitSql: Sql = sql`jsonb_build_object('original', p.original, 'reason', p.reason, 'file', p.file, 'line', p.line)`;

/**
 * Later files come with a rule's new names for tags, so a corrected list is compared with an original that has them too.
 * Otherwise a renamed tag would pass for the user's own, and stay when a file drops it.
 */
const ruledOriginalSql = sql`case when earlier.original_type = 'text[]' then (
    select case when original && renamed then (array(select unnest(original) except select unnest(renamed)) || new_names)::text
      else earlier.ruled_original end
    from (select coalesce(earlier.ruled_original, earlier.original)::text[],
      array(select unnest(cells.old_value::text[]) except select unnest(cells.new_value::text[])),
      array(select unnest(cells.new_value::text[]) except select unnest(cells.old_value::text[]))) lists (original, renamed, new_names))
  end`;

/**
 * Common table expressions that make corrections of the `cells` of a field: `row_key`, `old_value` and `new_value`.
 * A cell keeps its first original however often it is corrected. One that is given the file's value again, its
 * original or that of its conflict, is a correction no more.
 */
export function correctingSql({ table, entry, user }: Correcting, field: Field, byRule: boolean): Sql {
  const ofField = sql`tagwell.corrections c where c.table_id = ${table.id} and c.is_open and c.field_id = ${field.id}`;
  return sql`
    corrected as (
      select cells.row_key, cells.new_value, earlier.place, earlier.conflict,
        ${byRule && field.type === 'text[]' ? ruledOriginalSql : sql`earlier.ruled_original`} as ruled_original,
        case when earlier.place is null then cells.old_value else earlier.original end as original,
        coalesce(earlier.original_type, ${field.type}) as original_type,
        case when earlier.place is null then problem.misfit else earlier.misfit end as misfit,
        ${byRule}::boolean and coalesce(earlier.by_rule or earlier.is_dismissal, true) as by_rule
      from cells
        left join lateral (
          select c.ctid as place, c.* from ${ofField} and c.row_key = cells.row_key and exists (select from ${ofField})
          offset 0) earlier on true
        left join lateral (
          select ${misfitSql} as misfit from (${problemOfCellSql(table, field, sql`cells.row_key`)}) p
          where cells.old_value is null and ${fieldHasProblemsSql(table, field)} offset 0) problem on true
      where cells.old_value is distinct from cells.new_value),
    superseded as (
      update tagwell.corrections set is_open = false, closed_by = ${entry}
      where ctid = any (array(select place from corrected where place is not null))),
    noted as (
      insert into tagwell.corrections
        (table_id, row_key, field_id, original, original_type, misfit, is_dismissal, by_rule, conflict, ruled_original, user_name, opened_by)
      select ${table.id}, row_key, ${field.id}, original, original_type, misfit,
        new_value is null and misfit is not null and conflict is null, by_rule, conflict, ruled_original, ${user}, ${entry}
      from corrected
      where case when conflict is null then misfit is not null or new_value is distinct from original
        else conflict ->> 'misfit' is not null or new_value is distinct from conflict ->> 'value' end)`;
}

/** Makes corrections of the values that the user gave to new rows, in case a later file has a record for one of them. */
export async function noteTypedCells({ tx, table, entry, user }: Correcting, keys: Sql): Promise<void> {
  const fields = table.fields.filter(({ isKey, generated, defaultSql }) => !isKey && !generated && defaultSql === null);
  await tx.run(sql`
    insert into tagwell.corrections (table_id, row_key, field_id, original_type, user_name, opened_by)
    select ${table.id}, added.row_key, cell.id, cell.type, ${user}, ${entry}
    from (${keys}) added join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`added.row_key`)},
      unnest(${fields.map(({ id }) => id)}::integer[], ${fields.map(({ type }) => type)}::text[],
        array[${join(fields.map((field) => sql`${columnSql(field)} is not null`))}]::boolean[]) as cell (id, type, is_known)
    where cell.is_known`);
}

/** Remembers the cells whose problems the entry closed and left unknown, so that the same misfit opens no second one. */
export async function noteDismissedCells({ tx, table, entry, user }: Correcting): Promise<void> {
  if (table.fields.length === 0) return;
  const ofCell = sql`row_key = p.row_key and field_id = p.field_id offset 0`;
  const closed = problemsOfEntrySql(table, entry, 'closed');
  await withRowsNear({ tx, table }, sql`select row_key from ${closed}`, (rows) =>
    tx.run(sql`
    insert into tagwell.corrections (table_id, row_key, field_id, original_type, misfit, is_dismissal, user_name, opened_by)
    select distinct on (p.row_key, p.field_id) ${table.id}::integer, p.row_key, p.field_id, 'other', ${misfitSql}, true,
      ${user}::text, ${entry}::bigint
    from ${closed} and p.row_key is not null
      and exists (select from ${rows}
        where ${hasRowKeySql(table, sql`p.row_key`)} and ${isStillUnknownSql(table.fields)} offset 0)
      and not exists (select from tagwell.corrections where table_id = ${table.id} and is_open and ${ofCell})
      and not exists (select from (${problemCellsSql(table)}) reopened where ${ofCell})
    order by p.row_key, p.field_id, p.id desc`),
  );
}

/** Ends the table's corrections `c` that meet the condition. Returns how many there were, not counting dismissals. */
export async function endCorrections({ tx, table, entry }: Recording, condition: Sql): Promise<number> {
  const { count } = await tx.one<{ count: number }>(sql`
    with ended as (
      update tagwell.corrections c set is_open = false, closed_by = ${entry}
      where c.table_id = ${table.id} and c.is_open and (${condition}) returning is_dismissal)
    select count(*) from ended where not is_dismissal`);
  return count;
}

/**
 * Ends the corrections that `decisions` selects by their `place`. Those for which it says `stays` go on, with its
 * `original`, `misfit` and `conflict`, and with the field's present `type`.
 */
export async function reviseCorrections({ tx, entry }: Recording, decisions: Sql): Promise<void> {
  await tx.run(sql`
    with decided as materialized (${decisions}),
      ended as (
        update tagwell.corrections set is_open = false, closed_by = ${entry} where ctid = any (array(select place from decided)))
    insert into tagwell.corrections
      (table_id, row_key, field_id, original, original_type, misfit, by_rule, conflict, at, user_name, opened_by, ruled_original)
    select c.table_id, c.row_key, c.field_id, d.original, d.type, d.misfit, c.by_rule, d.conflict, c.at, c.user_name, ${entry},
      case when d.original = c.original then c.ruled_original end
    from decided d, lateral (select * from tagwell.corrections where ctid = d.place offset 0) c where d.stays`);
}

/** The corrections of the table `here`, as a query, and as a target of COPY in the database of the copy. */
export function correctionsTransfer(here: Sql, { table, entry }: Recording): { rows: Sql; into: Sql } {
  const facts = sql`row_key, field_id, original, original_type, ruled_original, misfit, is_dismissal, by_rule, conflict, at, user_name`;
  return {
    rows: sql`select ${trusted(`${table.id}, ${entry}`)}, ${facts} from tagwell.corrections where table_id = ${here} and is_open`,
    into: sql`tagwell.corrections (table_id, opened_by, ${facts})`,
  };
}
