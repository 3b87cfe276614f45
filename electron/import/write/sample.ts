import { type Field, type Table, titleField } from '../../../shared/tables';
import type { Difference, Rehearsal } from '../../../shared/updates';
import { ORIGINALS } from '../../corrections/originals';
import { fileValueSql } from '../../corrections/read';
import { join, type Sql, sql } from '../../postgres/sql';
import { withRowsNear } from '../../tables/distributed';
import { aliasedSql, columnSql, fieldNameSql, hasRowKeySql, rowKeySql, rowTitleSql } from '../../tables/fragments';
import { comparedSql } from './compared';
import { type Loading, MOST_LINES } from './loading';
import { DELETED, MISSING } from './match';
import { TOUCHED } from './merge';
import { isKeptSql, standingDecisionsSql } from './reconcile';
import { MATCHES, PROBLEMS, RULED, STAGE, type StagedColumn, stagedTable } from './stage';

const FIELDS_IN_SUMMARY = 5;
const NO_MISFIT = sql`null::jsonb`;

export function emptySample(): Rehearsal['sample'] {
  return { added: [], changed: [], kept: [], conflicts: [], missing: [], overwritten: [] };
}

/** The first rows `t` of a table that meet a condition, each with some of its values. */
function wholeRows({ tx, change }: Loading, table: Table, condition: Sql): Promise<Difference[]> {
  const shown = table.fields
    .filter((field) => field !== titleField(table) && field.type !== 'jsonb')
    .slice(0, FIELDS_IN_SUMMARY);
  const values = shown.map((field) => {
    const text =
      field.type === 'text[]' ? sql`array_to_string(${columnSql(field)}, ', ')` : sql`${columnSql(field)}::text`;
    return sql`${`${field.name}: `} || left(${text}, 60)`;
  });
  const isStaged = table !== change.table;
  return tx.rows(sql`
    select ${isStaged ? sql`null` : rowKeySql(table)} as row, ${rowTitleSql(table, isStaged ? 'Record' : 'Row')} as title, null as field,
      array_to_string(array[${join(values)}]::text[], ' · ') as summary
    from ${aliasedSql(table)} where ${condition} order by ${join(table.key.map(columnSql))} limit ${MOST_LINES}`);
}

/** The first of the records that `numbers` selects, by default those that have no row. */
export async function sampleRecords(
  loading: Loading,
  numbers: Sql = sql`select n from ${STAGE} except select n from ${MATCHES}`,
): Promise<Difference[]> {
  const table = await stagedTable(loading);
  return wholeRows(loading, table, sql`${join(table.key.map(columnSql))} in (${numbers})`);
}

function byFieldSql(fields: readonly Field[], id: Sql, value: (field: Field, index: number) => Sql): Sql {
  const cases = fields.map((field, index) => sql`when ${field.id}::integer then ${value(field, index)}`);
  return cases.length > 0 ? sql`(case ${id} ${join(cases, ' ')} end)` : sql`null::text`;
}

function changedCells(loading: Loading, staged: readonly StagedColumn[]): Promise<Difference[]> {
  const { tx, change } = loading;
  const { table } = change;
  const fields = staged.map(({ field }) => field);
  const ofField = (value: (field: Field, index: number) => Sql): Sql => byFieldSql(fields, sql`field_id`, value);
  return tx.rows(sql`
    select touched.row_key as row, ${rowTitleSql(table)} as title, c.field,
      ${fileValueSql(sql`c.mine`, sql`c.type`, NO_MISFIT)} as mine,
      ${fileValueSql(sql`c.incoming`, sql`c.type`, sql`(select to_jsonb(p) from ${PROBLEMS} p where p.n = s.n and p.field = c.field limit 1)`)} as file,
      (select json_build_object('id', r.rule, 'said', ${fileValueSql(sql`r.before`, sql`c.type`, NO_MISFIT)})
        from ${RULED} r where r.n = s.n and r.field = c.field order by r.found limit 1) as rule
    from (select * from ${TOUCHED} where field_ids <> '{}' order by n limit ${MOST_LINES}) touched
      join ${STAGE} using (n) join ${comparedSql(loading)} on ${hasRowKeySql(table, sql`touched.row_key`)},
      unnest(field_ids) as field_id,
      lateral (select ${fieldNameSql(table, sql`field_id`)} as field, ${ofField(({ type }) => sql`${type}::text`)} as type,
        ${ofField((field) => sql`${columnSql(field)}::text`)} as mine,
        ${ofField((_, index) => sql`${staged[index]?.value}::text`)} as incoming offset 0) c
    order by s.n, field_id limit ${MOST_LINES}`);
}

function correctedCells(loading: Loading, condition: Sql): Promise<Difference[]> {
  const { tx, change } = loading;
  const { table } = change;
  return tx.rows(sql`
    select d.row_key as row, ${rowTitleSql(table)} as title, ${fieldNameSql(table, sql`d.field_id`)} as field,
      ${fileValueSql(sql`case d.outcome when 'tags' then d.merged else d.mine end`, sql`d.type`, NO_MISFIT)} as mine,
      ${fileValueSql(sql`d.incoming`, sql`d.type`, sql`d.misfit`)} as file,
      ${fileValueSql(sql`d.original`, sql`d.type`, sql`d.original_misfit`)} as original
    from (select * from ${standingDecisionsSql} and ${condition} order by n, field_id limit ${MOST_LINES}) d
      join ${comparedSql(loading)} on ${hasRowKeySql(table, sql`d.row_key`)}
    order by d.n, d.field_id`);
}

/** The first differences that `compareStaged` found, but for the new rows. */
export async function sampleComparison(
  loading: Loading,
  staged: readonly StagedColumn[],
): Promise<Rehearsal['sample']> {
  const { change, plan } = loading;
  const deleted = await sampleRecords(loading, sql`select n from ${DELETED}`);
  const sample = { ...emptySample(), changed: await changedCells(loading, staged) };
  if (plan.mode !== 'update') {
    return { ...sample, overwritten: [...(await correctedCells(loading, sql`outcome = 'overwritten'`)), ...deleted] };
  }
  return {
    ...sample,
    kept: [...(await correctedCells(loading, isKeptSql)), ...deleted],
    conflicts: await correctedCells(loading, sql`outcome = 'conflict'`),
    missing: await wholeRows(
      loading,
      change.table,
      sql`${rowKeySql(change.table)} in (select row_key from ${MISSING})`,
    ),
  };
}

/** The first corrected cells of the rows `t` that meet a condition, which are about to be removed. */
export function sampleCorrections({ tx, change }: Loading, condition: Sql): Promise<Difference[]> {
  const { table } = change;
  const ofField = (value: (field: Field) => Sql): Sql => byFieldSql(table.fields, sql`o.field_id`, value);
  return withRowsNear(change, sql`select row_key from ${ORIGINALS}`, (rows) =>
    tx.rows(sql`
    select o.row_key as row, ${rowTitleSql(table)} as title, ${fieldNameSql(table, sql`o.field_id`)} as field,
      ${fileValueSql(sql`c.mine`, sql`c.type`, NO_MISFIT)} as mine,
      ${fileValueSql(sql`o.original`, sql`c.type`, sql`(case when not o.original_fits then o.original_misfit end)`)} as original
    from ${ORIGINALS} join ${rows} on ${hasRowKeySql(table, sql`o.row_key`)},
      lateral (select ${ofField(({ type }) => sql`${type}::text`)} as type, ${ofField((field) => sql`${columnSql(field)}::text`)} as mine offset 0) c
    where not o.is_dismissal and ${condition} order by ${join(table.key.map(columnSql))}, o.field_id limit ${MOST_LINES}`),
  );
}
