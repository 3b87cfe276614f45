import { TagwellError } from '../../../shared/errors';
import { call } from '../../api';
import { readRows, resultsArrived, useResults } from '../../session/results';
import { refOf, refreshTables } from '../../session/tables';
import { showNotice } from '../../ui';
import { jumpTo } from '../cursor/handle';
import { readTyping } from './keystrokes';
import { closeEditor, openEditor, useEditing, type Walk } from './open-editor';

interface Gap {
  row: string;
  field: string;
}

/** Moves to the first such cell of the results, and opens its editor in "Save and next" mode. */
export function startWalk(walk: Walk): Promise<void> {
  return continueWalk(walk, null, []);
}

/** Opens the next such cell after this one, wrapping round at the end. `keys` is what was typed ahead for it. */
export async function continueWalk(
  walk: Walk,
  after: Gap | null,
  keys: readonly string[],
  mayRetry = true,
): Promise<void> {
  const { edit } = useEditing.getState();
  await resultsArrived();
  const { shown } = useResults.getState();
  if (!shown) return;
  const { table, search, sort } = shown;
  const gap = await call('search.nextGap', { table: refOf(table), search, sort, after, ...walk });
  const [row] = gap ? await readRows(gap.index, gap.index) : [];
  // The user has pressed Escape or gone elsewhere meanwhile.
  if (useEditing.getState().edit !== edit) return;

  if (!gap || (gap.key === after?.row && gap.field === after.field)) {
    closeEditor();
    const what = walk.part === 'problems' ? 'problems' : 'unknown cells';
    const where = search.query || search.inText ? 'these rows' : table.label;
    showNotice(`No ${after ? 'more ' : ''}${what} in ${walk.field ? `${walk.field} of ` : ''}${where}.`);
  } else if (row?.key === gap.key) {
    const position = { index: gap.index, column: table.fields.findIndex(({ name }) => name === gap.field) };
    jumpTo(position);
    openEditor(position, { walk, ...readTyping(keys) });
  } else if (mayRetry) {
    await refreshTables();
    await continueWalk(walk, after, keys, false);
  } else {
    throw new TagwellError('changed', 'Another program keeps changing these rows.', 'Try again when it has finished.');
  }
}
