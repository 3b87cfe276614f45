import { TagwellError } from '../../shared/errors';
import type { ImportRequest, ImportResult } from '../../shared/imports';
import type { TableRef } from '../../shared/tables';
import { recordChange } from '../history/change';
import type { Transaction } from '../postgres/database';
import { sql } from '../postgres/sql';
import { describeTable } from '../tables/describe';
import { textSource } from './containers/source';
import { loadRecords } from './load/load';
import { findDestination } from './plan/destination';
import { type ImportTools, planSources } from './prepare';
import { checked } from './run';

interface Origin {
  file: string | null;
  line: number | null;
}

async function findOrigin(tx: Transaction, tableId: number | null, problem: number): Promise<Origin> {
  const [origin] = await tx.rows<Origin>(sql`
    select file, line from tagwell.problems
    where id = ${problem} and table_id = ${tableId} and is_open and row_key is null for update`);
  if (origin) return origin;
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
    const { file, line } = await findOrigin(tx, table.id, problem);
    const destination = await findDestination(tx, { files: [], table: table.label });
    const mode = destination.remembered.mode === 'merge' ? 'merge' : 'append';
    const request: ImportRequest = { files: [], mode, records: '.', encoding: 'UTF-8' };
    const plan = checked(await planSources(tools, request, [textSource('The text', text)], destination).catch(asTyped));
    let result: ImportResult | undefined;
    await recordChange(tx, ref, async (change) => {
      result = await loadRecords({ tx, change, plan, encode: (job) => tools.reader.encode(job, tools.signal) });
      const [refused] = await tx.rows<{ reason: string }>(
        sql`select reason from tagwell.problems where opened_by = ${change.id} and row_key is null limit 1`,
      );
      if (refused || result.records === 0) {
        throw new TagwellError('refused', `${refused?.reason ?? 'The text holds no record'}.`, REMEDY);
      }
      await tx.run(sql`update tagwell.problems set file = ${file}, line = ${line} where opened_by = ${change.id}`);
      await change.closeProblems(sql`p.id = ${problem}`);
      return { description: `Mended line ${line} of ${file}`, rowCount: result.added + result.changed };
    });
    return result as ImportResult;
  }, tools.signal);
}
