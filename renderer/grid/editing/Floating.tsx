import {
  type CSSProperties,
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useRef,
  useState,
} from 'react';
import type { CellPosition } from '../../session/grid';
import { isHoldingKeys } from '../../ui';
import { isEqual } from '../../ui/equal';
import { cellElement, positionOf } from '../cursor/handle';
import { useEditing } from './open-editor';

interface FloatingProps {
  label: string;
  position: CellPosition;
  /** Leaves the cell in view. Otherwise it is covered. */
  beside: boolean;
  width: number;
  onEscape: () => void;
  /** A press outside. Returns whether the press may go on to what it hit. */
  onLeave: () => boolean;
  children: ReactNode;
}

const MARGIN = 8;
const GAP = 6;

/** A card at a cell. It lives outside the cell, which scrolling or a refresh may take away in mid-edit. */
export function Floating({ label, position, beside, width, onEscape, onLeave, children }: FloatingProps): ReactNode {
  const card = useRef<HTMLDivElement>(null);
  const [style, setStyle] = useState<CSSProperties>({ width, opacity: 0 });
  useLayoutEffect(() => {
    let frame = 0;
    function follow(): void {
      const next = styleAt(position, beside, width, card.current?.offsetHeight ?? 0);
      setStyle((last) => (next && !isEqual(next, last) ? next : last));
      // The grid draws its cells a frame or two after it scrolls, and tells nobody.
      frame = requestAnimationFrame(follow);
    }
    follow();
    return () => cancelAnimationFrame(frame);
  }, [position, beside, width]);

  const onPress = useEffectEvent((event: Event) => {
    // While keys are held, a press on a cell takes its turn after them.
    const pressed = positionOf(event.target);
    const isOwn = (event.target as Element).closest('.cell-card, [role="dialog"], .toasts, .workbench > .banner');
    if (isOwn || (pressed && isHoldingKeys()) || onLeave()) return;
    event.preventDefault();
    event.stopPropagation();
  });
  useEffect(() => {
    const listening = new AbortController();
    for (const name of ['pointerdown', 'click']) {
      document.addEventListener(name, (event) => onPress(event), { capture: true, signal: listening.signal });
    }
    document.addEventListener('focusin', keepFocus, { capture: true, signal: listening.signal });
    return () => listening.abort();
  }, []);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape' && !event.nativeEvent.isComposing) onEscape();
    if (card.current && !event.defaultPrevented && (event.key === 'Tab' || event.key === 'F6'))
      moveFocusIn(card.current, event);
  }
  return (
    <div
      ref={card}
      role="dialog"
      aria-label={label}
      tabIndex={-1}
      className={beside ? 'popover cell-card' : 'cell-card over-cell'}
      style={style}
      onKeyDown={onKeyDown}
    >
      {children}
    </div>
  );
}

function styleAt(position: CellPosition, beside: boolean, least: number, height: number): CSSProperties | undefined {
  const cell = cellElement(position)?.getBoundingClientRect();
  if (!cell) return undefined;
  const within = (at: number, size: number, room: number): number =>
    Math.max(MARGIN, Math.min(at, room - size - MARGIN));
  const width = Math.min(Math.max(least, beside ? 0 : cell.width), innerWidth - 2 * MARGIN);
  const left = beside ? cell.left + (cell.width - width) / 2 : cell.left;
  const fitsBelow = cell.bottom + GAP + height + MARGIN <= innerHeight;
  const besideTop = fitsBelow ? cell.bottom + GAP : cell.top - GAP - height;
  const top = beside ? besideTop : cell.top;
  return { width, left: within(left, width, innerWidth), top: within(top, height, innerHeight) };
}

/** AG Grid focuses the cursor's cell when it has drawn it, which can be after the typist has opened its editor. */
function keepFocus({ target, relatedTarget }: FocusEvent): void {
  const isTaken = relatedTarget instanceof HTMLElement && relatedTarget.closest('.cell-card') && positionOf(target);
  if (isTaken && useEditing.getState().edit) relatedTarget.focus({ preventScroll: true });
}

/** Goes round the card's controls. F6 does so also where Tab saves. */
function moveFocusIn(card: HTMLElement, event: KeyboardEvent): void {
  const stops = [...card.querySelectorAll<HTMLElement>('input, textarea, button, [contenteditable]')].filter(
    (control) => !control.matches('[tabindex="-1"], :disabled, [type="radio"]:not(:checked)'),
  );
  event.preventDefault();
  const from = stops.indexOf(event.target as HTMLElement);
  stops.at((from + (event.shiftKey ? -1 : 1)) % stops.length)?.focus();
}
