import { type CellPosition, useGrid } from '../../session/grid';
import { useResults } from '../../session/results';
import { columnFields, focusCell, gridElement } from './handle';

/** `next` and `previous` are the ways of Tab, which goes on in the following row at the end of one. */
export type Move = 'up' | 'down' | 'left' | 'right' | 'next' | 'previous';

export const ARROW_MOVES: Readonly<Record<string, Move>> = {
  ArrowUp: 'up',
  ArrowDown: 'down',
  ArrowLeft: 'left',
  ArrowRight: 'right',
};

/** The cell that a move leads to. At an edge, that is the same one. */
export function neighbourOf(from: CellPosition, move: Move): CellPosition {
  const { index, column } = from;
  const { extent, shown } = useResults.getState();
  const last = columnFields().length - 1;
  // Left of the fields are the row numbers and, after those, the tags that a pasted text matched.
  const columns = [-1, ...(shown?.search.inText ? [-2] : []), ...columnFields().keys()];
  const beside = (step: number): CellPosition => ({ index, column: columns[columns.indexOf(column) + step] ?? column });
  switch (move) {
    case 'up':
      return { index: Math.max(0, index - 1), column };
    case 'down':
      return { index: Math.min(extent - 1, index + 1), column };
    case 'left':
      return beside(-1);
    case 'right':
      return beside(1);
    case 'next':
      return column === last && index < extent - 1 ? { index: index + 1, column: 0 } : beside(1);
    case 'previous':
      if (column > 0) return beside(-1);
      return index > 0 ? { index: index - 1, column: last } : from;
  }
}

/** Moves the cursor, and drops the marked block. */
export function moveFrom(from: CellPosition, move: Move): void {
  useGrid.setState({ anchor: null });
  focusCell(neighbourOf(from, move));
}

/** Gives the focus to the first control after the grid, or to the last one before it. */
export function leaveGrid(backwards: boolean): void {
  const grid = gridElement();
  const side = backwards ? Node.DOCUMENT_POSITION_PRECEDING : Node.DOCUMENT_POSITION_FOLLOWING;
  const controls = [...document.querySelectorAll<HTMLElement>('button, input, select, textarea, [tabindex]')].filter(
    (control) =>
      control.tabIndex >= 0 && !control.matches(':disabled') && control.checkVisibility() && !grid?.contains(control),
  );
  const beyond = controls.filter((control) => (grid?.compareDocumentPosition(control) ?? 0) & side);
  (beyond.length > 0 ? beyond : controls).at(backwards ? -1 : 0)?.focus();
}
