import type { ReactNode } from 'react';

/** Shown in place of the rows when a search finds none. */
export function NoResults(): ReactNode {
  return null;
}
