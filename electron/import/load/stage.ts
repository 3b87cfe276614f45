import type { Field } from '../../../shared/tables';
import { identifier, join, type Sql, sql, trusted } from '../../postgres/sql';
import { findField } from '../../tables/find';
import { castSql } from '../../tables/fragments';
import { copyBatches } from './copy';
import { loadJob } from './job';
import type { Loading } from './loading';
import { setAsideUnreadable } from './unreadable';

export interface StagedColumn {
  field: Field;
  /** The record's value, in the table's type. */
  value: Sql;
  /** Whether the record names this field at all. */
  named: Sql;
}

/** The records `s`, by their number `n`. */
export const STAGE: Sql = sql`pg_temp.tagwell_records as s`;
/** Which row each record `n` went to, and whether that is new. */
export const PLACES: Sql = sql`pg_temp.tagwell_places`;
/** The problems of each record `n`, until it is known which row it goes to. */
export const PROBLEMS: Sql = sql`pg_temp.tagwell_problems`;

/**
 * Loads the records into temporary tables, for the imports that must look before they write: a merge, and any import
 * into a table that may refuse a record.
 */
export async function stageRecords(loading: Loading): Promise<StagedColumn[]> {
  const { tx, change, plan, encode } = loading;
  const job = loadJob(plan, 1, true);
  const definitions = job.columns.map(({ type }, index) => trusted(`c${index} ${type}`));
  await tx.run(sql`
    create temp table tagwell_records (
      ${join([sql`n bigint`, ...definitions])}, named text, record text, file text, line bigint) on commit drop;
    create temp table tagwell_places (n bigint, row_key text, added boolean) on commit drop;
    create temp table tagwell_problems (
      n bigint, field text, original text, reason text, file text, line bigint, found bigserial) on commit drop`);
  const target = {
    tableId: change.table.id,
    into: sql`pg_temp.tagwell_records`,
    freeze: false,
    storeProblems: (problems: Sql) => tx.run(sql`insert into ${PROBLEMS} select * from ${problems}`),
  };
  await copyBatches(tx, target, encode(job));
  await tx.run(sql`
    create index on pg_temp.tagwell_records (n); create index on ${PLACES} (n);
    analyze pg_temp.tagwell_records, ${PROBLEMS}`);

  const columns: StagedColumn[] = [];
  for (const [index, { name, paths }] of job.columns.entries()) {
    const field = findField(change.table, name);
    const staged = identifier(`c${index}`);
    if (field.type === 'other') await setAsideUnreadable(tx, field, staged, paths);
    const named = sql`substr(s.named, ${trusted(String(index + 1))}, 1) = '1'`;
    columns.push({ field, value: castSql(sql`s.${staged}`, field), named });
  }
  return columns;
}

/** Keeps whole records as problems with no row. `refused` selects their `n` and a `reason`. */
export async function setRecordsAside({ tx }: Loading, refused: Sql): Promise<void> {
  await tx.run(sql`
    with gone as (delete from ${STAGE} using (${refused}) r where r.n = s.n returning s.n, s.record, r.reason, s.file, s.line),
      unplaced as (delete from ${PLACES} where n in (select n from gone))
    insert into ${PROBLEMS} select n, null, record, reason, file, line from gone`);
}

/** Stores the problems with the rows that their records went to. A record that was set aside holds its own. */
export async function finishStage({ tx, change }: Loading): Promise<void> {
  await change.openProblems(sql`
    select place.row_key, p.field, p.original, p.reason, p.file, p.line
    from ${PROBLEMS} p left join ${PLACES} place on place.n = p.n and p.field is not null
    where p.field is null or place.n is not null
    order by p.n, p.line, p.found`);
  await tx.run(sql`drop table pg_temp.tagwell_records, ${PLACES}, ${PROBLEMS}`);
}
