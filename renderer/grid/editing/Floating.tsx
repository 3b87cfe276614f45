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
import { isEqual } from '../../ui/equal';
import { cellElement } from '../cursor/handle';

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
const PADDING = 6;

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
    const isOwn = (event.target as Element).closest('.cell-card, [role="dialog"], .toasts, .workbench > .banner');
    if (isOwn || onLeave()) return;
    event.preventDefault();
    event.stopPropagation();
  });
  useEffect(() => {
    const listening = new AbortController();
    for (const name of ['pointerdown', 'click']) {
      document.addEventListener(name, (event) => onPress(event), { capture: true, signal: listening.signal });
    }
    return () => listening.abort();
  }, []);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape' && !event.nativeEvent.isComposing) onEscape();
    if (event.key === 'Tab' && card.current) keepFocusIn(card.current, event);
  }
  return (
    <div
      ref={card}
      role="dialog"
      aria-label={label}
      tabIndex={-1}
      className="popover cell-card"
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
  const width = Math.min(Math.max(least, beside ? 0 : cell.width + 2 * PADDING), innerWidth - 2 * MARGIN);
  const left = beside ? cell.left + (cell.width - width) / 2 : cell.left - PADDING;
  const fitsBelow = cell.bottom + PADDING + height + MARGIN <= innerHeight;
  const besideTop = fitsBelow ? cell.bottom + PADDING : cell.top - PADDING - height;
  const top = beside ? besideTop : cell.top - PADDING;
  return { width, left: within(left, width, innerWidth), top: within(top, height, innerHeight) };
}

function keepFocusIn(card: HTMLElement, event: KeyboardEvent): void {
  const stops = [...card.querySelectorAll<HTMLElement>('input, textarea, button')].filter(
    (control) => control.tabIndex >= 0 && !control.matches(':disabled, [type="radio"]:not(:checked)'),
  );
  const [from, to] = event.shiftKey ? [stops[0], stops.at(-1)] : [stops.at(-1), stops[0]];
  if (event.target !== from) return;
  event.preventDefault();
  to?.focus();
}
