import { ArrowLeftRight, X } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { type Axis, type Breakdown, breakdownLines, overlapNote, type Step } from '../../shared/breakdown';
import { subjectNamed } from '../../shared/query/fields';
import type { JsonPath } from '../../shared/search';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { arrangedFields } from '../session/columns';
import { pathsOf, usePaths } from '../session/search-paths';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import {
  Button,
  classes,
  FailureNote,
  IconButton,
  runAndReport,
  Select,
  Spinner,
  showNotice,
  useReturnOfFocus,
} from '../ui';
import { Counts } from './Counts';
import { type AxisChoice, useBreakdown, useCountedSearch } from './store';
import './breakdown.css';

/** The first page of rows goes first. */
const COUNTS_DELAY_MS = 150;
const LIMITS = { of: 50, by: 12, eachNumber: 200 };
const STEP_LABELS: Record<Step, string> = { value: 'each value', day: 'by day', month: 'by month', year: 'by year' };

/** A JSON field is counted by its paths. */
function countableNames(table: Table, paths: readonly JsonPath[]): string[] {
  return arrangedFields(table).flatMap(({ name, type }) => {
    const inside = type === 'jsonb' ? pathsOf(paths, name).map((path) => path.name) : [];
    return inside.length > 0 ? inside : name;
  });
}

/** Tab-separated. A label that a spreadsheet would take for a formula gets an apostrophe, as in an export. */
async function copy(breakdown: Breakdown): Promise<void> {
  const written = (cell: string | number): string =>
    String(cell)
      .replace(/[\t\r\n]/g, ' ')
      .replace(/^(?!-[\d.]+$)(?=\s*["=+\-@＝＋－＠])/, "'");
  const lines = breakdownLines(breakdown).map((line) => line.map(written).join('\t'));
  await navigator.clipboard.writeText(lines.join('\n'));
  showNotice('Copied the counts. Paste them into a spreadsheet.');
}

interface AxisPickerProps {
  part: 'of' | 'by';
  names: string[];
  choice: AxisChoice | null;
  axis: Axis | null | undefined;
}

function AxisPicker({ part, names, choice, axis }: AxisPickerProps): ReactNode {
  const choose = (next: AxisChoice | null): void => useBreakdown.setState({ [part]: next });
  const options = [...new Set([...names, ...(choice ? [choice.name] : [])])].map((name) => ({
    value: name,
    label: name,
  }));
  const steps = [...new Set([...(axis?.steps ?? []), ...(choice?.step ? [choice.step] : [])])];
  return (
    <>
      <span className="muted">{part}</span>
      <Select
        label={part === 'of' ? 'Count by' : 'And by'}
        hideLabel
        options={part === 'of' ? options : [{ value: '', label: 'nothing else' }, ...options]}
        value={choice?.name ?? ''}
        onChange={(name) => choose(name === '' ? null : { name })}
      />
      {choice && steps.length > 0 && (
        <Select<Step | ''>
          label={`Groups of ${choice.name}`}
          hideLabel
          options={[
            { value: '', label: 'in ranges' },
            ...steps.map((step) => ({ value: step, label: STEP_LABELS[step] })),
          ]}
          value={choice.step ?? ''}
          onChange={(step) => choose({ name: choice.name, step: step || undefined })}
        />
      )}
    </>
  );
}

function notesOn(breakdown: Breakdown): string {
  const unlisted = [breakdown.of, breakdown.by].map(
    (axis) => axis?.unlisted && `${axis.name} has ${plural(axis.unlisted, 'more value')}.`,
  );
  return ['A click on a count shows its rows.', overlapNote(breakdown), ...unlisted].filter(Boolean).join(' ');
}

/** The chosen axes. Until there is a choice, or once its field has gone, the most telling field stands in. */
function useAxes(table: Table, paths: readonly JsonPath[] | null): { of: AxisChoice | null; by: AxisChoice | null } {
  const chosen = useBreakdown();
  const present = (choice: AxisChoice | null): AxisChoice | null => {
    const subject = choice && subjectNamed(table.fields, choice.name);
    if (!subject || !paths) return null;
    return subject.path ? choice : { ...choice, name: pathsOf(paths, subject.field.name)[0]?.name ?? choice.name };
  };
  const tags = table.fields.find(({ isTagField }) => isTagField)?.name;
  const needsOutline = paths && !present(chosen.of) && tags === undefined;
  const { data, failure } = useCall('search.outline', needsOutline ? { table: refOf(table) } : null);
  const name =
    tags ?? data?.categories[0] ?? data?.measures[0] ?? (data || failure ? table.fields[0]?.name : undefined);
  return { of: present(chosen.of) ?? present(name === undefined ? null : { name }), by: present(chosen.by) };
}

function OpenPanel({ table }: { table: Table }): ReactNode {
  useReturnOfFocus();
  const panel = useRef<HTMLElement>(null);
  useEffect(() => panel.current?.querySelector('select')?.focus(), []);
  const paths = usePaths(table);
  const search = useCountedSearch();
  const { of, by } = useAxes(table, paths);
  const limited = (choice: AxisChoice, limit: number) => ({
    ...choice,
    limit: choice.step === 'value' ? LIMITS.eachNumber : limit,
  });
  const input = of && { table: refOf(table), search, of: limited(of, LIMITS.of), by: by && limited(by, LIMITS.by) };
  const { data, stale, loading, failure, reload } = useCall('search.breakdown', input, { delay: COUNTS_DELAY_MS });
  const names = countableNames(table, paths ?? []);
  const close = (): void => useBreakdown.setState({ isOpen: false, picked: null });
  return (
    <section
      ref={panel}
      className="breakdown"
      aria-label="Breakdown"
      aria-busy={loading}
      onKeyDown={({ key }) => key === 'Escape' && close()}
    >
      <div className="row breakdown-head">
        <h2>Breakdown</h2>
        <AxisPicker part="of" names={names} choice={of} axis={data?.of} />
        <AxisPicker part="by" names={names} choice={by} axis={data?.by} />
        {by && (
          <IconButton
            icon={ArrowLeftRight}
            label="Swap the two fields"
            onPress={() => useBreakdown.setState({ of: by, by: of })}
          />
        )}
        <span className="spacer">{loading && <Spinner label="Counting" />}</span>
        <Button isDisabled={!data || stale} onPress={() => data && runAndReport(() => copy(data))}>
          Copy
        </Button>
        <IconButton icon={X} label="Close the breakdown" onPress={close} />
      </div>
      <FailureNote failure={failure} onRetry={reload} />
      <div className={classes('breakdown-body', stale && 'stale')}>
        {data &&
          (data.total > 0 ? (
            <Counts breakdown={data} query={search.query} />
          ) : (
            <p className="muted">There are no rows to count.</p>
          ))}
      </div>
      {data && data.total > 0 && <p className="muted small">{notesOn(data)}</p>}
    </section>
  );
}

/** Counts the current rows by one field or two, under the grid. */
export function BreakdownPanel({ table }: { table: Table }): ReactNode {
  return useBreakdown((state) => state.isOpen) ? <OpenPanel table={table} /> : null;
}
