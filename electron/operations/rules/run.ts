import { type ErrorKind, TagwellError } from '../../../shared/errors';
import type { Rule } from '../../../shared/operations';
import type { Table } from '../../../shared/tables';
import type { CellWriter } from '../../history/change';
import type { Transaction } from '../../postgres/database';
import type { Plan } from '../planning/definition';
import { readRules, type TableRule } from './store';

/** The failures which say that a rule no longer suits the table. Any other stops the work that runs the rule. */
const UNSUITED: readonly ErrorKind[] = ['usage', 'invalid-value', 'invalid-query', 'not-found', 'refused'];

/** What one rule did to the records of a file. */
export interface RuleOutcome {
  id: number;
  description: string;
  cells: number;
  /** The values that it left out, since they do not fit the field that it writes. */
  misfits: number;
  /** Why it did not run, as a sentence, or null if it did. */
  skipped: string | null;
}

/** How the rule writes to this table, or why it cannot. */
async function planRule(
  tx: Transaction,
  table: Table,
  rule: TableRule,
): Promise<NonNullable<Plan['writeCells']> | string> {
  const { operation, broken } = rule;
  if (broken !== null || operation === null) return broken ?? '';
  try {
    const { writeCells } = await tx.attempt(() => operation.plan({ tx, table, isRule: true }));
    return writeCells ?? 'This kind of operation cannot be a rule.';
  } catch (error) {
    if (error instanceof TagwellError && UNSUITED.includes(error.kind)) return error.message;
    throw error;
  }
}

/** The rules for a user to see. One that would be skipped says why, whether its field is gone or has another type. */
export async function listRules(tx: Transaction, table: Table): Promise<Rule[]> {
  const listed: Rule[] = [];
  for (const rule of await readRules(tx, table)) {
    const { id, enabled, description } = rule;
    // Whether this user may write says nothing about the rule.
    const planned = await planRule(tx, { ...table, readOnlyReason: null }, rule);
    listed.push({ id, enabled, description, broken: typeof planned === 'string' ? planned : null });
  }
  return listed;
}

/**
 * Runs the rules of `table` that are switched on, in order, on the table of the writer that each is given. During an
 * import that holds the staged records. The rules whose ids are in `except` are left out.
 */
export async function runRules(
  tx: Transaction,
  table: Table,
  writerFor: (ruleId: number) => CellWriter,
  except: readonly number[] = [],
): Promise<RuleOutcome[]> {
  const outcomes: RuleOutcome[] = [];
  for (const rule of await readRules(tx, table)) {
    const { id, enabled, description } = rule;
    if (!enabled || except.includes(id)) continue;
    const writer = writerFor(id);
    const planned = await planRule(tx, writer.table, rule);
    if (typeof planned === 'string') {
      outcomes.push({ id, description, cells: 0, misfits: 0, skipped: planned });
    } else {
      const { rowCount, misfits } = await planned(writer);
      outcomes.push({ id, description, cells: rowCount, misfits, skipped: null });
    }
  }
  return outcomes;
}
