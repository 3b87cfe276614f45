import type { HistoryEntry } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { OperationPreview, OperationRequest } from '../../shared/operations';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { recordChange } from '../history/record-change';
import type { Transaction } from '../postgres/database';
import { describeTable } from '../tables/describe';
import { CheckedOperation } from './kinds/checked';
import type { Plan, Written } from './planning/definition';
import { scopeSql } from './planning/scope';
import { assertCanBeRule, keepAsRule } from './rules/keep';
import { readRules } from './rules/store';

/** A scope that is a query becomes a part of the operation, and is stored with it. Any other is for this once. */
async function prepare(
  tx: Transaction,
  table: Table,
  { operation: data, scope, keep }: OperationRequest,
): Promise<{ operation: CheckedOperation; plan: Plan }> {
  const search = scope && 'search' in scope && !scope.search.inText ? scope.search : undefined;
  const where = search && { where: { query: search.query, zone: search.zone } };
  const operation = CheckedOperation.from({ ...data, ...where }).exactFor(table);
  const rows = scope && !search && !operation.coversAllRows ? await scopeSql(tx, table, scope) : undefined;
  if (keep && rows) {
    const message = 'A rule finds its rows by a query, since later files have other rows than these.';
    throw new TagwellError('usage', message, 'Choose all rows or those of a query, or do it for this once.');
  }
  const plan = await operation.plan({ tx, table, scope: rows, isRule: false });
  if (keep) assertCanBeRule(table, operation, plan);
  return { operation, plan };
}

/** What the plan has to say, and which rules it would leave without a field. */
async function notesOn(tx: Transaction, table: Table, plan: Plan): Promise<string[]> {
  const { removes } = plan;
  const notes = (await plan.notes?.()) ?? [];
  if (removes === undefined) return notes;
  const needing = (await readRules(tx, table)).filter(
    ({ enabled, broken, reads, writes }) => enabled && broken === null && [...reads, ...writes].includes(removes),
  );
  return [...notes, ...needing.map(({ description }) => `Without it, later files skip the rule “${description}”.`)];
}

/** Counts what an operation would change, and shows some of it. Nothing is written. */
export async function previewOperation(tx: Transaction, request: OperationRequest): Promise<OperationPreview> {
  const table = await describeTable(tx, request.table);
  const { plan } = await prepare(tx, table, request);
  const preview = await plan.preview();
  return { ...preview, notes: await notesOn(tx, table, plan), fingerprint: (await plan.fingerprint?.()) ?? '' };
}

async function assertAsPreviewed(plan: Plan, fingerprint: string): Promise<void> {
  if (fingerprint === ((await plan.fingerprint?.()) ?? '')) return;
  throw new TagwellError(
    'changed',
    'These rows have changed since they were counted.',
    'Nothing was overwritten. Check the new count and sample, then try again.',
  );
}

export interface Applied {
  /** Null if there was nothing to change. */
  entry: HistoryEntry | null;
  /** The values that did not fit the field that they were meant for. */
  misfits: number;
  /** What a preview would have said. Empty where there was one. */
  notes: string[];
}

/** With the `fingerprint` of a preview, it stops if it would no longer do just what the preview showed. */
export async function applyOperation(
  tx: Transaction,
  request: OperationRequest & { fingerprint?: string },
): Promise<Applied> {
  const remarks: Omit<Applied, 'entry'> = { misfits: 0, notes: [] };
  const entry = await recordChange(tx, request.table, async (change) => {
    const { operation, plan } = await prepare(tx, change.table, request);
    if (request.fingerprint !== undefined) await assertAsPreviewed(plan, request.fingerprint);
    else remarks.notes = await notesOn(tx, change.table, plan);
    const done = operation.describeAsDone(change.table);
    const apply = (): Promise<Written> => plan.apply(change);
    const { rowCount, misfits } = await (request.keep ? keepAsRule(change, operation, apply) : apply());
    remarks.misfits = misfits;
    const isAboutRows = plan.removes === undefined && (rowCount > 0 || !operation.coversAllRows);
    const description = isAboutRows ? `${done} in ${plural(rowCount, 'row')}` : done;
    return {
      description: change.isRule ? `${description}, and kept that as a rule` : description,
      rowCount,
      operation: operation.data,
    };
  });
  return { entry, ...remarks };
}
