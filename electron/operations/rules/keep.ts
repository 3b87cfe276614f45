import { isDeepStrictEqual } from 'node:util';
import { TagwellError } from '../../../shared/errors';
import { fieldTestOf, namesFieldOf } from '../../../shared/query/fields';
import { keywordOf, tokenize } from '../../../shared/query/tokens';
import { ROW_COLUMN, type Table } from '../../../shared/tables';
import { quoted } from '../../../shared/wording';
import type { Change } from '../../history/change';
import type { CheckedOperation } from '../kinds/checked';
import type { Plan } from '../planning/definition';
import { addRule, readRules, switchRule, type TableRule } from './store';

/** A term that asks about a row's past or about other rows, of which a record in a new file knows nothing. */
function findTermAboutRows({ fields, own }: Table, query: string): string | undefined {
  const found = tokenize(query, namesFieldOf(fields)).find(
    (term) =>
      term.kind === 'term' &&
      (keywordOf(term) === 'problem' || fieldTestOf(fields, term) || (own && term.field?.text === ROW_COLUMN)),
  );
  return found && query.slice(found.start, found.end);
}

export function assertCanBeRule(table: Table, operation: CheckedOperation, plan: Plan): void {
  if (!plan.writeCells) {
    throw new TagwellError(
      'usage',
      `${quoted(operation.describeAsRule(table))} cannot be a rule.`,
      'Do it without keeping it. A change to a field holds for later files anyway.',
    );
  }
  const term = findTermAboutRows(table, operation.where?.query ?? '');
  if (term === undefined) return;
  throw new TagwellError(
    'usage',
    `A rule cannot use ${quoted(term)}, since it sees only the values of each new record.`,
    'Find the rows by their values, or do it for this once.',
  );
}

/** The rule among these that does just what the operation does. */
export function findRule(rules: readonly TableRule[], operation: CheckedOperation): TableRule | undefined {
  const asStored = (data: object): unknown => JSON.parse(JSON.stringify(data));
  return rules.find(
    ({ data, broken }) => broken === null && isDeepStrictEqual(asStored(data), asStored(operation.data)),
  );
}

/**
 * Applies an operation through `work` and keeps it as a rule. A script may do that every week, so a rule that is there
 * already is not added again.
 */
export async function keepAsRule<Result>(
  change: Change,
  operation: CheckedOperation,
  work: () => Promise<Result>,
): Promise<Result> {
  const same = findRule(await readRules(change.tx, change.table), operation);
  // A later file goes through the rule once, so what it changes by running a second time is an ordinary correction.
  change.isRule = !same?.enabled;
  const result = await work();
  await (same ? switchRule(change, same.id, true) : addRule(change, operation));
  return result;
}
