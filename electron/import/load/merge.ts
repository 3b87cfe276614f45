import { listed } from '../../../shared/wording';
import { identifier, join, type Sql, sql } from '../../postgres/sql';
import { problemCellsSql } from '../../problems/cells';
import { aliasedSql, columnSql, hasRowKeySql, rowKeySql } from '../../tables/fragments';
import type { Loading } from './loading';
import { IN_THIS_TRY, writeAllButRefused } from './refusals';
import { PLACES, STAGE, type StagedColumn, setRecordsAside } from './stage';

const placed = sql`${STAGE} join ${PLACES} place on place.n = s.n`;
const TOUCHED = sql`pg_temp.tagwell_touched`;

interface Touched {
  changed: number;
  /** The columns in which some value differs, counted from 1. */
  differing: number[];
  /** The fields that have open problems. */
  withProblems: (number | null)[];
}

function differsSql({ field, value, named }: StagedColumn): Sql {
  return sql`(${named} and ${value}::text is distinct from ${columnSql(field)}::text)`;
}

function anyDiffers(columns: readonly StagedColumn[]): Sql {
  return join([sql`false`, ...columns.map(differsSql)], ' or ');
}

/** Finds each record's row. A record that could go to no one row is set aside, since any choice would be a guess. */
async function matchRows(loading: Loading, keys: readonly StagedColumn[]): Promise<void> {
  const { tx, change } = loading;
  const name = listed(keys.map(({ field }) => field.name));
  const values = join(keys.map(({ value }) => value));
  const setAside = (numbers: Sql, reason: string): Promise<void> =>
    setRecordsAside(loading, sql`select n, ${reason}::text as reason from (${numbers}) numbers`);

  await setAside(
    sql`select n from ${STAGE} where not row(${values}) is not null`,
    `The record has no usable ${name} to merge by`,
  );
  await setAside(
    sql`select n from (select n, max(n) over (partition by ${values}) as last from ${STAGE}) s where n < last`,
    `A later record has the same ${name}, and was merged in place of this one`,
  );
  const matches = join(
    keys.map(({ field, value }) => sql`${columnSql(field)} = ${value}`),
    ' and ',
  );
  await tx.run(sql`
    insert into ${PLACES} select s.n, ${rowKeySql(change.table)}, false from ${STAGE} join ${aliasedSql(change.table)} on ${matches}`);
  await tx.run(sql`analyze ${PLACES}`);
  await setAside(
    sql`select n from ${PLACES} group by n having count(*) > 1`,
    `Several rows have this record's ${name}`,
  );
  if (keys.some(({ field }) => field.generated)) {
    const unmatched = sql`select n from ${STAGE} except select n from ${PLACES}`;
    await setAside(unmatched, `No row has this record's ${name}, which the database alone assigns`);
  }
}

/** Sets aside the records whose changes the table would refuse, by making them and taking them back. */
async function rehearse(loading: Loading, columns: readonly StagedColumn[]): Promise<void> {
  if (columns.length === 0) return;
  const { table } = loading.change;
  const assignments = columns.map(
    (column) => sql`${identifier(column.field.name)} =
      case when ${differsSql(column)} then ${column.value} else ${columnSql(column.field)} end`,
  );
  const write = sql`
    update ${aliasedSql(table)} set ${join(assignments)} from ${placed}
    where s.n ${IN_THIS_TRY} and ${hasRowKeySql(table, sql`place.row_key`)} and (${anyDiffers(columns)})`;
  await writeAllButRefused(loading, { write, rehearsal: true });
}

/**
 * Compares all `rows` with their records once, and then looks only at the rows and fields where there is something to
 * do: a value that differs, or an open problem, which the record's value settles. Returns how many rows changed.
 */
async function writeDifferences({ tx, change }: Loading, columns: readonly StagedColumn[], rows: Sql): Promise<number> {
  const open = sql`(${problemCellsSql(change.table)}) problems`;
  await tx.run(sql`
    create table ${TOUCHED} as
    select s.n, place.row_key, array_positions(array[${join(columns.map(differsSql))}]::boolean[], true) as differing
    from ${rows} where ${anyDiffers(columns)} or place.row_key in (select row_key from ${open})`);
  await tx.run(sql`analyze ${TOUCHED}`);
  const { changed, differing, withProblems } = await tx.one<Touched>(sql`
    select (select count(*) from ${TOUCHED} where differing <> '{}') as changed,
      to_json(array(select distinct unnest(differing) from ${TOUCHED})) as differing,
      array(select distinct field_id from ${open}) as "withProblems"`);
  const touched = columns.filter(
    ({ field }, index) => differing.includes(index + 1) || withProblems.includes(field.id),
  );
  await change.setFields(
    touched.map(({ field, value, named }) => ({
      name: field.name,
      source: sql`select place.row_key, ${value}::text as value from ${STAGE} join ${TOUCHED} place using (n) where ${named}`,
    })),
  );
  await tx.run(sql`drop table ${TOUCHED}`);
  return changed;
}

/** Writes the staged records over the rows with their key. A key that a record lacks leaves its cell as it is. */
export async function mergeStaged(loading: Loading, staged: readonly StagedColumn[]): Promise<number> {
  const { change, plan } = loading;
  const isKey = ({ field }: StagedColumn): boolean => plan.keyFields.some(({ column }) => column === field.name);
  await matchRows(loading, staged.filter(isKey));
  const rows = sql`${placed} join ${aliasedSql(change.table)} on ${hasRowKeySql(change.table, sql`place.row_key`)}`;
  const others = staged.filter((column) => !isKey(column));
  const columns = others.filter(({ field }) => !field.isKey);
  if (!change.table.own) {
    const moved = anyDiffers(others.filter(({ field }) => field.isKey));
    await setRecordsAside(
      loading,
      sql`select s.n, 'The record would change its row''s primary key' as reason from ${rows} where ${moved}`,
    );
    await rehearse(loading, columns);
  }
  return writeDifferences(loading, columns, rows);
}
