import type { ReactNode } from 'react';

/** The side panel's History tab. */
export function HistoryPanel(): ReactNode {
  return null;
}
