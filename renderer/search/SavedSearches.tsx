import type { ReactNode } from 'react';

/** The current table's saved searches, in the sidebar. */
export function SavedSearches(): ReactNode {
  return null;
}
