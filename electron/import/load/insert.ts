import { ROW_COLUMN } from '../../../shared/tables';
import { identifier, join, sql, trusted } from '../../postgres/sql';
import { advanceRowNumbers } from '../../tables/create';
import { aliasedSql, rowKeySql } from '../../tables/fragments';
import type { Loading } from './loading';
import { writeAllButRefused } from './refusals';
import { PLACES, STAGE, type StagedColumn } from './stage';

/** Inserts the staged records that have no row yet. A key that a record lacks takes the column's default. */
export async function insertStaged(loading: Loading, staged: readonly StagedColumn[]): Promise<number> {
  const { tx, change } = loading;
  const { table } = change;
  const columns = staged.filter(({ field }) => !field.generated);
  const names = columns.map(({ field }) => identifier(field.name));
  const values = columns.map(({ field, value, named }) =>
    field.defaultSql === null ? value : sql`case when ${named} then ${value} else ${trusted(field.defaultSql)} end`,
  );
  await tx.run(sql`delete from ${STAGE} where n in (select n from ${PLACES})`);
  await writeAllButRefused(loading, async (range) => {
    const numbered = table.own
      ? [sql`${await advanceRowNumbers(tx, table)}::bigint + row_number() over (order by s.n)`]
      : [];
    const list = [...(table.own ? [identifier(ROW_COLUMN)] : []), ...names];
    // Rows come back in the order in which they went in, which is all that ties a new key to its record.
    await tx.run(sql`
      with added as (
        insert into ${aliasedSql(table)} ${list.length > 0 ? sql`(${join(list)})` : sql``}
        select ${join([...numbered, ...values])} from ${STAGE} where ${range} order by s.n
        returning ${rowKeySql(table)} as row_key)
      insert into ${PLACES} select n, row_key, true
      from (select row_key, row_number() over () as position from added) added
        join (select n, row_number() over (order by n) as position from ${STAGE} where ${range}) records using (position)`);
  });
  if (table.own) await advanceRowNumbers(tx, table);
  return change.rowsAdded(sql`select row_key from ${PLACES} where added`);
}
