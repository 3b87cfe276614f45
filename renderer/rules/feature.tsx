import type { Feature } from '../session/features';
import { loadRules, saveRules } from './files';
import { RulesPanel } from './RulesPanel';

export const rulesFeature: Feature = {
  tabs: [{ id: 'rules', label: 'Rules', Content: RulesPanel }],
  tableCommands: (table) => [
    { id: 'rules.save', label: 'Save rules to a file…', run: () => saveRules(table) },
    {
      id: 'rules.load',
      label: 'Load rules from a file…',
      isDisabled: table.readOnlyReason !== null,
      reason: table.readOnlyReason ?? undefined,
      run: () => loadRules(table),
    },
  ],
};
