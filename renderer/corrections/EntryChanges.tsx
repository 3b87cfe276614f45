import { ArrowRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Table } from '../../shared/tables';
import { refOf } from '../tables/store';
import { Button, FailureNote, Spinner, useCall } from '../ui';
import { ChangedValue } from './FixSample';

const LIMITS = [8, 100, 1000];

/** The old and new values of one entry of the history. */
export function EntryChanges({ table, entry }: { table: Table; entry: number }): ReactNode {
  const [limit, setLimit] = useState(Math.min(...LIMITS));
  const { data, failure, reload } = useCall('history.details', { table: refOf(table), entry, limit });
  if (failure) return <FailureNote failure={failure} onRetry={reload} />;
  if (!data) return <Spinner />;
  const larger = LIMITS.find((other) => other > limit);
  return (
    <ul className="entry-changes">
      {data.notes.length > 0 && <li>{data.notes.join(' ')}</li>}
      {[...data.cells.entries()].map(([index, { row, field, before, after }]) => (
        <li key={index}>
          <span className="muted small truncate">
            Row {row} · {field}
          </span>
          <ChangedValue value={before} other={after} />
          <ArrowRight size={12} role="img" aria-label="became" />
          <ChangedValue value={after} other={before} />
        </li>
      ))}
      {[...data.rows.entries()].map(([index, { row, added, values }]) => (
        <li key={index}>
          <span className="muted small truncate">
            Row {row} · {added ? 'added' : 'deleted'}
          </span>
          <span
            className="truncate"
            title={values.map(({ field, text }) => `${field}: ${text ?? 'unknown'}`).join('\n')}
          >
            {values.flatMap(({ text }) => text ?? []).join(' · ') || 'All unknown'}
          </span>
        </li>
      ))}
      {data.more && (
        <li>
          {larger === undefined ? (
            <span className="muted">There are more.</span>
          ) : (
            <Button variant="link" onPress={() => setLimit(larger)}>
              Show more
            </Button>
          )}
        </li>
      )}
    </ul>
  );
}
