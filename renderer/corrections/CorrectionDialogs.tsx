import type { ReactNode } from 'react';

/** The dialogs of bulk fixes, tag cleaning, problems and conflicts. Mounted once. */
export function CorrectionDialogs(): ReactNode {
  return null;
}
