import type { KeyboardEvent } from 'react';
import { type CellPosition, cycleSort, rangeOf, useGrid } from '../../session/grid';
import { countRows, useResults } from '../../session/results';
import { runAndReport } from '../../ui';
import { setUnknown } from '../actions/blocks';
import { columnOf, focusCell, jumpTo, positionOf } from '../cursor/handle';
import { clearSelection, toggleRows } from '../cursor/selection';
import { openEditor } from '../editing/open-editor';
import { deleteEntry } from '../menus/entries';
import { openCellMenu, openColumnMenu } from '../menus/GridMenu';

type Command = () => unknown;

const MOVES = /^(Arrow|Page|Home$|End$)/;

/** Takes the keys that mean something to Tagwell. AG Grid gets the others, and moves the cursor by them. */
export function onGridKeyDown(event: KeyboardEvent): void {
  const position = positionOf(event.target);
  if (position) {
    const anchor = MOVES.test(event.key)
      ? event.shiftKey
        ? (useGrid.getState().anchor ?? position)
        : null
      : undefined;
    // AG Grid reports a move late, and a quick typist's next key must find the cursor where it is.
    useGrid.setState({ cursor: position, ...(anchor !== undefined && { anchor }) });
  }
  const command = position ? cellCommand(event, position) : headerCommand(event);
  if (!command) return;
  event.preventDefault();
  event.stopPropagation();
  void runAndReport(command);
}

function opensMenu({ key, shiftKey, altKey }: KeyboardEvent): boolean {
  return key === 'ContextMenu' || (shiftKey && key === 'F10') || (altKey && key === 'ArrowDown');
}

function headerCommand(event: KeyboardEvent): Command | undefined {
  const header = (event.target as Element).closest('.ag-header-cell');
  const column = columnOf(header?.getAttribute('col-id') ?? '');
  const field = useResults.getState().shown?.table.fields[column];
  if (!header || !field) return undefined;
  if (opensMenu(event)) return () => openColumnMenu(column, header);
  return event.key === 'Enter' && event.target === header ? () => cycleSort(field.name) : undefined;
}

function cellCommand(event: KeyboardEvent, position: CellPosition): Command | undefined {
  const { key } = event;
  if (opensMenu(event)) {
    const { left, bottom } = (event.target as Element).getBoundingClientRect();
    return () => openCellMenu(position, { left, top: bottom });
  }
  // AltGr reports Ctrl and Alt, and types a character.
  if ((event.ctrlKey && !event.altKey) || event.metaKey) return farCommand(key, position);
  if (key === 'Home' || key === 'End')
    return () => focusCell({ ...position, column: key === 'Home' ? 0 : lastColumn() });
  if (key === 'Enter' || key === 'F2') return () => openEditor(position);
  if (key === 'Escape') return clearSelection;
  if (key === ' ') return toggleMarkedRows;
  if (key === 'Delete' || key === 'Backspace') return position.column < 0 ? deleteEntry().onAction : setUnknown;
  return [...key].length === 1 ? () => openEditor(position, { typed: key }) : undefined;
}

/** Going to the end waits for the count: until then the grid knows only the rows that it has seen. */
function farCommand(key: string, position: CellPosition): Command | undefined {
  const goTo = (column: number) => async () => focusCell({ index: (await countRows()) - 1, column });
  if (key === 'ArrowDown') return goTo(position.column);
  if (key === 'End') return goTo(lastColumn());
  if (key === 'Home') return () => focusCell({ index: 0, column: 0 });
  return key.toLowerCase() === 'a' ? markAll : undefined;
}

function lastColumn(): number {
  return (useResults.getState().shown?.table.fields.length ?? 0) - 1;
}

function toggleMarkedRows(): Promise<void> | undefined {
  const range = rangeOf(useGrid.getState());
  return range ? toggleRows(range.top, range.bottom) : undefined;
}

async function markAll(): Promise<void> {
  const anchor = { index: (await countRows()) - 1, column: lastColumn() };
  jumpTo({ index: 0, column: 0 });
  useGrid.setState({ anchor });
}
