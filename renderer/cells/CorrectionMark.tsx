import { EqualNot } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CellCorrection } from '../../shared/originals';
import { useZone } from '../session/preferences';
import { describeFileValue } from './display';

/** A corner for a corrected cell, and a sign for one with a conflict. They differ in shape as well as in colour. */
export function CorrectionMark({ correction: { original, conflict } }: { correction: CellCorrection }): ReactNode {
  const zone = useZone();
  const label = conflict
    ? `Conflict: a later file says ${describeFileValue(conflict, zone)}`
    : `Corrected: the original is ${describeFileValue(original, zone)}`;
  return (
    <span className={conflict ? 'conflict-mark' : 'correction-mark'} role="img" aria-label={label} title={label}>
      {conflict && <EqualNot size={10} strokeWidth={3} aria-hidden />}
    </span>
  );
}
