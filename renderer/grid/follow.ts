import { useSearch } from '../search/store';
import { useTables } from '../tables/store';
import { isEqual } from '../ui/equal';
import { ask, rowAt, useResults } from './results';
import { useGrid } from './store';

let asked: unknown;

/** Keeps the results in step with the table, the search, the sort and every write. To be called once. */
export function followResults(): void {
  // One action can change several stores, and must make one request.
  const askSoon = (): void => queueMicrotask(askIfChanged);
  for (const store of [useTables, useSearch, useGrid]) store.subscribe(askSoon);
  useGrid.subscribe(({ cursor }, before) => cursor !== before.cursor && findFocusedRow());
  useResults.subscribe(({ turn }, before) => {
    if (turn !== before.turn) useGrid.setState({ cursor: null, anchor: null, selectedKeys: [] });
    findFocusedRow();
  });
}

function askIfChanged(): void {
  const { current, revision } = useTables.getState();
  const { search } = useSearch.getState();
  const { sort } = useGrid.getState();
  const question = [current, revision, search, sort];
  if (isEqual(question, asked)) return;
  asked = question;
  ask(current, search, sort);
}

function findFocusedRow(): void {
  const { cursor, focused } = useGrid.getState();
  const row = cursor && rowAt(cursor.index);
  const field = cursor && useResults.getState().shown?.table.fields[Math.max(0, cursor.column)]?.name;
  if (row === focused?.row && field === focused?.field) return;
  useGrid.setState({ focused: row && field ? { index: cursor.index, row, field } : null });
}
