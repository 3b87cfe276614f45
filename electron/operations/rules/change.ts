import type { HistoryEntry } from '../../../shared/corrections';
import { TagwellError } from '../../../shared/errors';
import type { RuleChange } from '../../../shared/operations';
import type { TableRef } from '../../../shared/tables';
import { plural } from '../../../shared/wording';
import type { Change } from '../../history/change';
import { assertWritable } from '../../history/guards';
import { recordChange } from '../../history/record-change';
import type { Transaction } from '../../postgres/database';
import { orderRules, readRules, removeRule, switchRule, type TableRule } from './store';

function assertPlace(place: number, rules: readonly TableRule[]): void {
  if (place >= 1 && place <= rules.length) return;
  const remedy = `The table has ${plural(rules.length, 'rule')}${rules.length > 0 ? ', numbered from 1' : ''}.`;
  throw new TagwellError('not-found', `There is no rule ${place}.`, remedy);
}

/** Gives the start of the entry's description. */
async function carryOut(
  change: Change,
  rules: readonly TableRule[],
  rule: TableRule,
  asked: RuleChange,
): Promise<string> {
  if (asked.kind === 'remove') {
    await removeRule(change, rule.id);
    return 'Deleted the rule';
  }
  if (asked.kind === 'switch') {
    await switchRule(change, rule.id, asked.enabled);
    return `Switched ${asked.enabled ? 'on' : 'off'} the rule`;
  }
  assertPlace(asked.place, rules);
  const others = rules.filter((other) => other !== rule).map(({ id }) => id);
  if (rules[asked.place - 1] !== rule) await orderRules(change, others.toSpliced(asked.place - 1, 0, rule.id));
  return `Moved to place ${asked.place} the rule`;
}

/** Switches, moves or deletes the rule with this id, or at this place from 1. The rows stay as they are. */
export function changeRule(
  tx: Transaction,
  ref: TableRef,
  which: { id: number } | { place: number },
  asked: RuleChange,
): Promise<HistoryEntry | null> {
  return recordChange(tx, ref, async (change) => {
    assertWritable(change.table);
    const rules = await readRules(tx, change.table);
    if ('place' in which) assertPlace(which.place, rules);
    const rule = 'place' in which ? rules[which.place - 1] : rules.find(({ id }) => id === which.id);
    if (!rule) throw new TagwellError('changed', 'This rule has been deleted meanwhile.', 'Look at the rules again.');
    return { description: `${await carryOut(change, rules, rule, asked)}: ${rule.description}`, rowCount: 0 };
  });
}
