import type { ReactNode } from 'react';

/** The row under the toolbar: the query box or the pasted text, and Save. */
export function SearchBar(): ReactNode {
  return null;
}
