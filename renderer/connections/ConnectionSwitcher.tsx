import type { ReactNode } from 'react';

/** The top of the sidebar: the current database, its health, and the connections dialog. */
export function ConnectionSwitcher(): ReactNode {
  return null;
}
