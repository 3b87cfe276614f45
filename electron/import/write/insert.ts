import type { Table } from '../../../shared/tables';
import type { Transaction } from '../../postgres/database';
import { identifier, join, type Sql, sql, trusted } from '../../postgres/sql';
import { advanceRowNumbers } from '../../tables/create';
import { aliasedSql, regclassSql, rowKeySql } from '../../tables/fragments';
import type { Loading } from './loading';
import { IN_THIS_TRY, writeAllButRefused } from './refusals';
import { MATCHES, Mark, STAGE, type StagedColumn } from './stage';

/** How long a chain of records may be of which each refers to a later one, once the table has refused any. */
const MOST_ROUNDS = 12;

/** A key that a record lacks takes the column's default, as does `_row`. */
function insertSql(table: Table, staged: readonly StagedColumn[]): Sql {
  const columns = staged.filter(({ field }) => !field.generated);
  const names = columns.map(({ field }) => identifier(field.name));
  const values = columns.map(({ field, value, mark }) =>
    field.defaultSql === null
      ? value
      : sql`case when ${mark} in (${Mark.named}, ${Mark.forNewRow}) then ${value} else ${trusted(field.defaultSql)} end`,
  );
  // Rows come back in the order in which they went in, which is all that ties a new key to its record.
  return sql`
    with added as (
      insert into ${aliasedSql(table)} ${names.length > 0 ? sql`(${join(names)})` : sql``}
      select ${join(values)} from ${STAGE} where s.n ${IN_THIS_TRY} order by s.n
      returning ${rowKeySql(table)} as row_key)
    insert into ${MATCHES} select n, row_key, true
    from (select row_key, row_number() over () as position from added) added
      full join (select n, row_number() over (order by n) as position from ${STAGE} where s.n ${IN_THIS_TRY}) records
        using (position);
    if exists (select from ${MATCHES} where n ${IN_THIS_TRY} and row_key is null) then
      raise 'a trigger leaves it out';
    end if`;
}

async function refersToItself(tx: Transaction, table: Table): Promise<boolean> {
  const keys = sql`select from pg_constraint where conrelid = confrelid and conrelid = ${regclassSql(table)}`;
  return (await tx.rows(keys)).length > 0;
}

/** Inserts the staged records that have no row yet. */
export async function insertStaged(loading: Loading, staged: readonly StagedColumn[]): Promise<number> {
  const { tx, change } = loading;
  const { table } = change;
  if (table.own) await advanceRowNumbers(tx, table);
  const rounds = (await refersToItself(tx, table)) ? MOST_ROUNDS : 1;
  for (let round = 1, before = Number.POSITIVE_INFINITY; ; round++) {
    await tx.run(sql`delete from ${STAGE} where n in (select n from ${MATCHES})`);
    const { waiting } = await tx.one<{ waiting: number }>(sql`select count(*) as waiting from ${STAGE}`);
    const isLast = round === rounds || waiting === before;
    if (waiting > 0) await writeAllButRefused(loading, { write: insertSql(table, staged), spareReferences: !isLast });
    if (waiting === 0 || isLast) break;
    before = waiting;
  }
  return change.rowsAdded(sql`select row_key from ${MATCHES} where added`);
}
