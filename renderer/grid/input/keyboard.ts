import type { FocusEvent, KeyboardEvent } from 'react';
import { type CellPosition, cycleSort, rangeOf, useGrid } from '../../session/grid';
import { countRows, useResults } from '../../session/results';
import { clearSelection, toggleRows } from '../../session/selection';
import { holdKeys, isCharacter, runAndReport } from '../../ui';
import { fillDown, setUnknown } from '../actions/blocks';
import { columnFields, columnOf, cursorAt, focusCell, focusHeader, jumpTo, rowsInView } from '../cursor/handle';
import { ARROW_MOVES, leaveGrid, moveFrom, neighbourOf } from '../cursor/moves';
import { openEditor } from '../editing/open-editor';
import { deleteEntry } from '../menus/entries';
import { openCellMenu, openColumnMenu } from '../menus/GridMenu';

type KeyAction = () => unknown;

/** The user has tabbed into the grid and done nothing there, so the next Tab goes on through the window. */
let isPassingThrough = false;

/** AG Grid catches a Tab from outside with an element at each end, which hands the focus on to the cursor's cell. */
export function onGridFocus({ target, relatedTarget }: FocusEvent): void {
  if ([target, relatedTarget].some((element) => element?.matches('.ag-tab-guard'))) isPassingThrough = true;
}

export function stopPassingThrough(): void {
  isPassingThrough = false;
}

/** Takes every key that acts on a cell. AG Grid moves its cursor too late for a quick typist, so it gets none of them. */
export function onGridKeyDown(event: KeyboardEvent): void {
  const { key, shiftKey } = event;
  if (key !== 'Tab' && key !== 'Shift') stopPassingThrough();
  const position = cursorAt(event.target);
  if (position) useGrid.setState({ cursor: position });
  const isLeaving = key === 'F6' || (key === 'Tab' && (isPassingThrough || !position));
  const action = isLeaving ? () => leaveGrid(shiftKey) : position ? cellAction(event, position) : headerAction(event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  void runAndReport(action);
}

function opensMenu({ key, shiftKey, altKey }: KeyboardEvent): boolean {
  return key === 'ContextMenu' || (shiftKey && key === 'F10') || (altKey && key === 'ArrowDown');
}

function headerAction(event: KeyboardEvent): KeyAction | undefined {
  const header = (event.target as Element).closest('.ag-header-cell');
  if (!header) return undefined;
  const column = columnOf(header.getAttribute('col-id') ?? '');
  const field = columnFields()[column];
  if (field && opensMenu(event)) return () => openColumnMenu(column, header);
  if (event.key === 'ArrowDown') return () => jumpTo({ index: 0, column });
  return field && event.key === 'Enter' && event.target === header ? () => cycleSort(field.name) : undefined;
}

function cellAction(event: KeyboardEvent, position: CellPosition): KeyAction | undefined {
  const { key, shiftKey } = event;
  if (opensMenu(event)) {
    const { left, bottom } = (event.target as Element).getBoundingClientRect();
    return () => openCellMenu(position, { left, top: bottom });
  }
  if (key === ' ') return toggleMarkedRows;
  if (isCharacter(event)) return () => openEditor(position, { typed: key });
  if (event.ctrlKey || event.metaKey) return controlAction(event, position);
  if (key === 'Tab') return () => moveFrom(position, shiftKey ? 'previous' : 'next');
  if (key === 'Enter' && shiftKey) return () => moveFrom(position, 'up');
  if (key === 'Enter' || key === 'F2') return () => openEditor(position);
  if (key === 'Escape') return clearSelection;
  if (key === 'Delete' || key === 'Backspace') return position.column < 0 ? deleteEntry().onAction : setUnknown;
  if (key === 'ArrowUp' && position.index === 0 && !shiftKey) return () => focusHeader(position.column);
  const target = nearTarget(key, position);
  return target && (() => goTo(target, position, shiftKey));
}

function nearTarget(key: string, position: CellPosition): CellPosition | undefined {
  const move = ARROW_MOVES[key];
  if (move) return neighbourOf(position, move);
  if (key === 'Home' || key === 'End') return { ...position, column: key === 'Home' ? 0 : lastColumn() };
  if (key !== 'PageUp' && key !== 'PageDown') return undefined;
  return { ...position, index: position.index + (key === 'PageUp' ? -1 : 1) * rowsInView() };
}

function controlAction({ key, code, shiftKey }: KeyboardEvent, position: CellPosition): KeyAction | undefined {
  const { index, column } = position;
  const go = (target: CellPosition) => () => goTo(target, position, shiftKey);
  const goToLastRow = (column: number) => () => withLastRow((index) => goTo({ index, column }, position, shiftKey));
  // On a layout without Latin letters, the key's place stands for the letter.
  switch (/^[ -~]+$/.test(key) ? key.toLowerCase() : code.replace(/^Key/, '').toLowerCase()) {
    case 'arrowup':
      return go({ index: 0, column });
    case 'arrowleft':
      return go({ index, column: 0 });
    case 'arrowright':
      return go({ index, column: lastColumn() });
    case 'home':
      return go({ index: 0, column: 0 });
    case 'arrowdown':
      return goToLastRow(column);
    case 'end':
      return goToLastRow(lastColumn());
    case 'a':
      return () => withLastRow(markAll);
    case 'd':
      return fillDown;
    default:
      return undefined;
  }
}

function goTo(target: CellPosition, from: CellPosition, isMarking: boolean): void {
  useGrid.setState(({ anchor }) => ({ anchor: isMarking ? (anchor ?? from) : null }));
  focusCell(target);
}

/** Until the rows are counted the grid knows only those that it has seen, and the next keys wait. */
function withLastRow(act: (index: number) => void): unknown {
  const { count, loading } = useResults.getState();
  return count !== null && !loading ? act(count - 1) : holdKeys(async () => act((await countRows()) - 1));
}

function lastColumn(): number {
  return columnFields().length - 1;
}

function toggleMarkedRows(): Promise<void> | undefined {
  const range = rangeOf(useGrid.getState());
  return range ? toggleRows(range.top, range.bottom) : undefined;
}

function markAll(lastRow: number): void {
  jumpTo({ index: 0, column: 0 });
  useGrid.setState({ anchor: { index: lastRow, column: lastColumn() } });
}
