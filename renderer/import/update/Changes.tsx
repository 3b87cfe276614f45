import { type ReactNode, useState } from 'react';
import type { ImportMode, ImportRequest } from '../../../shared/imports';
import type { Conflict, ConflictSide } from '../../../shared/originals';
import type { DifferenceKind, Rehearsal, RuleEffect, UpdateChoices } from '../../../shared/updates';
import { formatCount, plural } from '../../../shared/wording';
import { ConflictTable } from '../../cells/ConflictTable';
import { Banner, Button, Checkbox, classes } from '../../ui';
import { Differences } from './Differences';
import './update.css';

type Settlement = NonNullable<UpdateChoices['settle']>;

const KINDS: Record<DifferenceKind, { one: string; many: string; none: string }> = {
  added: { one: 'new row', many: 'new rows', none: 'Every record has its row already.' },
  changed: { one: 'changed row', many: 'changed rows', none: 'No value in the table changes.' },
  kept: { one: 'correction kept', many: 'corrections kept', none: 'None of your corrections differs from this file.' },
  conflicts: { one: 'conflict', many: 'conflicts', none: 'The file changes none of the cells that you corrected.' },
  missing: { one: 'row not in the file', many: 'rows not in the file', none: 'The file has a record for every row.' },
  overwritten: { one: 'correction overwritten', many: 'corrections overwritten', none: 'No correction is lost.' },
};

const SHOWN: Record<ImportMode, DifferenceKind[]> = {
  create: [],
  append: ['added'],
  update: ['added', 'changed', 'kept', 'conflicts', 'missing'],
  merge: ['added', 'changed', 'overwritten'],
  replace: ['added', 'overwritten'],
};

/** What most needs a look comes first. */
const BY_URGENCY: DifferenceKind[] = ['overwritten', 'conflicts', 'changed', 'added', 'missing', 'kept'];

interface ChangesProps {
  mode: ImportMode;
  request: ImportRequest;
  rehearsal: Rehearsal;
  /** It answers earlier choices, and a newer one is being worked out. */
  isStale: boolean;
  settlement: Settlement;
  onSettle: (settlement: Settlement) => void;
  onChoose: (change: Partial<ImportRequest>) => void;
}

/** What an import would do to a table that exists: its counts, the rows behind each, and its rules. */
export function Changes(props: ChangesProps): ReactNode {
  const { mode, request, rehearsal, isStale, onChoose } = props;
  const kinds = rehearsal.overwritten > 0 ? [...new Set([...SHOWN[mode], 'overwritten' as const])] : SHOWN[mode];
  const [picked, pick] = useState<DifferenceKind>();
  const kind = [picked, ...BY_URGENCY.filter((each) => rehearsal[each] > 0), 'changed', 'added'].find((each) =>
    kinds.some((shown) => shown === each),
  ) as DifferenceKind;
  const lines = rehearsal.sample[kind];
  const rows = new Set(lines.map(({ row }, index) => (kind === 'changed' ? row : index))).size;
  return (
    <div className={classes('stack changes', isStale && 'stale')} aria-busy={isStale}>
      <div className="change-counts">
        {kinds.map((each) => (
          <Button
            key={each}
            className={classes('change-count', rehearsal[each] > 0 && each)}
            aria-pressed={each === kind}
            onPress={() => pick(each)}
          >
            <strong>{formatCount(rehearsal[each])}</strong>{' '}
            <span>{rehearsal[each] === 1 ? KINDS[each].one : KINDS[each].many}</span>
          </Button>
        ))}
      </div>
      {mode !== 'update' && rehearsal.overwritten > 0 && (
        <Banner tone="warning" action={<Button onPress={() => onChoose({ mode: 'update' })}>Update instead</Button>}>
          This overwrites {plural(rehearsal.overwritten, 'correction')} of yours. An update would keep{' '}
          {rehearsal.overwritten === 1 ? 'it' : 'them'}.
        </Banner>
      )}
      {mode === 'replace' && (
        <p className="muted">The table's {plural(rehearsal.removed, 'row')} will be removed first.</p>
      )}
      {lines.length === 0 && <p className="muted changes-none">{KINDS[kind].none}</p>}
      {lines.length > 0 && kind === 'conflicts' && <Conflicts {...props} />}
      {lines.length > 0 && kind !== 'conflicts' && (
        <Differences kind={kind} label={KINDS[kind].many} lines={lines} rules={rehearsal.rules} />
      )}
      {rows < rehearsal[kind] && lines.length > 0 && (
        <p className="muted">
          The first {formatCount(rows)} of {formatCount(rehearsal[kind])} are listed.
        </p>
      )}
      <Rules
        effects={rehearsal.rules}
        without={request.withoutRules ?? []}
        onChange={(withoutRules) => onChoose({ withoutRules })}
      />
    </div>
  );
}

function Conflicts({ rehearsal, settlement, onSettle }: ChangesProps): ReactNode {
  const isAt = (conflict: Conflict) => (cell: Settlement['cells'][number]) =>
    cell.row === conflict.row && cell.field === conflict.field;
  const sideOf = (conflict: Conflict): ConflictSide | undefined =>
    settlement.cells.find(isAt(conflict))?.side ?? settlement.rest;
  function choose(conflict: Conflict, side: ConflictSide): void {
    const others = settlement.cells.filter((cell) => !isAt(conflict)(cell));
    onSettle({ ...settlement, cells: [...others, { row: conflict.row, field: conflict.field, side }] });
  }
  const isUndecided = settlement.cells.length === 0 && !settlement.rest;
  return (
    <>
      <ConflictTable conflicts={rehearsal.sample.conflicts as Conflict[]} sideOf={sideOf} onChoose={choose} />
      <div className="row">
        <Button onPress={() => onSettle({ cells: [], rest: 'mine' })}>Keep all mine</Button>
        <Button onPress={() => onSettle({ cells: [], rest: 'file' })}>Take all from the file</Button>
        <Button variant="quiet" isDisabled={isUndecided} onPress={() => onSettle({ cells: [] })}>
          Decide later
        </Button>
        <span className="muted">Where you do not decide, your value stays, and the conflict waits for you.</span>
      </div>
    </>
  );
}

function Rules({
  effects,
  without,
  onChange,
}: {
  effects: RuleEffect[];
  without: number[];
  onChange: (without: number[]) => void;
}): ReactNode {
  if (effects.length === 0) return null;
  const running = effects.filter(({ id, skipped }) => !skipped && !without.includes(id)).length;
  return (
    <section className="change-rules" aria-label="Rules">
      <h3>{plural(running, 'rule runs', 'rules run')} on this file</h3>
      {effects.map(({ id, description, cells, skipped }) => {
        const isOn = !without.includes(id);
        return (
          <Checkbox
            key={id}
            isSelected={isOn && !skipped}
            isDisabled={isOn && skipped !== null}
            onChange={(wanted) => onChange(wanted ? without.filter((other) => other !== id) : [...without, id])}
          >
            {description} {isOn && <span className="muted">· {skipped ?? plural(cells, 'cell')}</span>}
          </Checkbox>
        );
      })}
    </section>
  );
}
