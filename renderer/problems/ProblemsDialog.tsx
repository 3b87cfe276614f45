import { ChevronLeft, ChevronRight, CircleCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Problem, ProblemCount } from '../../shared/corrections';
import type { Table } from '../../shared/tables';
import { formatCount, plural } from '../../shared/wording';
import { call } from '../api';
import { runCommand } from '../session/commands';
import { closeDialog } from '../session/dialogs';
import { settleQuery, showSearch } from '../session/search';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { dismissProblem, recorded } from '../session/writes';
import { Button, Dialog, EmptyState, FailureNote, IconButton, Select, Spinner, useActionQueue } from '../ui';
import { ProblemEditor } from './ProblemEditor';
import { ProblemList } from './ProblemList';

const PAGE = 50;

function sum(counts: readonly ProblemCount[]): number {
  return counts.reduce((total, { count }) => total + count, 0);
}

function filterOptions(counts: readonly ProblemCount[]): { value: string; label: string }[] {
  const groups = counts.map(({ field, count }) => ({
    value: JSON.stringify(field),
    label: `${field ?? 'Lines and records with no row'} (${formatCount(count)})`,
  }));
  return [{ value: '', label: `All problems (${formatCount(sum(counts))})` }, ...groups];
}

function walk(field: string | undefined): void {
  closeDialog();
  // The list is about the whole table, and a search would hide some of it from the walk.
  showSearch({ query: '' });
  void settleQuery().then(() => runCommand('walk.problems', { field }));
}

export function ProblemsDialog({ table }: { table: Table }): ReactNode {
  const [filter, setFilter] = useState('');
  const [wantedPage, setPage] = useState(0);
  const [editing, setEditing] = useState<Problem | null>(null);
  const dismissals = useActionQueue();
  const counts = useCall('problems.count', { table: refOf(table) });
  const group = counts.data?.find(({ field }) => JSON.stringify(field) === filter);
  const groups = group ? [group] : (counts.data ?? []);
  const total = sum(groups);
  const page = Math.max(0, Math.min(wantedPage, Math.ceil(total / PAGE) - 1));
  const chosen = { table: refOf(table), field: group?.field };
  const list = useCall('problems.list', { ...chosen, offset: page * PAGE, limit: PAGE });
  const canChange = table.readOnlyReason === null && total > 0;
  const canWalk = canChange && groups.some(({ field }) => table.fields.some(({ name }) => name === field));

  const footer = (
    <>
      {canChange && (
        <Button onPress={() => dismissals.add(`all of ${filter}`, () => recorded(call('problems.dismissAll', chosen)))}>
          {total === 1 ? 'Dismiss it' : `Dismiss all ${formatCount(total)}`}
        </Button>
      )}
      <span className="spacer" />
      <Button onPress={closeDialog}>Close</Button>
      {canWalk && (
        <Button variant="primary" autoFocus onPress={() => walk(group?.field ?? undefined)}>
          Correct one by one
        </Button>
      )}
    </>
  );
  return (
    <Dialog
      title={`Problems in ${table.label}`}
      subtitle="What did not fit is kept here as it was written. Its cell is unknown until you correct it."
      size="large"
      onClose={closeDialog}
      footer={footer}
    >
      <FailureNote failure={dismissals.failure ?? counts.failure ?? list.failure} />
      {(!counts.data || !list.data) && (counts.loading || list.loading) && <Spinner />}
      {counts.data && total === 0 && (
        <EmptyState icon={CircleCheck} title="No open problems">
          Undo brings back any that you dismissed.
        </EmptyState>
      )}
      {counts.data && list.data && total > 0 && (
        <>
          <div className="row">
            <Select
              label="Show"
              hideLabel
              options={filterOptions(counts.data)}
              value={group ? filter : ''}
              onChange={setFilter}
            />
            <span className="spacer" />
            {total > PAGE && <Pager page={page} total={total} onChange={setPage} />}
          </div>
          <ProblemList
            table={table}
            problems={list.data}
            onEdit={setEditing}
            onDismiss={({ id }) => dismissals.add(String(id), () => dismissProblem(id))}
          />
        </>
      )}
      {editing && <ProblemEditor table={table} problem={editing} onClose={() => setEditing(null)} />}
    </Dialog>
  );
}

function Pager({
  page,
  total,
  onChange,
}: {
  page: number;
  total: number;
  onChange: (page: number) => void;
}): ReactNode {
  const last = Math.min(total, (page + 1) * PAGE);
  return (
    <>
      <span className="muted numeric">
        {formatCount(page * PAGE + 1)} to {formatCount(last)} of {plural(total, 'problem')}
      </span>
      <IconButton
        icon={ChevronLeft}
        label="Earlier problems"
        isDisabled={page === 0}
        onPress={() => onChange(page - 1)}
      />
      <IconButton
        icon={ChevronRight}
        label="Later problems"
        isDisabled={last === total}
        onPress={() => onChange(page + 1)}
      />
    </>
  );
}
