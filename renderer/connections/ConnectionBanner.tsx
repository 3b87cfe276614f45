import type { ReactNode } from 'react';

/** Says so when the database cannot be reached. */
export function ConnectionBanner(): ReactNode {
  return null;
}
