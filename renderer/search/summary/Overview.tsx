import type { ReactNode } from 'react';
import type { Completeness } from '../../../shared/rows';
import { isSameTable, type Table } from '../../../shared/tables';
import { plural } from '../../../shared/wording';
import { describeParts } from '../../cells/display';
import { runCommand } from '../../session/commands';
import { chooseField } from '../../session/grid';
import { useSearch } from '../../session/search';
import { refOf, useTables } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { classes, FailureNote, Spinner } from '../../ui';
import { FieldProfile } from './FieldProfile';

/** The grid's header asks the same after the same pause, and the two share one answer. */
const PARTS_DELAY_MS = 200;
const MOST_LISTED = 5;
/** Each profile reads all rows of the search, so a large table gets one at most. */
const LARGE_TABLE = 100_000;

function gapsIn({ unknown, problems }: Completeness): number {
  return unknown + problems;
}

/** The fields with the most problems, and then with the most unknown cells. */
function Gaps({ table }: { table: Table }): ReactNode {
  const search = useSearch((state) => state.search);
  const { data, stale, loading, failure, reload } = useCall(
    'search.completeness',
    { table: refOf(table), search },
    { delay: PARTS_DELAY_MS, afterRows: true },
  );
  const withGaps = Object.entries(data ?? {})
    .filter(([, parts]) => gapsIn(parts) > 0)
    .sort(([, a], [, b]) => b.problems - a.problems || gapsIn(b) - gapsIn(a));
  return (
    <section aria-label="Gaps in these rows" aria-busy={loading}>
      <div className="summary-heading">
        <h2 className="section-title">Gaps in these rows</h2>
        {loading && <Spinner />}
      </div>
      <FailureNote failure={failure} onRetry={reload} />
      <ul className={classes(stale && 'stale')}>
        {withGaps.slice(0, MOST_LISTED).map(([name, parts]) => (
          <li key={name}>
            <button type="button" className="list-item" title={describeParts(parts)} onClick={() => chooseField(name)}>
              <span className="truncate spacer">{name}</span>{' '}
              <span className="count numeric unbroken">
                {parts.problems > 0 ? plural(parts.problems, 'problem') : describeParts(parts)}
              </span>
            </button>
          </li>
        ))}
      </ul>
      {data && withGaps.length === 0 && <p className="summary-note">None. Every cell has a value.</p>}
      {withGaps.length > MOST_LISTED && (
        <p className="summary-note">and {plural(withGaps.length - MOST_LISTED, 'more field')}</p>
      )}
    </section>
  );
}

function NumbersAsText({ names }: { names: readonly string[] }): ReactNode {
  if (names.length === 0) return null;
  return (
    <section aria-label="Numbers held as text">
      <h2 className="section-title">Numbers held as text</h2>
      <p className="summary-note">They compare as text until their type is changed.</p>
      {names.slice(0, MOST_LISTED).map((field) => (
        <button key={field} type="button" className="list-item" onClick={() => runCommand('fix.retype', { field })}>
          <span className="truncate spacer">{field}</span> <span className="count unbroken">Change type…</span>
        </button>
      ))}
    </section>
  );
}

/** What the Summary tab says before a field is chosen: how the most telling fields are spread, and where the gaps are. */
export function Overview({ table }: { table: Table }): ReactNode {
  const rows = useTables(({ tables }) => tables.find((each) => isSameTable(each, table))?.rowCount);
  const isLarge = (rows ?? LARGE_TABLE) >= LARGE_TABLE;
  const most = table.fields.some(({ isTagField }) => isTagField) ? (isLarge ? 0 : 2) : isLarge ? 1 : 3;
  const { data } = useCall('search.outline', { table: refOf(table) });
  const [[category, ...categories], [measure, ...measures]] = [data?.categories ?? [], data?.measures ?? []];
  const names = [category, measure, ...categories, ...measures].filter((name) => name !== undefined).slice(0, most);
  return (
    <>
      {names.map((name) => (
        <FieldProfile key={name} table={table} name={name} isBrief />
      ))}
      {data && table.own && table.readOnlyReason === null && <NumbersAsText names={data.numbersAsText} />}
      <Gaps table={table} />
      <p className="summary-note">Click any cell to see how the values of its field are spread.</p>
    </>
  );
}
