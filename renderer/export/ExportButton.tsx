import type { ReactNode } from 'react';

/** The toolbar's Export button, with its dialog. */
export function ExportButton(): ReactNode {
  return null;
}
