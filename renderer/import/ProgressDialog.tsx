import type { ReactNode } from 'react';
import type { ImportProgress } from '../../shared/imports';
import { listed, plural } from '../../shared/wording';
import { Button, Dialog, fileName, ProgressBar } from '../ui';
import { filesOf, useImport } from './state';
import { cancelImport } from './store';

const STAGES: Record<ImportProgress['stage'], string> = {
  reading: 'Reading',
  loading: 'Storing',
  finishing: 'Making it searchable',
};

export function ProgressDialog(): ReactNode {
  const { drafts, running } = useImport();
  const progress = running?.progress;
  const doing = progress ? `${STAGES[progress.stage]} · ${plural(progress.records, 'record')}` : 'Starting';
  // Cancel does not take the focus: a second Enter, meant for the preview, must not stop the import.
  const cancel = (
    <Button isPending={running?.cancelling} onPress={cancelImport}>
      Cancel
    </Button>
  );
  return (
    <Dialog title={`Importing ${listed(filesOf(drafts).map(fileName), 2)}`} onClose={cancelImport} footer={cancel}>
      <ProgressBar label="Import" fraction={progress?.fraction ?? null} />
      <div className="row muted numeric">
        <span className="spacer">{running?.cancelling ? 'Cancelling. Nothing will be changed.' : doing}</span>
        {progress && `${Math.floor(progress.fraction * 100)}%`}
      </div>
    </Dialog>
  );
}
