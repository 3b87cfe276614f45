import type { ReactNode } from 'react';

/** The status bar's account of the latest change, with Undo. */
export function LastChange(): ReactNode {
  return null;
}
