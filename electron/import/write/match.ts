import type { KeyFit } from '../../../shared/updates';
import { listed } from '../../../shared/wording';
import { ORIGINALS } from '../../corrections/originals';
import { endRowCorrections, rowCorrectionsSql } from '../../corrections/rows';
import { join, type Sql, sql } from '../../postgres/sql';
import { castSql, columnSql, hasKeyInSql, hasRowKeySql, rowKeySql } from '../../tables/fragments';
import { keyLabel } from '../plan/plan';
import { comparedSql } from './compared';
import type { Loading } from './loading';
import { MATCHES, PASSED_OVER, STAGE, type StagedColumn, setRecordsAside } from './stage';

/** The rows whose key the user corrected, with the original as `k0`, `k1` and so on. */
const REKEYED = sql`pg_temp.tagwell_rekeyed`;
/** The records `n` whose row the user deleted, with the `place` of that correction. */
export const DELETED: Sql = sql`pg_temp.tagwell_deleted`;
/** The `row_key` of the rows for which the file has no record. */
export const MISSING: Sql = sql`pg_temp.tagwell_missing`;

/** Whether the row `t` has the key of the record `s`. */
export function hasKeySql(keys: readonly StagedColumn[]): Sql {
  return join([sql`true`, ...keys.map(({ field, value }) => sql`${columnSql(field)} = ${value}`)], ' and ');
}

const isUnmatchedSql = sql`not exists (select from ${MATCHES} m where m.n = s.n)`;

/** A row whose key was corrected goes by its original. Only if no record has that, it goes by the key that it has now. */
async function matchByOriginalKeys(loading: Loading, keys: readonly StagedColumn[]): Promise<void> {
  const { tx, change } = loading;
  const { table } = change;
  const originals = keys.map(({ field }) => {
    const original = sql`(select o.original from ${ORIGINALS} where o.row_key = corrected.row_key and o.field_id = ${field.id})`;
    return sql`coalesce(${castSql(original, field)}, ${columnSql(field)})`;
  });
  await tx.run(sql`create index on pg_temp.tagwell_originals (row_key)`);
  await tx.run(sql`
    create table ${REKEYED} as select corrected.row_key, array[${join(originals.map((key) => sql`${key}::text`))}] as key
    from (select distinct row_key from ${ORIGINALS} where field_id = any (${keys.map(({ field }) => field.id)}::integer[])) corrected
      join ${comparedSql(loading)} on ${hasRowKeySql(table, sql`corrected.row_key`)}`);
  await tx.run(sql`analyze ${REKEYED}`);
  await tx.run(sql`
    insert into ${MATCHES} select s.n, r.row_key, false from ${STAGE} join ${REKEYED} r on r.key = ${keyTextsSql(keys)}
    union all
    select s.n, ${rowKeySql(table)}, false from ${STAGE} join ${comparedSql(loading)} on ${hasKeySql(keys)}
    where not exists (select from ${REKEYED} r where r.row_key = ${rowKeySql(table)})`);
  await tx.run(sql`analyze ${MATCHES}`);
  await tx.run(sql`
    insert into ${MATCHES} select s.n, r.row_key, false
    from ${REKEYED} r join ${comparedSql(loading)} on ${hasRowKeySql(table, sql`r.row_key`)} join ${STAGE} on ${hasKeySql(keys)}
    where ${isUnmatchedSql} and not exists (select from ${MATCHES} m where m.row_key = r.row_key)`);
  await tx.run(sql`drop table ${REKEYED}`);
}

function keyTextsSql(keys: readonly StagedColumn[]): Sql {
  return sql`array[${join(keys.map(({ value }) => sql`${value}::text`))}]::text[]`;
}

/**
 * Finds each record's row. A record that could go to no one row is set aside, since any choice would be a guess.
 * `pairs` selects each `n` with its `row_key`, where those are known already.
 */
export async function matchRows(
  loading: Loading,
  keys: readonly StagedColumn[],
  { byOriginalKeys, pairs }: { byOriginalKeys: boolean; pairs: Sql | null },
): Promise<KeyFit & { keyless: number }> {
  const { tx, change, plan } = loading;
  const name = listed(keys.map(({ field }) => field.name));
  // A file without records has no key.
  const values = keys.length > 0 ? join(keys.map(({ value }) => value)) : sql`s.n`;
  const setAside = (numbers: Sql, reason: string): Promise<number> =>
    setRecordsAside(loading, sql`select n, ${reason}::text as reason from (${numbers}) numbers`);

  const keyless = await setAside(
    sql`select n from ${STAGE} where not row(${values}) is not null`,
    `The record has no usable ${name} to merge by`,
  );
  const repeated = await setAside(
    sql`select n from (select n, max(n) over (partition by ${values}) as last from ${STAGE}) s where n < last`,
    `A later record has the same ${name}, and was merged in place of this one`,
  );
  if (byOriginalKeys) await matchByOriginalKeys(loading, keys);
  else if (pairs) await tx.run(sql`insert into ${MATCHES} select n, row_key, false from (${pairs}) pairs`);
  else {
    await tx.run(sql`
      insert into ${MATCHES} select s.n, ${rowKeySql(change.table)}, false
      from ${STAGE} join ${comparedSql(loading)} on ${hasKeySql(keys)}`);
  }
  await tx.run(sql`analyze ${MATCHES}`);
  const ambiguous = await setAside(
    sql`select n from ${MATCHES} group by n having count(*) > 1`,
    `Several rows have this record's ${name}`,
  );
  const { matched } = await tx.one<{ matched: number }>(sql`select count(*) as matched from ${MATCHES}`);
  await findDeleted(loading, keys);
  if (keys.some(({ field }) => field.generated)) {
    const deleted = plan.mode === 'update' ? sql`except select n from ${DELETED}` : sql``;
    await setAside(
      sql`select n from ${STAGE} except select n from ${MATCHES} ${deleted}`,
      `No row has this record's ${name}, which the database alone assigns`,
    );
  }
  await endRowCorrections(change, sql`c.kind = 'added' and c.row_key in (select row_key from ${MATCHES})`);
  return { key: keyLabel(plan) ?? '', unusable: keyless + repeated + ambiguous, matched, keyless };
}

/** A deleted row is known by the key that the file gave it, and by the one that it had last. */
async function findDeleted({ tx, change }: Loading, keys: readonly StagedColumn[]): Promise<void> {
  const keyIn = (cells: Sql): Sql =>
    sql`array[${join(keys.map(({ field }) => sql`${cells} ->> ${String(field.id)}::text`))}]::text[]`;
  const deleted = sql`(${rowCorrectionsSql(change.table, 'deleted')}) deleted`;
  await tx.run(sql`
    create table ${DELETED} as select place, key, null::bigint as n
    from ${deleted}, lateral (select ${keyIn(sql`cells`)} union select ${keyIn(sql`(cells || originals)`)}) keys (key)`);
  await tx.run(sql`analyze ${DELETED}`);
  await tx.run(
    sql`update ${DELETED} d set n = s.n from ${STAGE} where d.key = ${keyTextsSql(keys)} and ${isUnmatchedSql}`,
  );
  await tx.run(sql`delete from ${DELETED} where n is null`);
}

/** Finds and counts the rows from earlier files that have no record now. Records without a key may be those of rows without.
 * `candidates` selects the only rows that can be missing, where those are known. */
export function findMissing(
  loading: Loading,
  keys: readonly StagedColumn[],
  hasKeyless: boolean,
  candidates: Sql | null,
): Promise<number> {
  const { tx, change } = loading;
  const { table } = change;
  const isNoneOf = (rows: Sql): Sql =>
    sql`not exists (select from ${rows} known where known.row_key = ${rowKeySql(table)})`;
  const hasKey = hasKeyless ? sql`row(${join(keys.map(({ field }) => columnSql(field)))}) is not null` : sql`true`;
  return tx.run(sql`
    create table ${MISSING} as select ${rowKeySql(table)} as row_key from ${comparedSql(loading)}
    where ${candidates ? hasKeyInSql(table, candidates) : sql`true`} and ${hasKey} and ${isNoneOf(MATCHES)} and ${isNoneOf(PASSED_OVER)}
      and ${isNoneOf(sql`(${rowCorrectionsSql(table, 'added')} offset 0)`)}`);
}
