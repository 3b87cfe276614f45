import { ArrowRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CellChange } from '../../shared/corrections';
import type { Table } from '../../shared/tables';
import { CellValue } from '../cells/CellValue';
import { ChangedValue } from '../cells/ChangedValue';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button, describeOrigin, FailureNote, Spinner } from '../ui';

const LIMITS = [8, 100, 1000];

/** The old and new values of one entry of the history. */
export function EntryChanges({ table, entry }: { table: Table; entry: number }): ReactNode {
  const [limit, setLimit] = useState(Math.min(...LIMITS));
  const { data, failure, reload } = useCall('history.details', { table: refOf(table), entry, limit });
  if (failure) return <FailureNote failure={failure} onRetry={reload} />;
  if (!data) return <Spinner />;
  const larger = LIMITS.find((other) => other > limit);
  const oldValue = ({ row, field, before, after }: CellChange): ReactNode => {
    const problem = data.closed.find((closed) => closed.row === row && closed.field === field);
    return problem && before.cell === null ? (
      <CellValue {...before} problem={problem} />
    ) : (
      <ChangedValue value={before} other={after} />
    );
  };
  const dismissed = data.cells.length === 0 ? data.closed : [];
  return (
    <ul className="entry-changes">
      {data.notes.length > 0 && <li>{data.notes.join(' ')}</li>}
      {[...data.cells.entries()].map(([index, change]) => (
        <li key={index}>
          <span className="muted small truncate">
            Row {change.row} · {change.field}
          </span>
          {oldValue(change)}
          <ArrowRight size={12} role="img" aria-label="became" />
          <ChangedValue value={change.after} other={change.before} />
        </li>
      ))}
      {dismissed.map((problem) => (
        <li key={problem.id}>
          <span className="muted small truncate">
            {problem.row === null ? describeOrigin(problem) : `Row ${problem.row} · ${problem.field}`}
          </span>
          <CellValue type="text" cell={null} problem={problem} />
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
