import { type UIEvent, useState } from 'react';

/** More rows than a screen is high. */
const BATCH = 60;

/** The items that are drawn so far. More follow as the list is scrolled, so a thousand open as quickly as ten. */
export function useDrawn<Item>(items: readonly Item[]): { drawn: Item[]; onScroll: (event: UIEvent) => void } {
  const [count, setCount] = useState(BATCH);
  function onScroll({ currentTarget: list }: UIEvent): void {
    if (count < items.length && list.scrollTop + 2 * list.clientHeight > list.scrollHeight) setCount(count + BATCH);
  }
  return { drawn: items.slice(0, count), onScroll };
}
