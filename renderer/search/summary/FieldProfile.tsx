import type { ReactNode } from 'react';
import { narrowed, termState, toggleTerm, withoutTerms } from '../../../shared/query/edit';
import type { Completeness } from '../../../shared/rows';
import type { Bar, Distribution } from '../../../shared/search';
import type { Table } from '../../../shared/tables';
import { formatCount, plural } from '../../../shared/wording';
import { runCommand } from '../../session/commands';
import { editQuery, isPartChosen, togglePart, useSearch } from '../../session/search';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { Button, classes, FailureNote, Spinner } from '../../ui';
import { CountRow } from './CountRow';

const PROFILE_DELAY_MS = 200;
const BRIEF_VALUES = 6;
const PARTS: [keyof Completeness, string][] = [
  ['known', 'Known'],
  ['unknown', 'Unknown'],
  ['problems', 'Problems'],
];

function Histogram({ bars, least, greatest }: Extract<Distribution, { kind: 'histogram' }>): ReactNode {
  const most = Math.max(...bars.map(({ count }) => count));
  const narrowTo = (range: string): void => editQuery((query) => narrowed(withoutTerms(query, [range]), range));
  return (
    <div className="histogram">
      <div className="histogram-bars">
        {bars.map(({ label, count, query }) => {
          const name = `${label}: ${plural(count, 'row')}`;
          return (
            <button
              key={label}
              type="button"
              title={name}
              aria-label={name}
              disabled={count === 0}
              onClick={() => narrowTo(query)}
            >
              <span style={{ height: `${(count / most) * 100}%` }} />
            </button>
          );
        })}
      </div>
      <div className="row muted numeric">
        <span className="truncate">{least}</span>
        <span className="spacer" />
        <span className="truncate">{greatest}</span>
      </div>
    </div>
  );
}

function Values({ bars, distinct, query }: { bars: Bar[]; distinct: number; query: string }): ReactNode {
  return (
    <>
      <ul aria-label="Commonest values">
        {bars.map(({ label, count, query: term }) => (
          <CountRow
            key={term}
            label={label}
            count={count}
            most={bars[0]?.count ?? 1}
            state={termState(query, [term])}
            onToggle={(exclude) => editQuery((old) => toggleTerm(old, [term], exclude))}
          />
        ))}
      </ul>
      {distinct > bars.length && <p className="summary-note">and {plural(distinct - bars.length, 'other value')}</p>}
    </>
  );
}

interface FieldProfileProps {
  table: Table;
  /** A field, or a path inside one. */
  name: string;
  /** Shows only how the values are spread. */
  isBrief?: boolean;
  /** Shown in place of the heading. */
  children?: ReactNode;
}

/** One field among the current rows: how its values are spread, and how many are missing. */
export function FieldProfile({ table, name, isBrief, children }: FieldProfileProps): ReactNode {
  const search = useSearch((state) => state.search);
  const field = table.fields.find((each) => each.name === name);
  const input = { table: refOf(table), search, field: name };
  const { data, stale, loading, failure, reload } = useCall('search.profile', input, {
    delay: PROFILE_DELAY_MS,
    afterRows: true,
  });
  const mayFill = field && table.readOnlyReason === null && !field.isKey && !field.generated;
  const parts = PARTS.filter(([part]) => field || part !== 'problems');
  return (
    <section aria-label={`Profile of ${name}`} aria-busy={loading}>
      <div className="summary-heading">
        {children ?? <h2 className="section-title truncate">{name}</h2>}
        {loading && <Spinner />}
      </div>
      <FailureNote failure={failure} onRetry={reload} />
      {data && (
        <div className={classes(stale && 'stale')}>
          {data.kind === 'histogram' && <Histogram {...data} />}
          {data.kind === 'values' && data.bars.length > 0 && !field?.isTagField && (
            <Values
              distinct={data.distinct}
              bars={data.bars.slice(0, isBrief ? BRIEF_VALUES : undefined)}
              query={search.query}
            />
          )}
          {isBrief && data.bars.length === 0 && <p className="summary-note">No values in these rows.</p>}
          <div className="profile-parts" hidden={isBrief}>
            {parts.map(([part, label]) => (
              <button
                key={part}
                type="button"
                className={classes('list-item', part === 'problems' && data.parts.problems > 0 && 'warning')}
                aria-pressed={isPartChosen(search.query, name, part)}
                onClick={() => togglePart(name, part)}
              >
                <span className="spacer">{label}</span>{' '}
                <span className="count numeric">{formatCount(data.parts[part])}</span>
              </button>
            ))}
          </div>
          {!isBrief && data.parts.unknown > 0 && mayFill && (
            <Button className="profile-fill" onPress={() => runCommand('fix.fill', { field: name })}>
              Fill {formatCount(data.parts.unknown)} unknown…
            </Button>
          )}
        </div>
      )}
    </section>
  );
}
