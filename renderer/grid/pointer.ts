import type { DOMAttributes, MouseEvent } from 'react';
import { isInRange, type Place, rangeOf, useGrid } from '../session/grid';
import { openEditor } from './editing';
import { openCellMenu, openColumnMenu } from './GridMenu';
import { columnOf, focusCell, placeOf } from './handle';

const [MAIN_BUTTON, ONLY_MAIN_BUTTON_HELD] = [0, 1];

/** Where the button went down, while it is held. */
let dragStart: Place | null = null;

export const pointerHandlers: DOMAttributes<HTMLElement> = {
  onPointerDownCapture(event) {
    const place = placeOf(event.target);
    const grid = useGrid.getState();
    dragStart = event.button === MAIN_BUTTON ? place : null;
    if (!place) return;
    if (event.button !== MAIN_BUTTON && grid.anchor && isInRange(rangeOf(grid), place)) {
      // The menu is for the whole block, which moving the cursor would reshape.
      event.stopPropagation();
      event.preventDefault();
      return;
    }
    const isExtending = event.shiftKey && !isControl(event);
    useGrid.setState({ cursor: place, anchor: isExtending ? (grid.anchor ?? grid.cursor) : null });
  },
  onPointerOver(event) {
    if (event.buttons !== ONLY_MAIN_BUTTON_HELD) dragStart = null;
    const place = dragStart && placeOf(event.target);
    const { cursor, anchor } = useGrid.getState();
    if (!place || (place.index === cursor?.index && place.column === cursor.column)) return;
    useGrid.setState({ anchor: anchor ?? dragStart });
    focusCell(place);
  },
  onDoubleClick(event) {
    const place = placeOf(event.target);
    if (place && !isControl(event)) openEditor(place);
  },
  onContextMenu(event) {
    event.preventDefault();
    const place = placeOf(event.target);
    const header = (event.target as Element).closest('.ag-header-cell');
    if (place) openCellMenu(useGrid.getState().cursor ?? place, { left: event.clientX, top: event.clientY });
    else if (header) openColumnMenu(columnOf(header.getAttribute('col-id') ?? ''), header);
  },
};

function isControl({ target }: MouseEvent): boolean {
  return target instanceof Element && target.closest('button, input') !== null;
}
