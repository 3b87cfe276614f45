import { IS_MAC } from '../session/commands';

/** A shortcut as this platform writes it: `Ctrl+O`, or `⌘O` on a Mac. */
export function shortcut(key: string): string {
  return IS_MAC ? `⌘${key}` : `Ctrl+${key}`;
}
