import type { ReactNode } from 'react';
import type { Problem } from '../../shared/corrections';
import type { Table } from '../../shared/tables';
import { shorten } from '../../shared/wording';
import { Button, describeOrigin } from '../ui';
import { Listing } from '../ui/Listing';

interface ProblemListProps {
  table: Table;
  problems: Problem[];
  onEdit: (problem: Problem) => void;
  onDismiss: (problem: Problem) => void;
}

const LONGEST_SHOWN = 400;

export function ProblemList({ table, problems, onEdit, onDismiss }: ProblemListProps): ReactNode {
  const canChange = table.readOnlyReason === null;
  return (
    <Listing label="Problems" className="problem-list">
      <thead>
        <tr>
          <th className="key">Row</th>
          <th className="narrow">Field</th>
          <th>As written</th>
          <th>Why it does not fit</th>
          <th className="narrow">From</th>
          {canChange && (
            <th className="actions">
              <span className="visually-hidden">Actions</span>
            </th>
          )}
        </tr>
      </thead>
      <tbody>
        {[...problems.entries()].map(([place, problem]) => {
          const { row, field, reason } = problem;
          const original = shorten(problem.original, LONGEST_SHOWN);
          return (
            // By place, so that the focus stays on a button when its problem goes and the next one moves up.
            <tr key={place}>
              <td className="key">{row ?? 'none'}</td>
              <td title={field ?? undefined}>{field}</td>
              <td className="mono original" title={original}>
                {original}
              </td>
              <td className="wrapping">{reason}</td>
              <td className="muted wrapping" title={problem.file ?? undefined}>
                {describeOrigin(problem)}
              </td>
              {canChange && (
                <td className="actions">
                  {(row === null || table.fields.some(({ name }) => name === field)) && (
                    <Button variant="link" onPress={() => onEdit(problem)}>
                      {row === null ? 'Mend' : 'Correct'}
                    </Button>
                  )}
                  <Button variant="link" onPress={() => onDismiss(problem)}>
                    Dismiss
                  </Button>
                </td>
              )}
            </tr>
          );
        })}
      </tbody>
    </Listing>
  );
}
