import type { ReactNode } from 'react';

/** The side panel's Summary tab: tag facets, and the profile of the chosen field. */
export function SummaryPanel(): ReactNode {
  return null;
}
