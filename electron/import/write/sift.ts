import { ORIGINALS } from '../../corrections/originals';
import { rowCorrectionsSql } from '../../corrections/rows';
import { join, type Sql, sql } from '../../postgres/sql';
import { problemCellsSql } from '../../problems/cells';
import { columnSql, rowKeySql } from '../../tables/fragments';
import { comparedSql } from './compared';
import type { Loading } from './loading';
import { hasKeySql } from './match';
import { PROBLEMS, STAGE, type StagedColumn } from './stage';

const NOTED = sql`pg_temp.tagwell_noted`;
const SIFTED = sql`pg_temp.tagwell_sifted`;

/** Selects the `row_key` of the rows that no record's key finds, after a sifting that took place. */
export const unmatchedRowsSql: Sql = sql`select row_key from ${SIFTED} where n is null and row_key is not null`;

/** Whether a record gives a cell another value, or another spelling of it, as `5.0` is of `5`. */
export function differsSql({ field, value, named }: StagedColumn): Sql {
  const column = columnSql(field);
  const isText = field.type === 'text' || field.type === 'text[]';
  const hasOneSpelling = !['numeric', 'jsonb', 'other'].includes(field.type);
  if (isText && field.sqlType === field.type)
    return sql`(${value} collate "C" is distinct from ${column} and ${named})`;
  if (!isText && hasOneSpelling) return sql`(${value} is distinct from ${column} and ${named})`;
  return sql`(${named} and ${value}::text is distinct from ${column}::text)`;
}

/**
 * Most records of a weekly file are just as their rows are. One join finds them and takes them off the stage, so that
 * all the careful steps that follow see only the rest. Returns how many went, or null if some key repeats among the
 * matches, since it is then for those steps to say which record counts.
 */
export async function siftUnchanged(
  loading: Loading,
  keys: readonly StagedColumn[],
  others: readonly StagedColumn[],
): Promise<number | null> {
  const { tx, change } = loading;
  const { table } = change;
  await tx.run(sql`
    create table ${NOTED} as select row_key from ${ORIGINALS}
    union select row_key from (${problemCellsSql(table)}) open union select row_key from (${rowCorrectionsSql(table, 'added')}) added`);
  await tx.run(sql`analyze ${NOTED}`);
  const needsLook = join(
    [
      sql`s.n is null or t.ctid is null or noted.row_key is not null or misfits.n is not null`,
      ...others.map(differsSql),
    ],
    ' or ',
  );
  // The records that need no look fall into one group, which is counted.
  await tx.run(sql`
    create table ${SIFTED} as select n, row_key, count(*) as pairs from (
      select case when needs_look then n end as n, case when needs_look then row_key end as row_key from (
        select s.n, case when t.ctid is not null then ${rowKeySql(table)} end as row_key, ${needsLook} as needs_look
        from ${STAGE} full join ${comparedSql(loading)} on ${hasKeySql(keys)}
          left join ${NOTED} noted on noted.row_key = ${rowKeySql(table)}
          left join (select distinct n from ${PROBLEMS}) misfits on misfits.n = s.n offset 0) compared) kept
    group by n, row_key`);
  // Where no key repeats, each record and each row is in just one pair.
  const { unchanged, isOneToOne } = await tx.one<{ unchanged: number; isOneToOne: boolean }>(sql`
    select coalesce(sum(pairs) filter (where n is null and row_key is null), 0)::bigint as unchanged,
      coalesce(sum(pairs) filter (where n is not null or row_key is null), 0) = ${loading.plan.scan.census.records}
        and coalesce(sum(pairs) filter (where row_key is not null or n is null), 0) = (select count(*) from ${comparedSql(loading)})
        as "isOneToOne"
    from ${SIFTED}`);
  await tx.run(sql`drop table ${NOTED}; analyze ${SIFTED}`);
  if (!isOneToOne) return null;
  if (unchanged === 0) return 0;
  await tx.run(sql`
    create table pg_temp.tagwell_rest as select s.* from ${STAGE} where s.n in (select n from ${SIFTED});
    truncate pg_temp.tagwell_records;
    insert into pg_temp.tagwell_records select * from pg_temp.tagwell_rest;
    drop table pg_temp.tagwell_rest`);
  return unchanged;
}

export async function clearSifting({ tx }: Loading): Promise<void> {
  await tx.run(sql`drop table if exists ${SIFTED}`);
}
