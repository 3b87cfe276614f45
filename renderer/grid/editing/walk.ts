import { TagwellError } from '../../../shared/errors';
import { call } from '../../api';
import { showField } from '../../session/columns';
import { readRows, resultsArrived, useResults } from '../../session/results';
import { editsSent } from '../../session/save-cells';
import { refOf, refreshTables } from '../../session/tables';
import { dropHeldKeys, holdKeys, showNotice } from '../../ui';
import { columnFields, jumpTo } from '../cursor/handle';
import { closeEditor, openEditor, useEditing, type Walk } from './open-editor';

interface Gap {
  row: string;
  field: string;
}

/** Moves to the first such cell of the results, and opens its editor in "Save and next" mode. */
export function startWalk(walk: Walk): Promise<void> {
  return holdKeys(() => editsSent().then(() => continueWalk(walk, null)));
}

/** Opens the next such cell after this one, wrapping round at the end. */
export async function continueWalk(walk: Walk, after: Gap | null, mayRetry = true): Promise<void> {
  const { edit } = useEditing.getState();
  await resultsArrived();
  const { shown, kept } = useResults.getState();
  if (!shown) return;
  const { table, search, sort } = shown;
  const gap = await call('search.nextGap', { table: refOf(table), search, sort, after, ...walk });
  // Each edited row that stays where it was puts the others out of step with the search by one place at most.
  const first = Math.max(0, (gap?.index ?? 0) - kept);
  const near = gap ? await readRows(first, gap.index + kept) : [];
  const place = near.findIndex(({ key }) => key === gap?.key);
  // The user has pressed Escape or gone elsewhere meanwhile.
  if (useEditing.getState().edit !== edit) return;

  if (!gap || (gap.key === after?.row && gap.field === after.field)) {
    closeEditor();
    dropHeldKeys();
    const what = walk.part === 'problems' ? 'problems' : 'unknown cells';
    const where = search.query || search.inText ? 'these rows' : table.label;
    showNotice(`No ${after ? 'more ' : ''}${what} in ${walk.field ? `${walk.field} of ` : ''}${where}.`);
  } else if (place >= 0) {
    showField(table, gap.field);
    const position = { index: first + place, column: columnFields().findIndex(({ name }) => name === gap.field) };
    jumpTo(position);
    await openEditor(position, { walk });
  } else if (mayRetry) {
    await refreshTables();
    await continueWalk(walk, after, false);
  } else {
    throw new TagwellError('changed', 'Another program keeps changing these rows.', 'Try again when it has finished.');
  }
}
