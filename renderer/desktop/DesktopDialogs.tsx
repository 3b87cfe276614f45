import type { ReactNode } from 'react';

/** About and the list of shortcuts. Mounted once. */
export function DesktopDialogs(): ReactNode {
  return null;
}
