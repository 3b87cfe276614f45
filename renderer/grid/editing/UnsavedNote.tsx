import type { ReactNode } from 'react';
import { type Cell, isSameTable, type Table } from '../../../shared/tables';
import { plural, quoted, shorten } from '../../../shared/wording';
import { useConnections } from '../../session/connections';
import { tryAgain } from '../../session/save-cells';
import { dropWrite, useUnsaved } from '../../session/unsaved';
import { Banner, Button, describeFailure } from '../../ui';

function describeValue(value: Cell): string {
  return value === null ? 'unknown' : quoted(shorten(Array.isArray(value) ? value.join(', ') : value, 40));
}

/** Says which typed values the database has not taken. It leaves the focus alone, since the user may be typing on. */
export function UnsavedNote({ table }: { table: Table }): ReactNode {
  const database = useConnections(({ state }) => state?.currentId);
  const failed = useUnsaved(({ writes }) => writes).filter((write) => write.failure && write.database === database);
  const [first] = failed;
  const edits = failed.flatMap((write) => write.edits);
  const [edit] = edits;
  if (!first?.failure || !edit) return null;
  const others = edits.length > 1 ? `, and ${plural(edits.length - 1, 'other value')}` : '';
  // A write can fail after the user has gone on to another table.
  const where = isSameTable(first.table, table) ? '' : ` of ${first.table.name}`;
  const actions = (
    <>
      <Button onPress={() => failed.forEach(tryAgain)}>Try again</Button>
      <Button onPress={() => failed.map(({ id }) => id).forEach(dropWrite)}>Discard</Button>
    </>
  );
  return (
    <Banner tone="danger" action={actions} className="unsaved-note">
      <strong>
        Not saved: {describeValue(edit.value)} for {edit.field} in row {edit.row}
        {where}
        {others}.
      </strong>{' '}
      {describeFailure(first.failure)}
    </Banner>
  );
}
