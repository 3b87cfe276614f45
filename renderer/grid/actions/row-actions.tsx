import { TagwellError } from '../../../shared/errors';
import type { Cell } from '../../../shared/tables';
import { call } from '../../api';
import { closeDialog, showDialog } from '../../session/dialogs';
import { rangeOf, setSort, useGrid } from '../../session/grid';
import { countRows, readRows, resultsArrived } from '../../session/results';
import { editsSent } from '../../session/save-cells';
import { settleQuery, showSearch } from '../../session/search';
import { clearSelection, keysOf, readBlock } from '../../session/selection';
import { useTables } from '../../session/tables';
import { currentRef, deleteRows, recorded } from '../../session/writes';
import { holdKeys, showNotice } from '../../ui';
import { jumpTo } from '../cursor/handle';
import { NewRowDialog } from './NewRowDialog';

function checkWritable(): void {
  const reason = useTables.getState().current?.readOnlyReason;
  if (reason) throw new TagwellError('read-only', reason, 'Nothing was changed.');
}

/** A table that takes no row without some values asks for them first. */
export async function addRowAndShow(): Promise<void> {
  checkWritable();
  const fields = useTables.getState().current?.fields ?? [];
  const required = fields.filter((field) => !field.nullable && !field.generated && field.defaultSql === null);
  if (required.length === 0) await holdKeys(() => addRow([]));
  else showDialog((table) => <NewRowDialog table={table} fields={required} onAdd={addRow} />);
}

async function addRow(values: { field: string; value: Cell }[]): Promise<void> {
  await editsSent();
  const key = await recorded(call('rows.add', { table: currentRef(), values }));
  closeDialog();
  // A search or a sort would hide the new row, so both are lifted.
  showSearch({ query: '' });
  setSort(null);
  await settleQuery();
  const last = Math.max(0, (await countRows()) - 1);
  const [row] = await readRows(last, last);
  if (row?.key === key) jumpTo({ index: last, column: 0 });
  else showNotice('The row was added, in the order of its key.');
}

export async function deleteSelectedRows(): Promise<void> {
  checkWritable();
  await deleteAndStay(useGrid.getState().selectedKeys);
}

/** The rows of the marked block, or the one under the cursor. */
export async function deleteMarkedRows(): Promise<void> {
  checkWritable();
  const range = rangeOf(useGrid.getState());
  if (!range) return;
  await deleteAndStay(keysOf(await readBlock(range.top, range.bottom)));
}

/** The cursor's row may be gone, and the keyboard's focus with it. The next keys are for the row that takes its place. */
function deleteAndStay(keys: string[]): Promise<void> {
  return holdKeys(async () => {
    await editsSent();
    await deleteRows(keys);
    const { cursor } = useGrid.getState();
    clearSelection();
    await resultsArrived();
    if (cursor && document.activeElement?.matches('body, .grid, .ag-cell')) jumpTo(cursor);
  });
}
