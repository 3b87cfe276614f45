import type { ReactNode } from 'react';

/** The toolbar's buttons for problems, fixes and undo. */
export function CorrectionButtons(): ReactNode {
  return null;
}
