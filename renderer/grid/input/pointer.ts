import type { DOMAttributes, MouseEvent } from 'react';
import { type CellPosition, isInRange, rangeOf, useGrid } from '../../session/grid';
import { holdPress, isHoldingKeys, runAndReport } from '../../ui';
import { cellElement, columnFields, columnOf, focusCell, positionOf } from '../cursor/handle';
import { openEditor, useEditing } from '../editing/open-editor';
import { openCellMenu, openColumnMenu } from '../menus/GridMenu';
import { fitColumns } from '../view/widths';
import { stopPassingThrough } from './keyboard';

const [MAIN_BUTTON, ONLY_MAIN_BUTTON_HELD] = [0, 1];

/** Where the button went down, while it is held. */
let dragStart: CellPosition | null = null;

export const pointerHandlers: DOMAttributes<HTMLElement> = {
  onPointerDownCapture(event) {
    const position = positionOf(event.target);
    const grid = useGrid.getState();
    dragStart = event.button === MAIN_BUTTON ? position : null;
    stopPassingThrough();
    if (!position) return;
    if (isHoldingKeys()) {
      event.stopPropagation();
      event.preventDefault();
      dragStart = null;
      holdPress(() => pressAgain(position));
      return;
    }
    if (event.button !== MAIN_BUTTON && grid.anchor && isInRange(rangeOf(grid), position)) {
      // The menu is for the whole block, which moving the cursor would reshape.
      event.stopPropagation();
      event.preventDefault();
      return;
    }
    const isExtending = event.shiftKey && !isControl(event);
    useGrid.setState({ cursor: position, anchor: isExtending ? (grid.anchor ?? grid.cursor) : null });
  },
  onPointerOver(event) {
    if (event.buttons !== ONLY_MAIN_BUTTON_HELD) dragStart = null;
    const position = dragStart && positionOf(event.target);
    const { cursor, anchor } = useGrid.getState();
    if (!position || (position.index === cursor?.index && position.column === cursor.column)) return;
    useGrid.setState({ anchor: anchor ?? dragStart });
    focusCell(position);
  },
  onDoubleClick(event) {
    const position = positionOf(event.target);
    const edge = (event.target as Element).closest('.ag-header-cell-resize');
    const field = columnFields()[columnOf(edge?.closest('[col-id]')?.getAttribute('col-id') ?? 'c-1')];
    if (field) fitColumns([field]);
    else if (position && !isControl(event)) void runAndReport(() => openEditor(position));
  },
  onContextMenu(event) {
    event.preventDefault();
    const position = positionOf(event.target);
    const header = (event.target as Element).closest('.ag-header-cell');
    if (position) openCellMenu(useGrid.getState().cursor ?? position, { left: event.clientX, top: event.clientY });
    else if (header) openColumnMenu(columnOf(header.getAttribute('col-id') ?? ''), header);
  },
};

/** An editor that the held keys have opened hears the press, and saves. It stays open if its value is wrong. */
function pressAgain(position: CellPosition): void {
  cellElement(position)?.dispatchEvent(new PointerEvent('pointerdown', { bubbles: true, cancelable: true }));
  if (!useEditing.getState().edit) focusCell(position);
}

function isControl({ target }: MouseEvent): boolean {
  return target instanceof Element && target.closest('button, input') !== null;
}
