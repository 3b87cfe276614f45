import type { DOMAttributes, MouseEvent } from 'react';
import { type CellPosition, isInRange, rangeOf, useGrid } from '../../session/grid';
import { columnOf, focusCell, positionOf } from '../cursor/handle';
import { openEditor } from '../editing/open-editor';
import { openCellMenu, openColumnMenu } from '../menus/GridMenu';

const [MAIN_BUTTON, ONLY_MAIN_BUTTON_HELD] = [0, 1];

/** Where the button went down, while it is held. */
let dragStart: CellPosition | null = null;

export const pointerHandlers: DOMAttributes<HTMLElement> = {
  onPointerDownCapture(event) {
    const position = positionOf(event.target);
    const grid = useGrid.getState();
    dragStart = event.button === MAIN_BUTTON ? position : null;
    if (!position) return;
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
    if (position && !isControl(event)) openEditor(position);
  },
  onContextMenu(event) {
    event.preventDefault();
    const position = positionOf(event.target);
    const header = (event.target as Element).closest('.ag-header-cell');
    if (position) openCellMenu(useGrid.getState().cursor ?? position, { left: event.clientX, top: event.clientY });
    else if (header) openColumnMenu(columnOf(header.getAttribute('col-id') ?? ''), header);
  },
};

function isControl({ target }: MouseEvent): boolean {
  return target instanceof Element && target.closest('button, input') !== null;
}
