import type { ReactNode } from 'react';
import { useTables } from '../session/tables';
import { Button, Spinner, showFailure } from '../ui';
import { redo, undo, useReplay, useReplayChoices } from './replay';

/** The status bar's account of the latest change, with the way back. */
export function LastChange(): ReactNode {
  const isWritable = useTables((state) => state.current?.readOnlyReason === null);
  const { latest, reverse } = useReplayChoices();
  const replaying = useReplay((state) => state.replaying);
  return (
    <div className="last-change row" role="status" aria-label="Latest change">
      {replaying && <Spinner label={replaying === 'undo' ? 'Undoing' : 'Redoing'} />}
      <span className="muted truncate" title={latest}>
        {latest}
      </span>
      {latest && isWritable && (
        <Button variant="link" onPress={() => (reverse === 'undo' ? undo() : redo()).catch(showFailure)}>
          {reverse === 'undo' ? 'Undo' : 'Redo'}
        </Button>
      )}
    </div>
  );
}
