import { useState } from 'react';
import type { Scope } from '../../shared/operations';
import { isSameTable } from '../../shared/tables';
import { plural, quoted } from '../../shared/wording';
import { dropHeldKeys, holdKeys, type Option, runAndReport } from '../ui';
import { useGrid } from './grid';
import { useZone } from './preferences';
import { resultsArrived, useResults } from './results';
import { draftRead, isReadingDraft, useSearch } from './search';
import { useTables } from './tables';

type ScopeName = 'selected' | 'search' | 'all';

interface ScopeChoice {
  value: Scope;
  /** For the `Select` that offers the choice. */
  select: { options: Option<ScopeName>[]; value: ScopeName; onChange: (name: ScopeName) => void };
}

/**
 * Starts work on the search's rows or the selected ones. A typist can be ahead of the database, so it first waits for
 * the query in the box to become the search, and for that to end the selection. Keys wait with it.
 */
export function whenScopeIsKnown(work: () => unknown): Promise<void> {
  const mayLoseSelection = (): boolean => {
    const { selectedKeys, anchor } = useGrid.getState();
    return (selectedKeys.length > 0 || anchor !== null) && useResults.getState().loading;
  };
  if (!isReadingDraft() && !mayLoseSelection()) return runAndReport(work);
  const table = useTables.getState().current;
  return runAndReport(() =>
    holdKeys(async () => {
      await draftRead();
      if (mayLoseSelection()) await resultsArrived();
      if (isSameTable(table, useTables.getState().current)) await work();
      else dropHeldKeys();
    }),
  );
}

/**
 * The rows that an operation or an export works on. Until the user chooses, `start` decides: all rows, or the narrowest
 * of the selected rows, the search and the table.
 */
export function useScope(start: 'narrowest' | 'all'): ScopeChoice {
  const zone = useZone();
  // The grid may drop its selection when it loads again behind the dialog.
  const [keys] = useState(useGrid.getState().selectedKeys);
  const search = useSearch((state) => state.search);
  const [chosen, onChange] = useState<ScopeName | null>(null);
  const options: Option<ScopeName>[] = [];
  if (keys.length > 0) options.push({ value: 'selected', label: `The ${plural(keys.length, 'selected row')}` });
  if (search.inText) options.push({ value: 'search', label: 'The rows of this search' });
  else if (search.query.trim() !== '')
    options.push({ value: 'search', label: `The rows found by ${quoted(search.query)}` });
  options.push({ value: 'all', label: 'All rows' });

  const name = chosen ?? (start === 'all' ? 'all' : (options[0]?.value ?? 'all'));
  const scopes: Record<ScopeName, Scope> = {
    selected: { keys },
    search: { search: { zone, ...search } },
    all: { search: { query: '' } },
  };
  return { value: scopes[name], select: { options, value: name, onChange } };
}
