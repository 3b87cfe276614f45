import type { Problem } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import { type ImportRequest, type ImportResult, matchesByKey } from '../../shared/imports';
import type { Table, TableRef } from '../../shared/tables';
import { noteAddedRows, noteDismissedLines } from '../corrections/rows';
import { recordChange } from '../history/record-change';
import type { Transaction } from '../postgres/database';
import { sql } from '../postgres/sql';
import { listProblemsOfEntry, placeProblems } from '../problems/changes';
import { lookUpProblem } from '../problems/open';
import { describeTable } from '../tables/describe';
import { textSource } from './containers/source';
import { findDestination } from './plan/destination';
import { type ImportTools, planSources } from './prepare';
import { checked } from './run';
import { resultOf, writeRecords } from './write/table';

async function findOpenLine(tx: Transaction, table: Table, id: number): Promise<Problem> {
  const problem = await lookUpProblem(tx, table, id);
  if (problem?.isOpen && problem.row === null) return problem;
  throw new TagwellError('changed', 'This problem is no longer open.', 'Look at the list of problems again.');
}

const REMEDY = 'Correct the text and try again.';

/** The reader's remedies are about files and downloads. */
function asTyped(error: unknown): never {
  if (!(error instanceof TagwellError) || error.kind !== 'invalid-file') throw error;
  throw new TagwellError(error.kind, error.message, REMEDY, { cause: error });
}

/** Loads the mended text of a broken line or a refused record, as the table's last import would have. */
export function mendRecord(tools: ImportTools, ref: TableRef, problem: number, text: string): Promise<ImportResult> {
  return tools.db.write(async (tx) => {
    const table = await describeTable(tx, ref);
    const { file, line } = await findOpenLine(tx, table, problem);
    const destination = await findDestination(tx, { files: [], table: table.label });
    const mode = matchesByKey(destination.remembered.mode) ? destination.remembered.mode : 'append';
    const request: ImportRequest = { files: [], mode, records: '.', encoding: 'UTF-8' };
    const plan = checked(await planSources(tools, request, [textSource('The text', text)], destination).catch(asTyped));
    let result: ImportResult | undefined;
    await recordChange(tx, ref, async (change) => {
      result = resultOf(
        plan,
        await writeRecords({ tx, change, plan, encode: (job) => tools.reader.encode(job, tools.signal) }),
      );
      const [refused] = await listProblemsOfEntry(change, 'opened', { condition: sql`p.row_key is null`, limit: 1 });
      if (refused || result.records === 0) {
        throw new TagwellError('refused', `${refused?.reason ?? 'The text holds no record'}.`, REMEDY);
      }
      await placeProblems(change, { file, line });
      await change.closeProblems(sql`p.id = ${problem}`);
      // The next file may have the same broken line, which is then no new problem, and whose row is not missing.
      await noteDismissedLines(change);
      await noteAddedRows(change, change.addedRowsSql());
      return { description: `Mended line ${line} of ${file}`, rowCount: result.added + result.changed };
    });
    return result as ImportResult;
  }, tools.signal);
}
