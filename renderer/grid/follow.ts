import { useGrid } from '../session/grid';
import { useSearch } from '../session/search';
import { useTables } from '../session/tables';
import { isEqual } from '../ui/equal';
import { ask, useResults } from './results';

let asked: unknown;

/** Keeps the results in step with the table, the search, the sort and every write. To be called once. */
export function followResults(): void {
  // One action can change several stores, and must make one request.
  const askSoon = (): void => queueMicrotask(askIfChanged);
  for (const store of [useTables, useSearch, useGrid]) store.subscribe(askSoon);
  useResults.subscribe(({ turn }, before) => {
    if (turn !== before.turn) useGrid.setState({ cursor: null, anchor: null, selectedKeys: [] });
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
