import type { CustomHeaderProps } from 'ag-grid-react';
import { ArrowDown, ArrowUp, ChevronDown } from 'lucide-react';
import { type Context, createContext, type MouseEvent, type ReactNode, useContext, useEffect, useRef } from 'react';
import type { Completeness } from '../../../shared/rows';
import { describeParts, typeLabel } from '../../cells/display';
import { chooseField, cycleSort, useGrid } from '../../session/grid';
import { useZone } from '../../session/preferences';
import { togglePart } from '../../session/search';
import { PartsBar } from '../../ui';
import { openColumnMenu } from '../menus/GridMenu';
import type { ColumnParams } from './GridCell';

/** How each field's cells divide in the current results, by the field's name. */
export const PartsContext: Context<ReadonlyMap<string, Completeness>> = createContext<
  ReadonlyMap<string, Completeness>
>(new Map());

export function ColumnHeader({ field, shownAt, eGridHeader }: CustomHeaderProps & ColumnParams): ReactNode {
  const { name } = field;
  const zone = useZone();
  const parts = useContext(PartsContext).get(name);
  const order = useGrid(({ sort }) => (sort?.field !== name ? 'none' : sort.descending ? 'descending' : 'ascending'));
  useEffect(() => eGridHeader.setAttribute('aria-sort', order), [eGridHeader, order]);
  useEffect(() => {
    const choose = (): void => chooseField(name);
    eGridHeader.addEventListener('focusin', choose);
    return () => eGridHeader.removeEventListener('focusin', choose);
  }, [eGridHeader, name]);

  // A column that is dragged stays under the pointer, so letting go of it counts as a click.
  const pressedAt = useRef(0);
  function sortUnlessDragged({ screenX, detail }: MouseEvent): void {
    if (detail === 0 || Math.abs(screenX - pressedAt.current) < 5) cycleSort(name);
  }

  const type = typeLabel(field, zone);
  const caption = parts && describeParts(parts);
  const Arrow = order === 'descending' ? ArrowDown : ArrowUp;
  return (
    <div
      className="column-header"
      onPointerDownCapture={({ screenX }) => {
        pressedAt.current = screenX;
      }}
    >
      <div className="column-title">
        <button type="button" tabIndex={-1} title={`${name}: ${type}. Click to sort.`} onClick={sortUnlessDragged}>
          {order !== 'none' && <Arrow size={13} aria-hidden />}
          <strong className="truncate">{name}</strong> <span className="truncate small muted">{type}</span>
        </button>
        <button
          type="button"
          className="column-menu"
          tabIndex={-1}
          aria-label={`Menu of ${name}`}
          aria-haspopup="menu"
          onClick={() => openColumnMenu(shownAt, eGridHeader)}
        >
          <ChevronDown size={14} aria-hidden />
        </button>
      </div>
      <PartsBar parts={parts} tabIndex={-1} onPick={(part) => togglePart(name, part)} />
      <div className="column-caption truncate small muted" title={caption}>
        {caption}
      </div>
    </div>
  );
}

export function MatchedHeader(): ReactNode {
  return (
    <div className="column-header">
      <strong>Matched</strong>
      <span className="column-caption truncate small muted">tags found in the text</span>
    </div>
  );
}

export function RowNumberHeader(): ReactNode {
  return <span className="visually-hidden">Row</span>;
}
