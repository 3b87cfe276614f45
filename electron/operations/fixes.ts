import type { FixPreview, FixRequest, HistoryEntry } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Cell, Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { type Change, recordChange } from '../history/change';
import { asCellSql, storedTextSql } from '../history/steps';
import type { Transaction } from '../postgres/database';
import { join, type Sql, sql } from '../postgres/sql';
import { countProblemsOfEntry } from '../problems/changes';
import { describeTable } from '../tables/describe';
import { aliasedSql, castSql, columnSql, rowKeySql } from '../tables/fragments';
import { fillByConversion, previewConversion, retypeByConversion } from './conversions';
import { assertNotCut } from './fit';
import { type FixPlan, planFix } from './plan-fix';

const SAMPLE_SIZE = 10;

/** Selects `row_key`, `before` and `after` for the cells that the plan would change, or would convert. */
function changesSql(table: Table, { field, value, condition, conversion }: FixPlan): Sql {
  const before = storedTextSql(columnSql(field));
  const after = storedTextSql(conversion ? sql`(${value})` : castSql(value, field));
  return sql`
    select ${rowKeySql(table)} as row_key, ${before} as before, ${after} as after from ${aliasedSql(table)}
    where ${condition} and ${conversion ? sql`true` : sql`${before} is distinct from ${after}`}`;
}

function summarize(tx: Transaction, table: Table, plan: FixPlan): Promise<{ count: number; fingerprint: string }> {
  return tx.one(sql`
    select count(*), coalesce(sum(hashtextextended(array[row_key, before, after]::text, 0)), 0)::text as fingerprint
    from (${changesSql(table, plan)}) changes`);
}

async function assertAllFit(tx: Transaction, table: Table, plan: FixPlan): Promise<void> {
  if (plan.conversion) return;
  await assertNotCut(
    tx,
    plan.field,
    sql`select ${plan.value} as value from ${aliasedSql(table)} where ${plan.condition}`,
  );
}

/** Counts what a fix would change, and shows some of it. Nothing is written. */
export async function previewFix(tx: Transaction, request: FixRequest): Promise<FixPreview> {
  const table = await describeTable(tx, request.table);
  const plan = await planFix(tx, table, request);
  const { field, conversion, condition } = plan;
  await assertAllFit(tx, table, plan);
  const { count, fingerprint } = await summarize(tx, table, plan);
  if (conversion) return { ...(await previewConversion(tx, table, { ...conversion, condition })), fingerprint };
  const { type } = field;
  const cells = await tx.rows<{ row: string; before: Cell; after: Cell }>(sql`
    select row_key as row, ${asCellSql(sql`before`, type)} as before, ${asCellSql(sql`after`, type)} as after
    from (${changesSql(table, plan)} order by ${join(table.key.map(columnSql))} limit ${Math.min(count, SAMPLE_SIZE)}) changes`);
  const sample = cells.map(({ row, before, after }) => ({
    row,
    field: field.name,
    before: { type, cell: before },
    after: { type, cell: after },
    misfit: null,
  }));
  return { count, misfits: 0, sample, fingerprint };
}

function carryOut(tx: Transaction, change: Change, plan: FixPlan): Promise<number> {
  const { field, value, condition, conversion, newType } = plan;
  if (!conversion) return change.updateCells(field.name, value, condition);
  if (newType) return retypeByConversion(tx, change, { ...conversion, condition }, newType);
  return fillByConversion(tx, change, { ...conversion, condition });
}

/** With the `fingerprint` of a preview, it stops if it would no longer do just what the preview showed. */
export function applyFix(
  tx: Transaction,
  request: FixRequest & { fingerprint?: string },
): Promise<HistoryEntry | null> {
  return recordChange(tx, request.table, async (change) => {
    const plan = await planFix(tx, change.table, request);
    await assertAllFit(tx, change.table, plan);
    const { fingerprint, fix } = request;
    if (fingerprint !== undefined && fingerprint !== (await summarize(tx, change.table, plan)).fingerprint) {
      throw new TagwellError(
        'changed',
        'These rows have changed since they were counted.',
        'Nothing was overwritten. Check the new count and sample, then apply the fix again.',
      );
    }
    let rowCount = await carryOut(tx, change, plan);
    // A cell that was unknown because of a problem is settled by this, though its value stays.
    if (fix.kind === 'set' && fix.value === null) {
      rowCount += await countProblemsOfEntry(change, 'closed');
    }
    return { description: `${plan.action} in ${plural(rowCount, 'row')}`, rowCount };
  });
}
