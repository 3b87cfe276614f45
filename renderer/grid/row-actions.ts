import { TagwellError } from '../../shared/errors';
import { rangeOf, setSort, useGrid } from '../session/grid';
import { showSearch } from '../session/search';
import { useTables } from '../session/tables';
import { addRow, deleteRows } from '../session/writes';
import { showNotice } from '../ui';
import { jumpTo } from './handle';
import { countRows, readRows, resultsArrived } from './results';
import { clearSelection, keysOf, readBlock } from './selection';

function checkWritable(): void {
  const reason = useTables.getState().current?.readOnlyReason;
  if (reason) throw new TagwellError('read-only', reason, 'Nothing was changed.');
}

/** A search or a sort would hide the new row, so both are lifted. */
export async function addRowAndShow(): Promise<void> {
  checkWritable();
  const key = await addRow();
  if (key === null) return;
  showSearch({ query: '' });
  setSort(null);
  // The results follow the stores in a microtask.
  await Promise.resolve();
  const last = Math.max(0, (await countRows()) - 1);
  const [row] = await readRows(last, last);
  if (row?.key === key) jumpTo({ index: last, column: 0 });
  else showNotice('The row was added, in the order of its key.');
}

export async function deleteSelectedRows(): Promise<void> {
  checkWritable();
  await deleteRows(useGrid.getState().selectedKeys);
  await afterDeleting();
}

/** The rows of the marked block, or the one under the cursor. */
export async function deleteMarkedRows(): Promise<void> {
  checkWritable();
  const range = rangeOf(useGrid.getState());
  if (!range) return;
  await deleteRows(keysOf(await readBlock(range.top, range.bottom)));
  await afterDeleting();
}

/** The cursor's row may be gone, and the keyboard's focus with it. */
async function afterDeleting(): Promise<void> {
  const { cursor } = useGrid.getState();
  clearSelection();
  await resultsArrived();
  if (cursor && document.activeElement?.matches('body, .ag-cell')) jumpTo(cursor);
}
