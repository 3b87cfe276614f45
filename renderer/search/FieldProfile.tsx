import type { ReactNode } from 'react';
import { narrowed, termState, toggleTerm, withoutTerms } from '../../shared/query/edit';
import type { Completeness } from '../../shared/rows';
import type { Bar, Distribution } from '../../shared/search';
import type { Field, Table } from '../../shared/tables';
import { formatCount, plural } from '../../shared/wording';
import { openBulkFix } from '../session/dialogs';
import { suitsFix } from '../session/fix-kinds';
import { editQuery, isPartChosen, togglePart, useSearch } from '../session/search';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button, classes, FailureNote, Spinner } from '../ui';
import { CountRow } from './CountRow';

const PROFILE_DELAY_MS = 200;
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
              onClick={() => narrowTo(query ?? '')}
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
        {bars.map(({ label, count, query: term }, position) => (
          <CountRow
            key={term ?? position}
            label={label}
            count={count}
            most={bars[0]?.count ?? 1}
            state={term ? termState(query, [term]) : 'absent'}
            onToggle={term ? (exclude) => editQuery((old) => toggleTerm(old, [term], exclude)) : undefined}
          />
        ))}
      </ul>
      {distinct > bars.length && <p className="summary-note">and {plural(distinct - bars.length, 'other value')}</p>}
    </>
  );
}

/** One field among the current rows: how its values are spread, and how many are missing. */
export function FieldProfile({ table, field }: { table: Table; field: Field }): ReactNode {
  const search = useSearch((state) => state.search);
  const input = { table: refOf(table), search, field: field.name };
  const { data, stale, loading, failure, reload } = useCall('search.profile', input, { delay: PROFILE_DELAY_MS });
  return (
    <section aria-label={`Profile of ${field.name}`} aria-busy={loading}>
      <div className="summary-heading">
        <h2 className="section-title truncate">{field.name}</h2>
        {loading && <Spinner />}
      </div>
      <FailureNote failure={failure} onRetry={reload} />
      {data && (
        <div className={classes(stale && 'stale')}>
          {data.kind === 'histogram' && <Histogram {...data} />}
          {data.kind === 'values' && data.bars.length > 0 && !field.isTagField && (
            <Values {...data} query={search.query} />
          )}
          <div className="profile-parts">
            {PARTS.map(([part, label]) => (
              <button
                key={part}
                type="button"
                className={classes('list-item', part === 'problems' && data.parts.problems > 0 && 'warning')}
                aria-pressed={isPartChosen(search.query, field.name, part)}
                onClick={() => togglePart(field.name, part)}
              >
                <span className="spacer">{label}</span>{' '}
                <span className="count numeric">{formatCount(data.parts[part])}</span>
              </button>
            ))}
          </div>
          {data.parts.unknown > 0 && suitsFix('fill', table, field) && (
            <Button className="profile-fill" onPress={() => openBulkFix('fill', field.name)}>
              Fill {formatCount(data.parts.unknown)} unknown…
            </Button>
          )}
        </div>
      )}
    </section>
  );
}
