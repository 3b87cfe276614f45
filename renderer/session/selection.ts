import { TagwellError } from '../../shared/errors';
import type { Row } from '../../shared/rows';
import { formatCount } from '../../shared/wording';
import { useGrid } from './grid';
import { readRows, rowAt, useResults } from './results';

const MOST_ROWS_AT_ONCE = 10_000;

const keySets = new WeakMap<string[], Set<string>>();
let lastToggled = 0;

/**
 * The rows that the user marked, selected or pastes over. They come as they were shown, even if newer ones are on
 * their way, so that a write meets the rows that were meant and notices what changed in them.
 */
export async function readBlock(first: number, last: number): Promise<Row[]> {
  if (last - first >= MOST_ROWS_AT_ONCE) {
    throw new TagwellError(
      'limit',
      `The grid handles up to ${formatCount(MOST_ROWS_AT_ONCE)} rows at once.`,
      'For more, search for the rows, then export them or use a bulk fix.',
    );
  }
  const { loading, count } = useResults.getState();
  const length = Math.min(last + 1, count ?? last + 1) - first;
  const shown = Array.from({ length }, (_, offset) => rowAt(first + offset));
  if (shown.every((row) => row !== undefined)) return shown;
  if (loading) throw new TagwellError('changed', 'The rows are still loading.', 'Try again in a moment.');
  return readRows(first, last);
}

/** Every cell on screen asks this on every move of the cursor, so it must not scan the list. */
export function isSelected(selectedKeys: string[], row: Row | undefined): boolean {
  const keys = keySets.get(selectedKeys) ?? new Set(selectedKeys);
  keySets.set(selectedKeys, keys);
  return typeof row?.key === 'string' && keys.has(row.key);
}

export function keysOf(rows: Row[]): string[] {
  return rows.flatMap(({ key }) => key ?? []);
}

/** Selects these rows, or lets them go if all of them are selected. */
export async function toggleRows(first: number, last: number): Promise<void> {
  const rows = await readBlock(first, last);
  lastToggled = last;
  const { selectedKeys } = useGrid.getState();
  if (!rows.every((row) => isSelected(selectedKeys, row))) return select(rows);
  const dropped = new Set(keysOf(rows));
  useGrid.setState({ selectedKeys: selectedKeys.filter((key) => !dropped.has(key)) });
}

/** Selects all rows between the one that was toggled last and this one. */
export async function selectThrough(index: number): Promise<void> {
  const from = useGrid.getState().selectedKeys.length > 0 ? lastToggled : index;
  select(await readBlock(Math.min(from, index), Math.max(from, index)));
}

export function clearSelection(): void {
  useGrid.setState({ selectedKeys: [], anchor: null });
}

function select(rows: Row[]): void {
  useGrid.setState(({ selectedKeys }) => ({ selectedKeys: [...new Set([...selectedKeys, ...keysOf(rows)])] }));
}
