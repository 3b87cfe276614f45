import { ArrowDown, ArrowUp, Repeat, Trash2, TriangleAlert } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import type { Rule, RuleChange } from '../../shared/operations';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { call } from '../api';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { recorded } from '../session/writes';
import {
  Button,
  Checkbox,
  classes,
  EmptyState,
  FailureNote,
  IconButton,
  Spinner,
  useAction,
  useActionQueue,
} from '../ui';
import { loadRules, saveRules } from './files';
import './rules.css';

/** The side panel's Rules tab. */
export function RulesPanel({ table }: { table: Table }): ReactNode {
  const { data: rules, failure, reload } = useCall('rules.list', { table: refOf(table) });
  const action = useAction();
  const changes = useActionQueue();
  const [loading, setLoading] = useState<AbortController | null>(null);
  const panel = useRef<HTMLDivElement>(null);
  if (failure) return <FailureNote failure={failure} onRetry={reload} />;
  if (!rules) return <Spinner />;
  const isLocked = table.readOnlyReason !== null;

  async function load(): Promise<void> {
    const controller = new AbortController();
    setLoading(controller);
    await loadRules(table, controller.signal).finally(() => setLoading(null));
  }
  function changeRule(rule: Rule, change: RuleChange): void {
    // The button that was pressed goes with its rule, and the focus must not go with it.
    if (change.kind === 'remove') panel.current?.focus();
    const input = { table: refOf(table), rule: rule.id, change };
    changes.add(JSON.stringify(input), () => recorded(call('rules.change', input)));
  }
  const loadButton = !isLocked && (
    <Button onPress={() => (loading ? loading.abort() : action.run(load))}>
      {loading && <Spinner label="Loading the rules" />}
      {loading ? 'Stop' : 'Load from a file…'}
    </Button>
  );
  return (
    <div className="rules stack" ref={panel} tabIndex={-1}>
      {rules.length === 0 ? (
        <EmptyState icon={Repeat} title="No rules yet" action={loadButton}>
          Tick “Also do this to later files” in a fix, and each new file is cleaned the same way.
        </EmptyState>
      ) : (
        <>
          <div>
            <h2 className="section-title">{plural(rules.length, 'rule')}</h2>
            <p className="muted small">
              They run on each new file, from the top. Changing them leaves the rows as they are.
            </p>
          </div>
          <ol>
            {rules.map((rule, index) => (
              <RuleItem
                key={rule.id}
                rule={rule}
                place={index + 1}
                total={rules.length}
                isLocked={isLocked}
                onChange={(change) => changeRule(rule, change)}
              />
            ))}
          </ol>
          <div className="row rules-files">
            <Button onPress={() => action.run(() => saveRules(table))}>Save to a file…</Button>
            {loadButton}
          </div>
        </>
      )}
      <FailureNote failure={action.failure ?? changes.failure} />
    </div>
  );
}

interface RuleItemProps {
  rule: Rule;
  place: number;
  total: number;
  isLocked: boolean;
  onChange: (change: RuleChange) => void;
}

function RuleItem({ rule, place, total, isLocked, onChange }: RuleItemProps): ReactNode {
  // At either end the button stays enabled for the keyboard, which would otherwise lose its place.
  const moving = (to: number) => ({
    'aria-disabled': to < 1 || to > total,
    onPress: () => to >= 1 && to <= total && onChange({ kind: 'move', place: to }),
  });
  return (
    <li className={classes('rule', !rule.enabled && 'off')}>
      <Checkbox
        isSelected={rule.enabled}
        isDisabled={isLocked}
        onChange={(enabled) => onChange({ kind: 'switch', enabled })}
      >
        {rule.description}
      </Checkbox>
      {!isLocked && (
        <span className="rule-buttons">
          <IconButton icon={ArrowUp} label={`Move rule ${place} up`} {...moving(place - 1)} />
          <IconButton icon={ArrowDown} label={`Move rule ${place} down`} {...moving(place + 1)} />
          <IconButton icon={Trash2} label={`Delete rule ${place}`} onPress={() => onChange({ kind: 'remove' })} />
        </span>
      )}
      {rule.broken && (
        <p className="rule-broken small">
          <TriangleAlert size={13} aria-hidden /> Skipped. {rule.broken}
        </p>
      )}
    </li>
  );
}
