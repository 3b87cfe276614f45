import { type CSSProperties, type KeyboardEvent, type ReactNode, useState } from 'react';
import type { Breakdown, Group } from '../../shared/breakdown';
import { formatCount, plural } from '../../shared/wording';
import { useSearch } from '../session/search';
import { classes } from '../ui';
import { pickGroups, queryOf } from './store';

const STEPS: Record<string, [down: number, right: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

const EXPLANATIONS: Partial<Record<Group['kind'], string>> = { other: 'The rows that are in none of the other groups' };

function labelOf(group: Group | undefined): string {
  if (!group) return 'all';
  return group.label.trim() === '' ? `“${group.label}”` : group.label;
}

function Heading({ group, scope }: { group: Group | undefined; scope: 'row' | 'col' }): ReactNode {
  const isValue = group?.kind === 'value' || group?.kind === 'range';
  return (
    <th
      scope={scope}
      className={classes(
        scope === 'col' && group?.kind === 'range' ? 'range' : 'truncate',
        group && !isValue && 'no-value',
      )}
      title={group && (EXPLANATIONS[group.kind] ?? group.label)}
    >
      {group?.kind === 'range' ? group.label.replace(/(?<= to| under) /g, '\u00a0') : labelOf(group)}
    </th>
  );
}

function largest(counts: readonly number[]): number {
  return counts.reduce((most, count) => Math.max(most, count), 1);
}

/** One field as bars, or two as a shaded table. The counts are one stop for Tab, and the arrow keys move among them. */
export function Counts({ breakdown, query }: { breakdown: Breakdown; query: string }): ReactNode {
  const { total, of, by, counts } = breakdown;
  const shownQuery = useSearch((state) => state.search.query);
  const [cursor, setCursor] = useState<[number, number]>([0, 0]);
  // The last line and the last column are the totals, which have no group.
  const lines = [...of.groups, undefined];
  const columns = [...(by?.groups ?? []), undefined];
  const most = largest(by ? counts.flat() : of.groups.map(({ count }) => count));
  const tabStop = [Math.min(cursor[0], lines.length - 1), Math.min(cursor[1], columns.length - 1)];

  function onKeyDown(event: KeyboardEvent<HTMLButtonElement>, i: number, j: number): void {
    const [down, right] = STEPS[event.key] ?? [];
    if (down === undefined || right === undefined) return;
    event.preventDefault();
    event.currentTarget.closest('tbody')?.rows[i + down]?.cells[j + right + 1]?.querySelector('button')?.focus();
  }

  function cell(line: Group | undefined, column: Group | undefined, i: number, j: number): ReactNode {
    const groups = [line, column].filter((group) => group !== undefined);
    const count = line && column ? (counts[i]?.[j] ?? 0) : (groups[0]?.count ?? total);
    const isTotal = !line || (by !== null && !column);
    const share = isTotal ? 0 : count / most;
    return (
      <td key={j}>
        <button
          type="button"
          className={classes('numeric', isTotal && 'total', count === 0 && 'muted')}
          style={{ '--share': share } as CSSProperties}
          aria-label={`${by ? `${labelOf(line)}, ${labelOf(column)}` : labelOf(line)}: ${plural(count, 'row')}`}
          aria-pressed={
            shownQuery !== query &&
            groups.every((group) => shownQuery.includes(group.query)) &&
            shownQuery === queryOf(query, groups)
          }
          tabIndex={i === tabStop[0] && j === tabStop[1] ? 0 : -1}
          onFocus={() => setCursor([i, j])}
          onKeyDown={(event) => onKeyDown(event, i, j)}
          onClick={() => pickGroups(query, groups)}
        >
          {!by && !isTotal && <span className="bar" />}
          {formatCount(count)}
          {!by && !isTotal && <span className="muted small">{Math.round((count / total) * 100) || '<1'}%</span>}
        </button>
      </td>
    );
  }

  return (
    <table
      className={classes('breakdown-counts', by ? 'shaded' : 'bars')}
      aria-label={by ? `${of.name} by ${by.name}` : of.name}
    >
      {by && (
        <thead>
          <tr>
            <td />
            {columns.map((group) => (
              <Heading key={group?.query ?? 'all'} group={group} scope="col" />
            ))}
          </tr>
        </thead>
      )}
      <tbody>
        {lines.map((line, i) => (
          <tr key={line?.query ?? 'all'}>
            <Heading group={line} scope="row" />
            {columns.map((column, j) => cell(line, column, i, j))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
