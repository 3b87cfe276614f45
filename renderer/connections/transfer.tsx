import { type ReactNode, useRef, useState } from 'react';
import type { TransferProgress } from '../../shared/calls/backup';
import type { Failure } from '../../shared/errors';
import { ProgressBar, useAction } from '../ui';
import { closeDialog } from './dialogs';

interface TransferOptions {
  signal: AbortSignal;
  onProgress: (progress: TransferProgress) => void;
}

interface Transfer {
  start: (work: (options: TransferOptions) => Promise<void>) => void;
  /** Stops the work if there is any, and otherwise closes the dialog. */
  cancel: () => void;
  /** Null unless the work is under way. */
  progress: TransferProgress | null;
  failure: Failure | null;
}

const STARTING: TransferProgress = { doing: 'Starting', fraction: null };

/** The state of a dialog's long piece of work. */
export function useTransfer(): Transfer {
  const { run, pending, failure } = useAction();
  const [progress, setProgress] = useState(STARTING);
  const controller = useRef<AbortController>(null);
  return {
    start: (work) =>
      run(() => {
        controller.current = new AbortController();
        setProgress(STARTING);
        return work({ signal: controller.current.signal, onProgress: setProgress });
      }),
    cancel: () => (pending ? controller.current?.abort() : closeDialog()),
    progress: pending ? progress : null,
    failure,
  };
}

export function TransferNote({ progress }: { progress: TransferProgress | null }): ReactNode {
  if (!progress) return null;
  return (
    <>
      <ProgressBar label={progress.doing} fraction={progress.fraction} />
      <p className="muted truncate">{progress.doing}…</p>
    </>
  );
}
