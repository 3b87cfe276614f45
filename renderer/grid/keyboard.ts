import type { KeyboardEvent } from 'react';
import { cycleSort, type Place, rangeOf, useGrid } from '../session/grid';
import { runAndReport } from '../ui';
import { setUnknown } from './blocks';
import { openEditor } from './editing';
import { openCellMenu, openColumnMenu } from './GridMenu';
import { columnOf, focusCell, jumpTo, placeOf } from './handle';
import { deleteEntry } from './menus';
import { countRows, useResults } from './results';
import { clearSelection, toggleRows } from './selection';

type Command = () => unknown;

const MOVES = /^(Arrow|Page|Home$|End$)/;

/** Takes the keys that mean something to Tagwell. AG Grid gets the others, and moves the cursor by them. */
export function onGridKeyDown(event: KeyboardEvent): void {
  const place = placeOf(event.target);
  if (place) {
    const anchor = MOVES.test(event.key) ? (event.shiftKey ? (useGrid.getState().anchor ?? place) : null) : undefined;
    // AG Grid reports a move late, and a quick typist's next key must find the cursor where it is.
    useGrid.setState({ cursor: place, ...(anchor !== undefined && { anchor }) });
  }
  const command = place ? cellCommand(event, place) : headerCommand(event);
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

function cellCommand(event: KeyboardEvent, place: Place): Command | undefined {
  const { key } = event;
  if (opensMenu(event)) {
    const { left, bottom } = (event.target as Element).getBoundingClientRect();
    return () => openCellMenu(place, { left, top: bottom });
  }
  // AltGr reports Ctrl and Alt, and types a character.
  if ((event.ctrlKey && !event.altKey) || event.metaKey) return farCommand(key, place);
  if (key === 'Home' || key === 'End') return () => focusCell({ ...place, column: key === 'Home' ? 0 : lastColumn() });
  if (key === 'Enter' || key === 'F2') return () => openEditor(place);
  if (key === 'Escape') return clearSelection;
  if (key === ' ') return toggleMarkedRows;
  if (key === 'Delete' || key === 'Backspace') return place.column < 0 ? deleteEntry().onAction : setUnknown;
  return [...key].length === 1 ? () => openEditor(place, { typed: key }) : undefined;
}

/** Going to the end waits for the count: until then the grid knows only the rows that it has seen. */
function farCommand(key: string, place: Place): Command | undefined {
  const goTo = (column: number) => async () => focusCell({ index: (await countRows()) - 1, column });
  if (key === 'ArrowDown') return goTo(place.column);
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
