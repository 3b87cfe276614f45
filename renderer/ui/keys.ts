export const IS_MAC: boolean = navigator.userAgent.includes('Macintosh');

/** Keys in Electron's accelerator spelling, as this platform writes them: `Ctrl+O`, or `⌘O` on a Mac. */
export function writeKeys(keys: string): string {
  return keys.replace('CmdOrCtrl+', IS_MAC ? '⌘' : 'Ctrl+');
}

/** A key together with Ctrl, or with ⌘ on a Mac. */
export function shortcut(key: string): string {
  return writeKeys(`CmdOrCtrl+${key}`);
}
