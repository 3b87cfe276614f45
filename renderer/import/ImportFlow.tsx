import type { ReactNode } from 'react';

/** The drop target, the preview, the progress and the summary of an import. Mounted once. */
export function ImportFlow(): ReactNode {
  return null;
}
