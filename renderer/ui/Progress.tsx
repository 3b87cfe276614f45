import type { ReactNode } from 'react';
import { ProgressBar as AriaProgressBar } from 'react-aria-components';

/** `fraction` runs from 0 to 1. Null means that the end is not known. */
export function ProgressBar({ label, fraction }: { label: string; fraction: number | null }): ReactNode {
  return (
    <AriaProgressBar
      className="progress"
      aria-label={label}
      value={(fraction ?? 0) * 100}
      isIndeterminate={fraction === null}
    >
      {({ percentage }) => <div style={{ width: `${percentage ?? 30}%` }} />}
    </AriaProgressBar>
  );
}

export function Spinner({ label = 'Loading' }: { label?: string }): ReactNode {
  return <span className="spinner" role="progressbar" aria-label={label} />;
}
