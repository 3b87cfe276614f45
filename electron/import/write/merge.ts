import type { ChangeCounts, KeyFit } from '../../../shared/updates';
import { loadOriginals } from '../../corrections/originals';
import { endRowCorrections } from '../../corrections/rows';
import { identifier, join, type Sql, sql } from '../../postgres/sql';
import { problemCellsSql } from '../../problems/cells';
import { withLockedRows } from '../../tables/distributed';
import { aliasedSql, columnSql, hasRowKeySql, rowKeySql } from '../../tables/fragments';
import { clearCompared, comparedSql, gatherCompared } from './compared';
import type { Loading } from './loading';
import { DELETED, findMissing, MISSING, matchRows } from './match';
import {
  isKeptSql,
  reconcile,
  standingDecisionsSql,
  storeDecisions,
  withholdKnownMisfits,
  withholdMadeFromCorrected,
} from './reconcile';
import { IN_THIS_TRY, writeAllButRefused } from './refusals';
import { clearSifting, differsSql, remainingPairsSql, siftUnchanged, unmatchedRowsSql } from './sift';
import { indexStage, MATCHES, STAGE, type StagedColumn, setRecordsAside } from './stage';

const matchedSql = sql`${STAGE} join ${MATCHES} m on m.n = s.n`;

/** The records `n` whose rows need a look, with the `field_ids` in which they differ. */
export const TOUCHED: Sql = sql`pg_temp.tagwell_touched`;

function anyDiffers(columns: readonly StagedColumn[]): Sql {
  return join([sql`false`, ...columns.map(differsSql)], ' or ');
}

/** Sets aside the records whose changes someone else's table would refuse, by making them and taking them back. */
async function setAsideRefused(loading: Loading, others: readonly StagedColumn[], rows: Sql): Promise<void> {
  const { table } = loading.change;
  const moved = anyDiffers(others.filter(({ field }) => field.isKey));
  await setRecordsAside(
    loading,
    sql`select s.n, 'The record would change its row''s primary key' as reason from ${rows} where ${moved}`,
  );
  const columns = others.filter(({ field }) => !field.isKey);
  if (columns.length === 0) return;
  const values = columns.map((column, index) => ({
    name: identifier(column.field.name),
    value: sql`case when ${differsSql(column)} then ${column.value} else ${columnSql(column.field)} end`,
    copy: identifier(`value_${index}`),
  }));
  if (!table.isDistributed) {
    const write = sql`
      update ${aliasedSql(table)} set ${join(values.map(({ name, value }) => sql`${name} = ${value}`))} from ${matchedSql}
      where s.n ${IN_THIS_TRY} and ${hasRowKeySql(table, sql`m.row_key`)} and (${anyDiffers(columns)})`;
    return writeAllButRefused(loading, { write, rehearsal: true });
  }
  const changing = {
    columns: [sql`s.n`, ...values.map(({ value, copy }) => sql`${value} as ${copy}`)],
    rows: sql`${rows} where ${anyDiffers(columns)}`,
  };
  await withLockedRows(loading.change, changing, (found, isFound) => {
    const write = sql`
      update ${aliasedSql(table)} set ${join(values.map(({ name, copy }) => sql`${name} = found.${copy}`))}
      from (select * from ${found} where n ${IN_THIS_TRY}) found where ${isFound}`;
    return writeAllButRefused(loading, { write, rehearsal: true });
  });
}

/** Compares all `rows` with their records once. There is something to do where a value differs, or a problem is open. */
async function findTouched({ tx, change }: Loading, columns: readonly StagedColumn[], rows: Sql): Promise<void> {
  const differing = columns.map((column) => sql`case when ${differsSql(column)} then ${column.field.id}::integer end`);
  await tx.run(sql`
    create table ${TOUCHED} as
    select s.n, m.row_key, array_remove(array[${join(differing)}]::integer[], null) as field_ids
    from ${rows} where ${anyDiffers(columns)} or m.row_key in (select row_key from (${problemCellsSql(change.table)}) open)`);
  await tx.run(sql`analyze ${TOUCHED}`);
}

/**
 * Works out what the staged records would do to the rows with their key, and leaves on the stage just what is to be
 * written. A key that a record lacks leaves its cell as it is. In an update, so does a correction.
 */
export async function compareStaged(
  loading: Loading,
  staged: readonly StagedColumn[],
  madeFrom: ReadonlyMap<string, string[]>,
): Promise<{ counts: Partial<ChangeCounts>; keyFit: KeyFit }> {
  const { tx, change, plan } = loading;
  const { table } = change;
  const isUpdate = plan.mode === 'update';
  const keys = staged.filter(({ field }) => plan.keyFields.some(({ column }) => column === field.name));
  const others = staged.filter((column) => !keys.includes(column));
  await gatherCompared(loading, keys);
  const corrected = await loadOriginals(tx, table);
  const byOriginalKeys = isUpdate && keys.some(({ field }) => corrected.includes(field));
  const sifted = byOriginalKeys || keys.length === 0 ? null : await siftUnchanged(loading, { keys, others, corrected });
  await indexStage(loading);
  const { keyless, matched, ...fit } = await matchRows(loading, keys, {
    byOriginalKeys,
    pairs: sifted && remainingPairsSql,
  });
  const keyFit = { ...fit, matched: matched + (sifted?.records ?? 0) };
  if (isUpdate) await withholdMadeFromCorrected(loading, others, madeFrom);
  await reconcile(loading, staged, corrected);
  if (isUpdate) await withholdKnownMisfits(loading, others);
  const rows = sql`${matchedSql} join ${comparedSql(loading)} on ${hasRowKeySql(table, sql`m.row_key`)}`;
  if (!table.own) await setAsideRefused(loading, others, rows);
  await findTouched(
    loading,
    others.filter(({ field }) => !field.isKey),
    rows,
  );
  const missing = isUpdate ? await findMissing(loading, keys, keyless > 0, sifted && unmatchedRowsSql) : 0;
  const deleted = sql`(select count(distinct n) from ${DELETED})`;
  const counts = await tx.one<Partial<ChangeCounts>>(sql`
    select (select count(*) from ${TOUCHED} where field_ids <> '{}') as changed,
      count(*) filter (where ${isKeptSql}) + ${isUpdate ? deleted : sql`0`} + ${sifted?.kept ?? 0} as kept,
      count(*) filter (where outcome = 'conflict') as conflicts,
      count(*) filter (where outcome = 'overwritten') + ${isUpdate ? sql`0` : deleted} as overwritten
    from ${standingDecisionsSql}`);
  return { counts: { ...counts, missing }, keyFit };
}

/** In an update, a deleted row stays deleted. A merge brings it back. */
export async function heedDeletedRows({ tx, change, plan }: Loading): Promise<void> {
  if (plan.mode === 'update') await tx.run(sql`delete from ${STAGE} where n in (select n from ${DELETED})`);
  else await endRowCorrections(change, sql`c.ctid = any (array(select place from ${DELETED}))`);
}

/** Writes what `compareStaged` found: only to the fields in which a value differs, or a record may settle a problem. */
export async function writeDifferences(loading: Loading, staged: readonly StagedColumn[]): Promise<void> {
  const { tx, change } = loading;
  const { ids } = await tx.one<{ ids: (number | null)[] }>(sql`
    select to_json(array(select unnest(field_ids) from ${TOUCHED}
      union select field_id from (${problemCellsSql(change.table)}) open)) as ids`);
  const isKey = ({ field }: StagedColumn): boolean =>
    field.isKey || loading.plan.keyFields.some(({ column }) => column === field.name);
  await storeDecisions(loading);
  await change.setFields(
    staged
      .filter((column) => ids.includes(column.field.id) && !isKey(column))
      .map(({ field, value, named }) => ({
        name: field.name,
        source: sql`select touched.row_key, ${value}::text as value from ${STAGE} join ${TOUCHED} touched using (n) where ${named}`,
      })),
  );
}

export function removeMissingRows({ change }: Loading): Promise<number> {
  return change.removeRows(sql`${rowKeySql(change.table)} in (select row_key from ${MISSING})`);
}

export async function clearComparison(loading: Loading): Promise<void> {
  await clearSifting(loading);
  await clearCompared(loading);
  await loading.tx.run(
    sql`drop table if exists ${TOUCHED}, ${MISSING}, ${DELETED}, pg_temp.tagwell_decisions, pg_temp.tagwell_originals`,
  );
}
