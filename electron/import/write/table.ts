import { TagwellError } from '../../../shared/errors';
import { type ImportMode, type ImportResult, matchesByKey } from '../../../shared/imports';
import { CONFLICT_SIDES } from '../../../shared/originals';
import { type ChangeCounts, type Difference, NO_CHANGES, type Rehearsal } from '../../../shared/updates';
import { listed, plural, shorten } from '../../../shared/wording';
import { loadOriginals } from '../../corrections/originals';
import { endCorrections } from '../../corrections/record';
import { endRowCorrections } from '../../corrections/rows';
import { type PastImport, rememberImport } from '../../history/imports';
import { recordChange } from '../../history/record-change';
import { settleConflicts } from '../../operations/originals/take-back';
import { readRules } from '../../operations/rules/store';
import type { Transaction } from '../../postgres/database';
import { sql } from '../../postgres/sql';
import { countProblemsOfEntry, listProblemsOfEntry } from '../../problems/changes';
import { beginTable } from '../../tables/create';
import { tableSql } from '../../tables/fragments';
import { definitionOf } from '../plan/field';
import { noticesOf, warningsOf } from '../plan/notices';
import { choicesOf, loadedFields, type Plan } from '../plan/plan';
import { appendToOwnTable, fillNewTable } from './direct';
import { type Load, type Loading, renewStatistics, settledPlan } from './loading';
import { reshapeTable } from './reshape';
import { emptySample, sampleCorrections } from './sample';
import { writeThroughStage } from './through-stage';

/** Removes every row for a replace, and with them all corrections. */
async function emptyTable(loading: Loading): Promise<{ removed: number; overwritten: number; lost: Difference[] }> {
  const { tx, change, plan, isRehearsal } = loading;
  if (isRehearsal) await loadOriginals(tx, change.table);
  const lost = isRehearsal ? await sampleCorrections(loading, sql`true`) : [];
  const overwritten = (await endCorrections(change, sql`true`)) + (await endRowCorrections(change, sql`true`));
  await change.closeProblems(sql`p.row_key is null`);
  // The rows that stay in a rehearsal are in nobody's way, unless a field gets a type that they do not fit.
  if (isRehearsal && change.table.own && !plan.fields.some(({ target }) => target === 'widened')) {
    const { removed } = await tx.one<{ removed: number }>(
      sql`select count(*) as removed from ${tableSql(change.table)}`,
    );
    return { removed, overwritten, lost };
  }
  return { removed: await change.removeRows(sql`true`), overwritten, lost };
}

/** New rows of an own table go straight in, unless there is something to look at first. */
async function writeRows(loading: Loading): Promise<Rehearsal> {
  const { tx, change, plan, isRehearsal } = loading;
  const direct = (added: number): Rehearsal => ({
    ...NO_CHANGES,
    added,
    problems: 0,
    rules: [],
    keyFit: null,
    sample: emptySample(),
  });
  if (plan.mode === 'create') return direct(await fillNewTable(loading));
  const matches = matchesByKey(plan.mode);
  if (plan.mode === 'merge' && plan.scan.census.records === 0) return direct(0);
  if (change.table.own) await reshapeTable(loading);
  const rules = (await readRules(tx, change.table)).filter(({ enabled }) => enabled);
  if (change.table.own && !matches && !isRehearsal && rules.length === 0)
    return direct(await appendToOwnTable(loading));
  const written = await writeThroughStage(loading, rules);
  // A few changed rows leave the planner's statistics as good as they were.
  const isMuch =
    !matches ||
    (written.added + written.changed + written.removed) * 10 > (await settledPlan(loading)).scan.census.records;
  if (isMuch) await renewStatistics(loading);
  return written;
}

async function assertNoProblem({ change }: Loading, count: number): Promise<void> {
  const [first] = await listProblemsOfEntry(change, 'opened', { limit: 1 });
  if (!first) return;
  const what = first.field === null ? first.reason : `${shorten(first.original)} in ${first.field} ${first.reason}`;
  throw new TagwellError(
    'invalid-file',
    `The import has ${plural(count, 'problem')}, so nothing was written. ${first.file}, line ${first.line}: ${what}.`,
    'Correct the file, or import it without --strict to keep such values as problems.',
  );
}

function assertAsAccepted({ plan }: Loading, counts: ChangeCounts): void {
  const accepted = plan.request.accepted?.counts;
  if (!accepted) return;
  // Where a rehearsal could not make the new rows, someone else's table may have refused some of them only now.
  const kinds = (Object.keys(accepted) as (keyof ChangeCounts)[]).filter(
    (kind) => kind !== 'added' || plan.destination.table?.own,
  );
  if (kinds.every((kind) => accepted[kind] === counts[kind])) return;
  throw new TagwellError(
    'changed',
    `${plan.destination.label} has changed since the preview, so the import would no longer do what it showed.`,
    'Nothing was written. Look at the new preview, then import again.',
  );
}

/** Settles the conflicts that the user decided on in the preview, and counts them. */
async function settleAsChosen({ change, plan }: Loading): Promise<number> {
  let settled = 0;
  const { cells = [], rest } = plan.request.settle ?? {};
  for (const side of CONFLICT_SIDES) {
    const chosen = cells.filter((cell) => cell.side === side);
    if (chosen.length > 0) settled += await settleConflicts(change, side, chosen);
  }
  return rest ? settled + (await settleConflicts(change, rest, sql`true`)) : settled;
}

/** Writes a plan's records through a change that the caller records. */
export async function writeRecords(loading: Loading): Promise<Rehearsal> {
  const { tx, change, plan, isRehearsal } = loading;
  change.isFromFile = true;
  // Row numbers are handed out in blocks, so no other program may insert meanwhile. Reading goes on.
  if (change.table.own && !isRehearsal)
    await tx.run(sql`lock table ${tableSql(change.table)} in share row exclusive mode`);
  const emptied = plan.mode === 'replace' ? await emptyTable(loading) : undefined;
  const written = await writeRows(loading);
  const problems = await countProblemsOfEntry(change, 'opened');
  if (plan.request.strict && !isRehearsal) await assertNoProblem(loading, problems);
  if (!emptied) return { ...written, problems };
  const { lost, ...counts } = emptied;
  return { ...written, ...counts, problems, sample: { ...written.sample, overwritten: lost } };
}

export function resultOf(plan: Plan, { sample: _, keyFit: __, ...written }: Rehearsal): ImportResult {
  const { ref, label } = plan.destination;
  const ofRules = written.rules.flatMap(({ id, description, skipped, misfits }) => {
    if (skipped)
      return plan.request.withoutRules?.includes(id) ? [] : `The rule “${description}” was skipped. ${skipped}`;
    return misfits > 0 ? `The rule “${description}” left out ${plural(misfits, 'value')} that did not fit.` : [];
  });
  const notices = [...warningsOf(plan), ...noticesOf(plan), ...ofRules];
  return { table: ref, label, mode: plan.mode, records: plan.scan.census.records, ...written, notices };
}

function pastImportOf(plan: Plan): PastImport {
  const { files } = plan.scan;
  return {
    files: files.map(({ reading }) => reading.source.name),
    fingerprints: files.map(({ fingerprint }) => fingerprint),
    choices: JSON.stringify(choicesOf(plan)),
  };
}

const VERBS: Record<ImportMode, string> = {
  create: 'Imported',
  append: 'Appended',
  update: 'Updated from',
  merge: 'Merged',
  replace: 'Replaced all rows with',
};

/** Carries out a plan as one entry in its table's history. */
export async function loadTable(tx: Transaction, load: Load): Promise<ImportResult> {
  const { plan } = load;
  const { ref } = plan.destination;
  if (plan.mode === 'create') await beginTable(tx, ref, loadedFields(plan).map(definitionOf));
  let result: ImportResult | undefined;
  await recordChange(tx, ref, async (change) => {
    const loading = { ...load, tx, change };
    const written = await writeRecords(loading);
    assertAsAccepted(loading, written);
    const settled = await settleAsChosen(loading);
    const whole = await settledPlan(load);
    result = resultOf(whole, { ...written, conflicts: Math.max(0, written.conflicts - settled) });
    const past = pastImportOf(whole);
    await rememberImport(change, past);
    return { description: `${VERBS[plan.mode]} ${listed(past.files, 3)}`, rowCount: written.added + written.changed };
  });
  return result as ImportResult;
}

/** Runs `work` with a change to a table that exists, in a transaction that is to be taken back. */
export async function rehearseOn<Result>(
  tx: Transaction,
  load: Load,
  work: (loading: Loading) => Promise<Result>,
): Promise<Result> {
  let result: Result | undefined;
  await recordChange(tx, load.plan.destination.ref, async (change) => {
    change.isFromFile = true;
    result = await work({ ...load, tx, change, isRehearsal: true });
    return { description: '', rowCount: 0 };
  });
  return result as Result;
}
