import { Tag, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Scope } from '../../shared/operations';
import type { Table } from '../../shared/tables';
import { plural } from '../../shared/wording';
import { menuCommand, runCommand, whenWritable } from '../session/commands';
import { showDialog } from '../session/dialogs';
import type { Feature } from '../session/features';
import { rangeOf, useGrid } from '../session/grid';
import { whenScopeIsKnown } from '../session/scope';
import { useSearch } from '../session/search';
import { clearSelection, keysOf, readBlock } from '../session/selection';
import { Button, dropHeldKeys, IconButton, shortcut, showNotice } from '../ui';
import { TagDialog, taggableFields } from './TagDialog';
import './selection.css';

/** The selected rows, or else those of a block of several, or else the search's. */
async function chosenRows(): Promise<Scope> {
  const grid = useGrid.getState();
  const range = rangeOf(grid);
  if (grid.selectedKeys.length > 0) return { keys: grid.selectedKeys };
  if (range && range.bottom > range.top) return { keys: keysOf(await readBlock(range.top, range.bottom)) };
  return { search: useSearch.getState().search };
}

async function tagChosenRows(): Promise<void> {
  const scope = await chosenRows();
  // With a mistake the grid still shows an earlier search, which a typist who goes straight on has not meant.
  if ('search' in scope && useSearch.getState().mistake) {
    showNotice('The query has a mistake, so it does not say which rows to tag. Mend it, and try again.');
    dropHeldKeys();
  } else showDialog((table) => <TagDialog table={table} scope={scope} />);
}

function SelectionBar({ table }: { table: Table }): ReactNode {
  const count = useGrid(({ selectedKeys }) => selectedKeys.length);
  if (count === 0) return null;
  const isWritable = table.readOnlyReason === null;
  return (
    <section className="selection-bar row" aria-label="Selected rows">
      <strong className="numeric">{plural(count, 'row')} selected</strong>
      {isWritable && (
        <>
          <Button icon={Tag} title={shortcut('T')} onPress={() => runCommand('tag')}>
            Tag…
          </Button>
          <Button onPress={() => runCommand('fix.set')}>Set a field…</Button>
        </>
      )}
      <Button aria-label={`Export ${plural(count, 'selected row')}`} onPress={() => runCommand('export')}>
        Export
      </Button>
      {isWritable && (
        <Button aria-label={`Delete ${plural(count, 'selected row')}`} onPress={() => runCommand('delete-rows')}>
          Delete
        </Button>
      )}
      <span className="spacer" />
      <IconButton icon={X} label="Clear the selection" onPress={clearSelection} />
    </section>
  );
}

export const selectionFeature: Feature = {
  tableCommands: (table) =>
    whenWritable(table, [
      {
        ...menuCommand('tag', () => whenScopeIsKnown(tagChosenRows)),
        menu: 'fix',
        isDisabled: !table.own && taggableFields(table).length === 0,
        reason: 'This table has no field of tags, and Tagwell adds no field to a table that it did not create.',
      },
    ]),
  UnderGrid: SelectionBar,
};
