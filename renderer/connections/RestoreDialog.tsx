import type { ReactNode } from 'react';
import type { RestorePlan } from '../../shared/calls/backup';
import { listed, plural } from '../../shared/wording';
import { Banner, Button, Dialog, FailureNote, fileName } from '../ui';
import { carryOutRestore } from './backups';
import { TransferNote, useTransfer } from './transfer';

export function RestoreDialog({ plan }: { plan: RestorePlan }): ReactNode {
  const { start, cancel, progress, failure } = useTransfer();
  const { file, tables, replaces } = plan;
  const madeAt = new Date(plan.madeAt).toLocaleString('en-GB', { dateStyle: 'long', timeStyle: 'short' });
  const footer = (
    <>
      <Button onPress={cancel} autoFocus={replaces.length > 0}>
        Cancel
      </Button>
      <Button
        type="submit"
        variant={replaces.length > 0 ? 'danger' : 'primary'}
        autoFocus={replaces.length === 0}
        isPending={progress !== null}
      >
        {replaces.length > 0 ? 'Replace and restore' : 'Restore'}
      </Button>
    </>
  );
  return (
    <Dialog
      title="Restore a backup"
      subtitle={`${fileName(file)}, made on ${madeAt}`}
      className="breaks-anywhere"
      onClose={cancel}
      onSubmit={() => start((options) => carryOutRestore(plan, options))}
      footer={footer}
    >
      <p>
        {tables.length === 0
          ? 'It holds no tables.'
          : `It brings ${plural(tables.length, 'table')} to this computer, with history and problems: ${listed(tables)}.`}
      </p>
      {replaces.length > 0 && (
        <Banner tone="warning">
          <strong>This replaces what is here now: {listed(replaces)}.</strong> That is saved to a backup of its own
          first.
        </Banner>
      )}
      <TransferNote progress={progress} />
      <FailureNote failure={failure} />
    </Dialog>
  );
}
