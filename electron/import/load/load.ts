import { TagwellError } from '../../../shared/errors';
import type { ImportResult } from '../../../shared/imports';
import { listed, plural, shorten } from '../../../shared/wording';
import { recordChange } from '../../history/change';
import { type PastImport, rememberImport } from '../../history/imports';
import type { Transaction } from '../../postgres/database';
import { sql } from '../../postgres/sql';
import { countProblemsOfEntry, listProblemsOfEntry } from '../../problems/changes';
import { beginTable } from '../../tables/create';
import { tableSql } from '../../tables/fragments';
import { definitionOf } from '../plan/field';
import { noticesOf, warningsOf } from '../plan/notices';
import { choicesOf, loadedFields, type Plan } from '../plan/plan';
import { appendToOwnTable, fillNewTable } from './direct';
import { insertStaged } from './insert';
import { type Load, type Loading, type RowCounts, settledPlan } from './loading';
import { mergeStaged } from './merge';
import { reshapeTable } from './reshape';
import { finishStage, stageRecords } from './stage';

async function writeRows(loading: Loading): Promise<RowCounts> {
  const { tx, change, plan } = loading;
  if (plan.mode === 'create') return fillNewTable(loading);
  if (plan.scan.shape.records === 0 && plan.mode === 'merge') return { added: 0, changed: 0 };
  if (change.table.own) await reshapeTable(loading);
  if (change.table.own && plan.mode !== 'merge') return appendToOwnTable(loading);
  // A deferred constraint would otherwise fail the whole import at its end.
  await tx.run(sql`set constraints all immediate`);
  const columns = await stageRecords(loading);
  const changed = plan.mode === 'merge' ? await mergeStaged(loading, columns) : 0;
  const added = await insertStaged(loading, columns);
  await finishStage(loading);
  return { added, changed };
}

async function countProblems({ change, plan }: Loading): Promise<number> {
  const count = await countProblemsOfEntry(change, 'opened');
  const [first] = plan.request.strict ? await listProblemsOfEntry(change, 'opened', { limit: 1 }) : [];
  if (!first) return count;
  const what = first.field === null ? first.reason : `${shorten(first.original)} in ${first.field} ${first.reason}`;
  throw new TagwellError(
    'invalid-file',
    `The import has ${plural(count, 'problem')}, so nothing was written. ${first.file}, line ${first.line}: ${what}.`,
    'Correct the file, or import it without --strict to keep such values as problems.',
  );
}

function pastImportOf(plan: Plan): PastImport {
  const { files } = plan.scan;
  return {
    files: files.map(({ reading }) => reading.source.name),
    fingerprints: files.map(({ fingerprint }) => fingerprint),
    choices: JSON.stringify(choicesOf(plan)),
  };
}

/** Writes a plan's records through a change that the caller records. */
export async function loadRecords(loading: Loading): Promise<ImportResult> {
  const { tx, change, plan } = loading;
  const { ref, label } = plan.destination;
  change.isFromFile = true;
  // Row numbers are handed out in blocks, so no other program may insert meanwhile. Reading goes on.
  if (change.table.own) await tx.run(sql`lock table ${tableSql(ref)} in share row exclusive mode`);
  let removed = 0;
  if (plan.mode === 'replace') {
    removed = await change.removeRows(sql`true`);
    await change.closeProblems(sql`p.row_key is null`);
  }
  const counts = await writeRows(loading);
  const problems = await countProblems(loading);
  const whole = await settledPlan(loading);
  const notices = [...warningsOf(whole), ...noticesOf(whole)];
  return {
    table: ref,
    label,
    mode: plan.mode,
    records: whole.scan.shape.records,
    ...counts,
    removed,
    problems,
    notices,
  };
}

const VERBS = { create: 'Imported', append: 'Appended', merge: 'Merged', replace: 'Replaced all rows with' };

/** Carries out a plan as one entry in its table's history. */
export async function loadTable(tx: Transaction, load: Load): Promise<ImportResult> {
  const { plan } = load;
  const { ref } = plan.destination;
  if (plan.mode === 'create') await beginTable(tx, ref, loadedFields(plan).map(definitionOf));
  let result: ImportResult | undefined;
  await recordChange(tx, ref, async (change) => {
    result = await loadRecords({ ...load, tx, change });
    await rememberImport(change, pastImportOf(await settledPlan(load)));
    if (change.table.own) await tx.run(sql`analyze ${tableSql(ref)}`);
    const names = listed(
      plan.scan.files.map(({ reading }) => reading.source.name),
      3,
    );
    return { description: `${VERBS[plan.mode]} ${names}`, rowCount: result.added + result.changed };
  });
  return result as ImportResult;
}
