import type { Field } from '../../../shared/tables';
import { ORIGINALS } from '../../corrections/originals';
import { rowCorrectionsSql } from '../../corrections/rows';
import { storedTextSql } from '../../history/steps';
import { identifier, join, type Sql, sql } from '../../postgres/sql';
import { problemCellsSql } from '../../problems/cells';
import { columnSql, hasRowKeySql, rowKeySql } from '../../tables/fragments';
import { comparedSql } from './compared';
import { type Loading, MOST_LINES } from './loading';
import { hasKeySql } from './match';
import { PROBLEMS, STAGE, type StagedColumn } from './stage';

const NOTED = sql`pg_temp.tagwell_noted`;
const SIFTED = sql`pg_temp.tagwell_sifted`;

/** Each takes two columns of `NOTED`. The corrections of further fields are all looked at. */
const MOST_CORRECTED_FIELDS = 100;

interface Columns {
  keys: readonly StagedColumn[];
  others: readonly StagedColumn[];
  /** The fields that have any correction. */
  corrected: readonly Field[];
}

/** Selects the `row_key` of the rows that no record's key finds, after a sifting that took place. */
export const unmatchedRowsSql: Sql = sql`select row_key from ${SIFTED} where n is null and row_key is not null`;

/** Selects the `n` of each record that such a sifting left on the stage with the `row_key` of its row, if it has one. */
export const remainingPairsSql: Sql = sql`select n, row_key from ${SIFTED} where kept is null and num_nulls(n, row_key) = 0`;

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

/** A corrected field, with the columns of `NOTED` that say whether a row's cell has a plain correction, and its original. */
interface Corrected {
  column: StagedColumn;
  isPlain: Sql;
  original: Sql;
}

/**
 * Lists the rows that the bookkeeping has something on. A row `needs_look` unless that is only so many `plain`
 * corrections: those of the fields `corrected` that stay as they are when a record says their original again.
 */
async function noteRows({ tx, change: { table } }: Loading, corrected: readonly Corrected[]): Promise<number> {
  const ofField = corrected.map(({ column, isPlain, original }) => {
    const isIts = sql`field_id = ${column.field.id}`;
    return sql`, bool_or(${isIts}) as ${isPlain}, max(original) filter (where ${isIts}) as ${original}`;
  });
  const count = await tx.run(sql`
    create table ${NOTED} as
    select row_key, bool_or(field_id is null) as needs_look, count(*) as plain ${join(ofField, '')} from (
      select row_key, original, case when original_fits and not (is_dismissal or has_conflict)
        and field_id = any (${corrected.map(({ column }) => column.field.id)}::integer[]) then field_id end as field_id
      from ${ORIGINALS}
      union all select row_key, null, null from (${problemCellsSql(table)}) open
      union all select row_key, null, null from (${rowCorrectionsSql(table, 'added')}) added) noted
    group by row_key`);
  if (count > 0) await tx.run(sql`analyze ${NOTED}`);
  return count;
}

/** Whether the record says a corrected cell's original again, which is not the value that the cell has. */
function saysOriginalSql({ column: { field, value, named }, original }: Corrected): Sql {
  const compared = (cell: Sql): Sql => (field.type === 'numeric' ? cell : storedTextSql(cell));
  return sql`(${named} and ${storedTextSql(value)} is not distinct from noted.${original}
    and ${compared(value)} is distinct from ${compared(columnSql(field))})`;
}

/**
 * Pairs the records with the rows. Each pair that needs a look or keeps corrections gets a line of its own in `SIFTED`,
 * where `kept` counts those. All others fall into one line with no `n` and no `row_key`.
 */
async function pairUp(loading: Loading, { keys, others, corrected }: Columns): Promise<void> {
  const { tx, change, plan } = loading;
  const { table } = change;
  const withOriginals = others
    .filter(({ field }) => plan.mode === 'update' && corrected.includes(field))
    .slice(0, MOST_CORRECTED_FIELDS)
    .map((column, index) => ({
      column,
      isPlain: identifier(`plain_${index}`),
      original: identifier(`original_${index}`),
    }));
  // Each join takes its time for every pair, even with nothing to find.
  const hasNotes = (await noteRows(loading, withOriginals)) > 0;
  const hasMisfits = (await tx.rows(sql`select from ${PROBLEMS} limit 1`)).length > 0;
  const isNoted = table.own ? hasRowKeySql(table, sql`noted.row_key`) : sql`noted.row_key = ${rowKeySql(table)}`;
  const rows = hasNotes ? sql`(${comparedSql(loading)} left join ${NOTED} noted on ${isNoted})` : comparedSql(loading);
  const records = hasMisfits
    ? sql`(${STAGE} left join (select distinct n from ${PROBLEMS}) misfits on misfits.n = s.n)`
    : STAGE;
  const reasons = [
    sql`s.n is null or t.ctid is null`,
    hasNotes ? sql`noted.needs_look is true` : sql`false`,
    hasMisfits ? sql`misfits.n is not null` : sql`false`,
    ...others.map((column) => {
      const its = withOriginals.find((each) => each.column === column);
      return its
        ? sql`case when noted.${its.isPlain} then not ${saysOriginalSql(its)} else ${differsSql(column)} end`
        : differsSql(column);
    }),
  ];
  // A key becomes text only for the few lines that keep it. Until then its columns go by names that clash with no other.
  const key = table.key.map((column, index) => ({ ...column, name: `key_${index}` }));
  await tx.run(sql`
    create table ${SIFTED} as select n, row_key, kept, count(*) as pairs from (
      select case when kept is distinct from 0 then n end as n, kept,
        case when kept is distinct from 0 and is_row then ${rowKeySql({ ...table, key })} end as row_key
      from (
        select ${join(table.key.map(columnSql))}, s.n, t.ctid is not null as is_row,
          case when ${join(reasons, ' or ')} then null else ${hasNotes ? sql`coalesce(noted.plain, 0)` : sql`0`} end as kept
        from ${records} full join ${rows} on ${hasKeySql(keys)}
        offset 0) t (${join(key.map(({ name }) => identifier(name)))})) compared
    group by n, row_key, kept`);
  await tx.run(sql`drop table ${NOTED}`);
}

/**
 * Most records of a weekly file are just as their rows are, or were before a correction. One join finds them and takes
 * them off the stage, so that all the careful steps that follow see only the rest. Returns how many records went and how
 * many corrections they keep, or null if some key repeats among the matches, since it is then for those steps to say
 * which record counts.
 */
export async function siftUnchanged(
  loading: Loading,
  columns: Columns,
): Promise<{ records: number; kept: number } | null> {
  const { tx, plan, isRehearsal } = loading;
  await pairUp(loading, columns);
  // A rehearsal shows the first of the corrections that are kept.
  if (isRehearsal) {
    await tx.run(sql`
      update ${SIFTED} set kept = null where n in (select n from ${SIFTED} where kept > 0 order by n limit ${MOST_LINES})`);
  }
  // Where no key repeats, each record and each row is in just one pair.
  const { isOneToOne, ...sifted } = await tx.one<{ records: number; kept: number; isOneToOne: boolean }>(sql`
    select coalesce(sum(pairs) filter (where kept is not null), 0)::bigint as records, coalesce(sum(kept), 0)::bigint as kept,
      coalesce(sum(pairs) filter (where n is not null or row_key is null), 0) = ${plan.scan.census.records}
        and coalesce(sum(pairs) filter (where row_key is not null or n is null), 0) = (select count(*) from ${comparedSql(loading)})
        as "isOneToOne"
    from ${SIFTED}`);
  if (!isOneToOne) return null;
  await tx.run(sql`analyze ${SIFTED}`);
  if (sifted.records === 0) return sifted;
  await tx.run(sql`
    create table pg_temp.tagwell_rest as select s.* from ${STAGE} where s.n in (select n from ${SIFTED} where kept is null);
    truncate pg_temp.tagwell_records;
    insert into pg_temp.tagwell_records select * from pg_temp.tagwell_rest;
    drop table pg_temp.tagwell_rest`);
  return sifted;
}

export async function clearSifting({ tx }: Loading): Promise<void> {
  await tx.run(sql`drop table if exists ${SIFTED}`);
}
