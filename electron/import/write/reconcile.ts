import type { Field } from '../../../shared/tables';
import { ORIGINALS } from '../../corrections/originals';
import { misfitSql, reviseCorrections } from '../../corrections/record';
import { rowCorrectionsSql } from '../../corrections/rows';
import { storedTextSql } from '../../history/steps';
import { type Sql, sql, trusted } from '../../postgres/sql';
import { problemCellsSql } from '../../problems/cells';
import { columnSql, fieldIdSql, hasRowKeySql } from '../../tables/fragments';
import { comparedSql } from './compared';
import type { Loading } from './loading';
import { MATCHES, Mark, PROBLEMS, RULED, STAGE, type StagedColumn } from './stage';

/**
 * What becomes of each corrected cell that a record names, as `d`: its record `n`, its correction's `place`, the user's
 * value `mine`, the file's `incoming` with its `misfit`, the two lists `merged`, and the `outcome`:
 *
 * - `agreed`: the file has the user's value, so that is no longer a correction.
 * - `kept`: the file says the original again.
 * - `dismissed`: it has the same misfit again, which the user chose to leave unknown.
 * - `tags`: its additions and removals are made to the user's list.
 * - `conflict`: it has a third value.
 * - `followed`: its value takes the place of one that was only a rule's, or of a dismissed misfit.
 * - `overwritten`: a merge lets it win.
 */
const DECISIONS: Sql = sql`pg_temp.tagwell_decisions as d`;

/** The decisions whose records are still to be written. */
export const standingDecisionsSql: Sql = sql`${DECISIONS} where exists (select from ${MATCHES} m where m.n = d.n)`;

/** Holds for the decisions `d` by which a correction stays against the file. */
export const isKeptSql: Sql = sql`(d.outcome = 'kept' or d.outcome = 'tags' and d.merged <> d.incoming)`;

/** `5` and `5.0` are one value, so a file that only spells a number anew has not changed it. */
function isSameSql({ type }: Field, a: Sql, b: Sql): Sql {
  return type === 'numeric'
    ? sql`(${a})::numeric is not distinct from (${b})::numeric`
    : sql`${a} is not distinct from ${b}`;
}

/** Whether the record says what one of the correction's sides does, in the file or at any point between the rules. */
function saysSql(field: Field, side: 'original' | 'file'): Sql {
  const [value, misfit, fits] = [trusted(`o.${side}`), trusted(`o.${side}_misfit`), trusted(`o.${side}_fits`)];
  return sql`case when c.misfit is not null then c.misfit ->> 'original' = ${misfit} ->> 'original'
    else ${fits} and (${isSameSql(field, sql`c.incoming`, value)} or exists (
      select from ${RULED} r where r.n = c.n and r.field = ${field.name} and ${isSameSql(field, sql`r.before`, value)} offset 0)) end`;
}

/** The user's list without what the file dropped, and with what it added. */
const mergedTagsSql = sql`(select (
    array(select tag from unnest(mine) tag where array_position(original, tag) is null or array_position(incoming, tag) is not null)
    || array(select tag from unnest(incoming) tag where array_position(original, tag) is null and array_position(mine, tag) is null)
  )::text from (select c.mine::text[], c.incoming::text[], coalesce(o.ruled_original, o.original)::text[]) lists (mine, incoming, original))`;

function outcomeSql(field: Field, isUpdate: boolean): Sql {
  const agrees = sql`c.misfit is null and ${isSameSql(field, sql`c.incoming`, sql`c.mine`)}`;
  if (!isUpdate)
    return sql`case when ${agrees} then 'agreed' when o.is_dismissal then 'followed' else 'overwritten' end`;
  const areLists = field.type === 'text[]' ? sql`c.mine is not null and c.incoming is not null` : sql`false`;
  return sql`case when ${agrees} then 'agreed'
    when ${saysSql(field, 'original')} then case when o.is_dismissal then 'dismissed' else 'kept' end
    when o.is_dismissal or o.by_rule then 'followed'
    when ${areLists} then 'tags'
    else 'conflict' end`;
}

async function decide(loading: Loading, column: StagedColumn): Promise<void> {
  const { tx, change, plan } = loading;
  const { table } = change;
  const { field, value, named } = column;
  await tx.run(sql`
    insert into pg_temp.tagwell_decisions
    select c.n, o.row_key, o.field_id, o.place, c.mine, c.incoming, c.misfit,
      ${field.type === 'text[]' ? mergedTagsSql : sql`null`}, ${outcomeSql(field, plan.mode === 'update')},
      o.has_conflict, o.has_conflict and (${saysSql(field, 'file')}) is true,
      o.original, case when not o.original_fits then o.original_misfit end, ${field.type}
    from (select * from ${ORIGINALS} where o.field_id = ${field.id} offset 0) o
      join ${MATCHES} m on m.row_key = o.row_key join ${STAGE} on s.n = m.n
      join ${comparedSql(loading)} on ${hasRowKeySql(table, sql`o.row_key`)}
      left join ${PROBLEMS} p on p.n = s.n and p.field = ${field.name},
      lateral (select s.n, ${storedTextSql(columnSql(field))} as mine, ${storedTextSql(value)} as incoming,
        case when p.n is not null then ${misfitSql} end as misfit) c
    where ${named}`);
}

/** Makes the records that `numbers` selects say nothing about a field, so its cells and their problems stay as they are. */
async function withhold({ tx }: Loading, { field, marked }: StagedColumn, numbers: Sql): Promise<void> {
  await tx.run(sql`
    with withheld as (update ${STAGE} set named = ${marked(Mark.missing)} where s.n in (${numbers}) returning s.n)
    delete from ${PROBLEMS} where field = ${field.name} and n in (select n from withheld)`);
}

/**
 * Compares the corrected cells with their records, and changes the stage so that writing it keeps what must stay.
 * Corrections are sparse, so only they are compared three ways. `corrected` are the fields that have any.
 */
export async function reconcile(
  loading: Loading,
  columns: readonly StagedColumn[],
  corrected: readonly Field[],
): Promise<void> {
  const { tx } = loading;
  await tx.run(sql`
    create table pg_temp.tagwell_decisions (n bigint, row_key text, field_id integer, place tid, mine text, incoming text,
      misfit jsonb, merged text, outcome text, had_conflict boolean, is_same_conflict boolean,
      original text, original_misfit jsonb, type text)`);
  const compared = columns.filter(({ field }) => corrected.includes(field));
  for (const column of compared) await decide(loading, column);
  await tx.run(sql`analyze pg_temp.tagwell_decisions`);
  for (const column of compared) {
    const ofField = sql`d.field_id = ${column.field.id}`;
    await withhold(
      loading,
      column,
      sql`select n from ${DECISIONS} where ${ofField} and outcome in ('kept', 'dismissed', 'conflict')`,
    );
    if (column.type !== 'text[]') continue;
    await tx.run(sql`
      update ${STAGE} set ${column.name} = d.merged::text[] from ${DECISIONS} where d.n = s.n and ${ofField} and outcome = 'tags'`);
  }
}

/** A rule makes a field from the file's values. Where the user corrected one of those, the row's own result stays. */
export async function withholdMadeFromCorrected(
  loading: Loading,
  columns: readonly StagedColumn[],
  madeFrom: ReadonlyMap<string, string[]>,
): Promise<void> {
  for (const column of columns.filter(({ field }) => madeFrom.has(field.name))) {
    const ids = loading.change.table.fields
      .filter(({ name }) => madeFrom.get(column.field.name)?.includes(name))
      .map(({ id }) => id);
    await withhold(
      loading,
      column,
      sql`select m.n from ${ORIGINALS} join ${MATCHES} m using (row_key)
        where o.field_id = any (${ids}::integer[]) and not o.by_rule and not o.is_dismissal`,
    );
  }
}

/** A misfit that is an open problem already leaves its cell and that problem as they are. */
export async function withholdKnownMisfits(loading: Loading, columns: readonly StagedColumn[]): Promise<void> {
  const { tx, change } = loading;
  const { table } = change;
  const withMisfits = await tx.rows<{ field: string }>(sql`select distinct field from ${PROBLEMS}`);
  for (const column of columns.filter(({ field }) => withMisfits.some((each) => each.field === field.name))) {
    const { field } = column;
    await withhold(
      loading,
      column,
      sql`select p.n from ${PROBLEMS} p join ${MATCHES} m on m.n = p.n
        join ${comparedSql(loading)} on ${hasRowKeySql(table, sql`m.row_key`)}
        where p.field = ${field.name} and ${columnSql(field)} is null and exists (select from (${problemCellsSql(table)}) known
          where known.row_key = m.row_key and known.field_id = ${field.id} and known.original = p.original offset 0)`,
    );
  }
}

/** Drops the problems of no cell that the table has had before, open or dismissed: broken lines, and keys with no column. */
export async function dropKnownLines({ tx, change }: Loading): Promise<void> {
  const { table } = change;
  const isWritten = sql`${fieldIdSql(table, sql`p.field`)} in (select unnest(${table.fields.flatMap(({ id, generated }) => (generated ? [] : [id]))}::integer[]))`;
  await tx.run(sql`
    delete from ${PROBLEMS} where found in (
      select unnest(found) from (
        select coalesce(m.row_key, '') as row_key, p.original, array_agg(p.found) as found
        from ${PROBLEMS} p left join ${MATCHES} m on m.n = p.n and p.field is not null
        where (${isWritten}) is not true and (p.field is null or m.n is not null) group by 1, 2) staged
      where (row_key, original) in (
        select coalesce(row_key, ''), original from (${problemCellsSql(table)}) open
        union select coalesce(row_key, ''), misfit from (${rowCorrectionsSql(table, 'dismissed')}) dismissed))`);
}

/** Ends and renews the corrections as was decided. One that stays as it was is not touched. */
export async function storeDecisions({ change }: Loading): Promise<void> {
  await reviseCorrections(
    change,
    sql`select place, type, outcome = 'conflict' or ${isKeptSql} as stays,
        case outcome when 'tags' then incoming else original end as original,
        case when outcome <> 'tags' then original_misfit end as misfit,
        case outcome when 'conflict' then jsonb_build_object('value', incoming, 'type', type, 'misfit', misfit) end as conflict
      from ${standingDecisionsSql}
        and case outcome when 'kept' then had_conflict when 'dismissed' then false when 'conflict' then not is_same_conflict else true end`,
  );
}
