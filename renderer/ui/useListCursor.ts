import { type KeyboardEvent, useEffect, useId, useState } from 'react';

interface ListCursor {
  /** The place of the item that Enter would take. */
  active: number;
  setActive: (place: number) => void;
  idOf: (place: number) => string;
  /** Moves the cursor by the up and down arrows, going round at the ends. */
  onKeyDown: (event: KeyboardEvent) => void;
}

/** The cursor of a list that is narrowed by typing, while the focus stays in the box. */
export function useListCursor(length: number): ListCursor {
  const [wanted, setActive] = useState(0);
  const id = useId();
  const active = Math.min(wanted, length - 1);
  useEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, active]);
  function onKeyDown(event: KeyboardEvent): void {
    if (length === 0 || (event.key !== 'ArrowDown' && event.key !== 'ArrowUp')) return;
    event.preventDefault();
    setActive((active + (event.key === 'ArrowDown' ? 1 : length - 1)) % length);
  }
  return { active, setActive, idOf: (place) => `${id}-${place}`, onKeyDown };
}
