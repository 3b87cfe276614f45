import { matchesByKey } from '../../../shared/imports';
import { NO_CHANGES, type Rehearsal } from '../../../shared/updates';
import { endCorrectionsOfRows } from '../../corrections/rows';
import type { TableRule } from '../../operations/rules/store';
import { sql } from '../../postgres/sql';
import { findField } from '../../tables/find';
import { rowKeySql } from '../../tables/fragments';
import { insertStaged } from './insert';
import { type Loading, settledPlan } from './loading';
import { MISSING } from './match';
import { clearComparison, compareStaged, heedDeletedRows, removeMissingRows, writeDifferences } from './merge';
import { dropKnownLines } from './reconcile';
import { fetchRecordTexts } from './record-texts';
import { applyRules, sourcesOfMadeFields } from './rules';
import { emptySample, sampleComparison, sampleCorrections, sampleRecords } from './sample';
import { clearStage, indexStage, MATCHES, STAGE, type StagedColumn, stagedProblemsSql, stageRecords } from './stage';

/**
 * A rehearsal makes no new rows where that would use up the numbers of a sequence, which no rollback returns. An own
 * table refuses nothing, so its count is exact all the same.
 */
async function addNewRows(loading: Loading, columns: readonly StagedColumn[]): Promise<number> {
  const { tx, change, isRehearsal } = loading;
  const hasSequence =
    change.table.own || change.table.fields.some(({ defaultSql }) => defaultSql?.includes('nextval('));
  if (!isRehearsal || !hasSequence) return insertStaged(loading, columns);
  return tx.run(sql`
    insert into ${MATCHES} select n, 'new ' || n, true from (select n from ${STAGE} except select n from ${MATCHES}) added`);
}

/** Matches the records to rows, and writes over those. A rehearsal takes a sample in place of writing. */
async function writeOverRows(
  loading: Loading,
  columns: readonly StagedColumn[],
  rules: readonly TableRule[],
): Promise<Partial<Rehearsal>> {
  const { change, plan, isRehearsal } = loading;
  const { counts, keyFit } = await compareStaged(loading, columns, sourcesOfMadeFields(change.table, rules));
  const sample = isRehearsal ? await sampleComparison(loading, columns) : emptySample();
  await heedDeletedRows(loading);
  if (!isRehearsal) await writeDifferences(loading, columns);
  if (plan.mode !== 'update' || !plan.request.removeMissing) return { ...counts, keyFit, sample };
  const missing = sql`select row_key from ${MISSING}`;
  if (isRehearsal)
    sample.overwritten = await sampleCorrections(loading, sql`${rowKeySql(change.table)} in (${missing})`);
  const overwritten = await endCorrectionsOfRows(change, missing);
  const removed = isRehearsal && change.table.own ? counts.missing : await removeMissingRows(loading);
  return { ...counts, keyFit, sample, removed, overwritten };
}

/**
 * Writes the records by way of temporary tables: to run rules on them, to match them to rows, to find out which of them
 * someone else's table refuses, or to show them in a rehearsal.
 */
export async function writeThroughStage(begun: Loading, rules: readonly TableRule[]): Promise<Rehearsal> {
  const { tx, change, isRehearsal } = begun;
  // A deferred constraint would otherwise fail the whole import at its end.
  await tx.run(sql`set constraints all immediate`);
  const written = rules.flatMap(({ writes, broken }) => (broken ? [] : writes));
  const columns = await stageRecords(begun, [...new Set(written.map((name) => findField(change.table, name)))]);
  const plan = await settledPlan(begun);
  const loading = { ...begun, plan };
  const effects = await applyRules(loading, rules, columns);
  const matches = matchesByKey(plan.mode);
  const { sample = emptySample(), ...compared } = matches ? await writeOverRows(loading, columns, rules) : {};
  if (!matches) await indexStage(loading);
  if (isRehearsal) sample.added = await sampleRecords(loading);
  const added = await addNewRows(loading, columns);
  await fetchRecordTexts(loading);
  if (plan.mode === 'update') await dropKnownLines(loading);
  const problems = await change.openProblems(stagedProblemsSql);
  if (matches) await clearComparison(loading);
  await clearStage(loading);
  return { ...NO_CHANGES, keyFit: null, ...compared, added, problems, rules: effects, sample };
}
