import type { ReactNode } from 'react';

/** The sidebar's way back to tables that were deleted or whose import was undone. */
export function DeletedTables(): ReactNode {
  return null;
}
