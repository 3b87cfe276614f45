import { ROW_COLUMN } from '../../../shared/tables';
import { identifier, join, sql } from '../../postgres/sql';
import { advanceRowNumbers, finishTable } from '../../tables/create';
import { tableSql } from '../../tables/fragments';
import { appendInBulk } from '../../tag-index/bulk';
import { indexTags } from '../../tag-index/tag-index';
import { copyBatches } from '../load/copy';
import { loadJob } from '../load/job';
import { type Loading, renewStatistics, settledPlan } from './loading';

/** An own table refuses nothing that the encoder lets through, so rows go straight into it. */
async function copyIntoTable(
  { tx, change, plan, encode }: Loading,
  firstRow: number,
  fieldsToCount: string[] = [],
): Promise<void> {
  const job = loadJob(plan, firstRow);
  for (const column of job.columns) column.countTags ||= fieldsToCount.includes(column.name);
  const columns = join([ROW_COLUMN, ...job.columns.map(({ name }) => name)].map((name) => identifier(name)));
  const tableId = change.table.id;
  await copyBatches(
    tx,
    {
      tableId,
      into: sql`${tableSql(change.table)} (${columns})`,
      freeze: plan.mode === 'create',
      storeProblems: (problems) =>
        change.openProblems(
          sql`select case when field is not null then p.row::text end as row_key, p.* from ${problems}`,
        ),
    },
    encode(job),
  );
}

/** Fills a table that `beginTable` made. Indexes come last, which is several times faster than keeping them up. */
export async function fillNewTable(loading: Loading): Promise<number> {
  const { tx, change } = loading;
  // The disk then takes the rows while they come, and the commit has little left to wait for.
  await tx.run(sql`set local backend_flush_after = '2MB'`);
  await copyIntoTable(loading, 1);
  await indexTags(tx, await finishTable(tx, change.table, change.table.id), { counted: true });
  await change.tableCreated();
  await renewStatistics(loading);
  return (await settledPlan(loading)).scan.census.records;
}

/** Adds the records to an own table. After a replace, their numbers start from 1 again. */
export async function appendToOwnTable(loading: Loading): Promise<number> {
  const { tx, change, plan } = loading;
  const firstRow = plan.mode === 'replace' ? 1 : (await advanceRowNumbers(tx, change.table)) + 1;
  const expected = plan.scan.census.records / plan.scan.scanned;
  await appendInBulk(tx, change.table, expected, (fields) => copyIntoTable(loading, firstRow, fields));
  await advanceRowNumbers(tx, change.table);
  await renewStatistics(loading);
  const { records } = (await settledPlan(loading)).scan.census;
  return change.rangeAdded({ first: firstRow, last: firstRow + records - 1 });
}
