/** A shortcut as this platform writes it: `Ctrl+O`, or `⌘O` on a Mac. */
export function shortcut(key: string): string {
  return navigator.userAgent.includes('Macintosh') ? `⌘${key}` : `Ctrl+${key}`;
}
