import type { ColumnType, Field, Table } from '../../../shared/tables';
import { identifier, join, type Sql, sql, trusted } from '../../postgres/sql';
import { findField } from '../../tables/find';
import { castSql } from '../../tables/fragments';
import { copyBatches } from '../load/copy';
import { loadJob } from '../load/job';
import type { Loading } from './loading';
import { setAsideUnreadable } from './unreadable';

/** A field's column on the stage. */
export interface StagedColumn {
  field: Field;
  /** The column's name and type there. */
  name: Sql;
  type: ColumnType;
  /** The record's value, in the table's type. */
  value: Sql;
  /** The record's `Mark` for this field. */
  mark: Sql;
  /** Whether the record has a value, or a null, for a row that exists. */
  named: Sql;
  /** The record's marks, with another for this field. */
  marked(mark: Sql): Sql;
}

/** What a record says of a field. A value that a rule gave to a missing key is for a new row alone. */
export const Mark = { missing: sql`'0'`, named: sql`'1'`, forNewRow: sql`'2'` } as const;

/** The records `s`, by their number `n`. */
export const STAGE: Sql = sql`pg_temp.tagwell_records as s`;
/** Which row each record `n` goes to, and whether that is new. */
export const MATCHES: Sql = sql`pg_temp.tagwell_matches`;
/** The rows whose records were set aside. */
export const PASSED_OVER: Sql = sql`pg_temp.tagwell_passed_over`;
/** The problems of each record `n`, until it is known which row it goes to. */
export const PROBLEMS: Sql = sql`pg_temp.tagwell_problems`;
/** Each value that a rule changed: the record `n`, the `field`, the `rule`, and the text `before`. */
export const RULED: Sql = sql`pg_temp.tagwell_ruled`;

const RECORD_NUMBER = 'tagwell_record';
const RECORD_ADDRESS = identifier('tagwell_address');
/** Where on the stage the row `t` of `stagedTable` lies, until it is next written. */
export const recordAddressSql: Sql = sql`t.${RECORD_ADDRESS}`;

function stagedColumn(field: Field, type: ColumnType, index: number): StagedColumn {
  const [name, position] = [identifier(`c${index}`), trusted(String(index + 1))];
  const mark = sql`substr(s.named, ${position}, 1)`;
  return {
    ...{ field, name, type, mark },
    value: castSql(sql`s.${name}`, field),
    named: sql`${mark} = ${Mark.named}`,
    marked: (other) =>
      sql`overlay(rpad(s.named, greatest(length(s.named), ${position}), ${Mark.missing}) placing ${other} from ${position})`,
  };
}

/**
 * Loads the records into temporary tables, for the imports that must look before they write. `extra` are fields that
 * rules write, which get a column even if the file has no key for them.
 */
export async function stageRecords(loading: Loading, extra: readonly Field[] = []): Promise<StagedColumn[]> {
  const { tx, change, plan, encode } = loading;
  const job = loadJob(plan);
  const loaded = job.columns.map(({ name, type }, index) => stagedColumn(findField(change.table, name), type, index));
  const others = extra.filter((field) => !loaded.some((column) => column.field === field));
  const columns = [
    ...loaded,
    ...others.map((field, index) =>
      stagedColumn(field, field.type === 'other' ? 'text' : field.type, loaded.length + index),
    ),
  ];
  const definitions = columns.map(({ name, type }) => sql`${name} ${trusted(type)}`);
  const shown = change.table.fields.map((field) => {
    const value =
      columns.find((column) => column.field === field)?.value ?? castSql(sql`null`, { sqlType: field.baseType });
    return sql`${value} as ${identifier(field.name)}`;
  });
  await tx.run(sql`
    create temp table tagwell_records (
      ${join([sql`n bigint`, ...definitions])}, named text, record text, file text, line bigint) on commit drop;
    create temp view tagwell_staged as select ${join([sql`s.n as ${identifier(RECORD_NUMBER)}`, sql`s.ctid as ${RECORD_ADDRESS}`, ...shown])} from ${STAGE};
    create temp table tagwell_matches (n bigint, row_key text, added boolean) on commit drop;
    create temp table tagwell_passed_over (row_key text) on commit drop;
    create temp table tagwell_ruled (n bigint, field text, rule integer, before text collate "C", found bigserial) on commit drop;
    create temp table tagwell_problems (
      n bigint, field text, original text, reason text, file text, line bigint, found bigserial) on commit drop`);
  // The records' texts would double the stage. Only a type that Postgres alone can check needs them at once.
  const withTexts = loaded.some(({ field }) => field.type === 'other');
  const names = [sql`n`, ...loaded.map(({ name }) => name), withTexts ? sql`named, record, file, line` : sql`named`];
  const target = {
    tableId: change.table.id,
    into: sql`pg_temp.tagwell_records (${join(names)})`,
    freeze: false,
    storeProblems: (problems: Sql) => tx.run(sql`insert into ${PROBLEMS} select * from ${problems}`),
  };
  await copyBatches(tx, target, encode({ ...job, withMarks: true, withTexts }));
  // A small sample tells the planner enough: how many records there are.
  await tx.run(sql`set local default_statistics_target = 10; analyze pg_temp.tagwell_records, ${PROBLEMS}`);
  if (withTexts) await indexStage(loading);
  for (const [index, { field, name }] of loaded.entries()) {
    if (field.type === 'other') await setAsideUnreadable(tx, field, name, job.columns[index]?.paths ?? []);
  }
  return columns;
}

/** For the steps that look records up one by one. */
export async function indexStage({ tx }: Loading): Promise<void> {
  await tx.run(sql`
    create index if not exists tagwell_records_n on pg_temp.tagwell_records (n);
    create index if not exists tagwell_matches_n on ${MATCHES} (n);
    analyze pg_temp.tagwell_records`);
}

/** The staged records in the shape of their table, for what is written against tables. A row's key is its record's `n`. */
export async function stagedTable({ tx, change }: Loading): Promise<Table> {
  const { schema } = await tx.one<{ schema: string }>(sql`select pg_my_temp_schema()::regnamespace::text as schema`);
  const key = [{ name: RECORD_NUMBER, sqlType: 'bigint' }];
  return { ...change.table, schema, name: 'tagwell_staged', own: false, id: null, key, isDistributed: undefined };
}

/**
 * Keeps whole records as problems with no row, and counts them. `refused` selects their `n` and a `reason`.
 * `fetchRecordTexts` must follow before the problems are stored.
 */
export function setRecordsAside({ tx }: Loading, refused: Sql): Promise<number> {
  return tx.run(sql`
    with gone as (delete from ${STAGE} using (${refused}) r where r.n = s.n returning s.n, s.record, r.reason, s.file, s.line),
      unmatched as (delete from ${MATCHES} where n in (select n from gone) returning row_key),
      passed as (insert into ${PASSED_OVER} select row_key from unmatched)
    insert into ${PROBLEMS} select n, null, record, reason, file, line from gone`);
}

/** Selects the problems with the rows that their records went to. A record that was set aside holds its own. */
export const stagedProblemsSql: Sql = sql`
  select m.row_key, p.field, p.original, p.reason, p.file, p.line
  from ${PROBLEMS} p left join ${MATCHES} m on m.n = p.n and p.field is not null
  where p.field is null or m.n is not null
  order by p.n, p.line, p.found`;

export async function clearStage({ tx }: Loading): Promise<void> {
  await tx.run(
    sql`drop table pg_temp.tagwell_records, ${MATCHES}, ${PASSED_OVER}, ${PROBLEMS}, ${RULED} cascade; set local default_statistics_target to default`,
  );
}
