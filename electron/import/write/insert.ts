import { ROW_COLUMN, type Table } from '../../../shared/tables';
import type { Transaction } from '../../postgres/database';
import { identifier, join, literal, type Sql, sql, trusted } from '../../postgres/sql';
import { advanceRowNumbers } from '../../tables/create';
import { withGathered } from '../../tables/distributed';
import { aliasedSql, castSql, regclassSql, rowKeySql, tableSql } from '../../tables/fragments';
import type { Loading } from './loading';
import { IN_THIS_TRY, writeAllButRefused } from './refusals';
import { MATCHES, Mark, STAGE, type StagedColumn } from './stage';

/** How long a chain of records may be of which each refers to a later one, once the table has refused any. */
const MOST_ROUNDS = 12;
const NUMBER = identifier('tagwell_record');

/** The fields that the records fill, with their values. A key that a record lacks takes the column's default. */
function valuesOf(staged: readonly StagedColumn[]): { name: string; value: Sql }[] {
  return staged
    .filter(({ field }) => !field.generated)
    .map(({ field: { name, defaultSql }, value, mark }) => ({
      name,
      value:
        defaultSql === null
          ? value
          : sql`case when ${mark} in (${Mark.named}, ${Mark.forNewRow}) then ${value} else ${trusted(defaultSql)} end`,
    }));
}

function insertSql(table: Table, staged: readonly StagedColumn[]): Sql {
  const columns = valuesOf(staged);
  const names = columns.map(({ name }) => identifier(name));
  const values = columns.map(({ value }) => value);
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

/** Citus gives new rows back in no order, so here each record gets its key first, and is then inserted with it. */
function insertDistributed(loading: Loading, staged: readonly StagedColumn[], spareReferences: boolean): Promise<void> {
  const { table } = loading.change;
  const filled = valuesOf(staged);
  const nextRow = sql`nextval(pg_get_serial_sequence(${literal(tableSql(table).toQuery().text)}, ${literal(ROW_COLUMN)}))`;
  const keys = table.key
    .filter(({ name }) => !filled.some((column) => column.name === name))
    .map((column) => {
      const byDefault = trusted(table.fields.find(({ name }) => name === column.name)?.defaultSql ?? 'null');
      return { name: column.name, value: castSql(table.own ? nextRow : byDefault, column) };
    });
  const columns = [...keys, ...filled].map(({ name, value }) => ({ name: identifier(name), value }));
  const names = join(columns.map(({ name }) => name));
  const records = sql`
    select s.n as ${NUMBER}, ${join(columns.map(({ name, value }) => sql`${value} as ${name}`))} from ${STAGE} order by s.n`;
  return withGathered(loading.change, 'new', records, (rows) => {
    const tried = sql`(${rows}) t where ${NUMBER} ${IN_THIS_TRY}`;
    // Without `returning`, Citus would use COPY, which does not tell why a row is refused.
    const write = sql`
      with added as (insert into ${tableSql(table)} (${names}) overriding system value select ${names} from ${tried} returning 1)
      insert into ${MATCHES} select ${NUMBER}, ${rowKeySql(table)}, true from ${tried}`;
    return writeAllButRefused(loading, { write, spareReferences });
  });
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
    if (waiting === 0) break;
    if (table.isDistributed) await insertDistributed(loading, staged, !isLast);
    else await writeAllButRefused(loading, { write: insertSql(table, staged), spareReferences: !isLast });
    if (isLast) break;
    before = waiting;
  }
  return change.rowsAdded(sql`select row_key from ${MATCHES} where added`);
}
