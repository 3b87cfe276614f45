import type { ReactNode } from 'react';
import type { CellCorrection } from '../../shared/originals';
import type { Field } from '../../shared/tables';
import { describeFileValue } from '../cells/display';
import { revert, settleConflict } from '../session/originals';
import { useZone } from '../session/preferences';
import { Button, classes, formatWhen, runAndReport } from '../ui';
import { leaveForm, type ShownRow } from './drafts';

interface CorrectionNoteProps {
  shown: ShownRow;
  field: Field;
  correction: CellCorrection;
}

/** What the file said about a corrected cell, who corrected it and when, and the way back. */
export function CorrectionNote({ shown: { table, row }, field, correction }: CorrectionNoteProps): ReactNode {
  const { original, at, user, conflict } = correction;
  const zone = useZone();
  const key = row.key ?? '';
  function action(label: string, work: () => Promise<void>): ReactNode {
    function onPress({ target }: { target: Element }): void {
      // The button goes with the note, so the field takes the focus.
      target.closest('.record-field')?.querySelector<HTMLElement>('input, textarea')?.focus();
      leaveForm();
      void runAndReport(work);
    }
    return (
      <Button variant="link" aria-label={`${label}: ${field.name}`} onPress={onPress}>
        {label}
      </Button>
    );
  }
  return (
    <div className={classes('correction-note', conflict && 'conflict')}>
      <p>
        Corrected {formatWhen(at, zone).replace('Today', 'today')} by {user}. The original is{' '}
        <strong>{describeFileValue(original, zone)}</strong>.{' '}
        {conflict && (
          <>
            A later file says <strong>{describeFileValue(conflict, zone)}</strong>.
          </>
        )}
        {!conflict && !table.readOnlyReason && action('Revert', () => revert({ keys: [key] }, [field.name]))}
      </p>
      {conflict && !table.readOnlyReason && (
        <div className="row">
          {action('Keep mine', () => settleConflict(key, field.name, 'mine'))}
          {action('Take the file’s', () => settleConflict(key, field.name, 'file'))}
        </div>
      )}
    </div>
  );
}
