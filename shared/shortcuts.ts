interface MenuEntry {
  label: string;
  /** In Electron's accelerator spelling. */
  keys?: string;
}

const entries = {
  import: { label: 'Import files…', keys: 'CmdOrCtrl+O' },
  'import-folder': { label: 'Import a folder…', keys: 'CmdOrCtrl+Shift+O' },
  'import-clipboard': { label: 'Import from the clipboard' },
  export: { label: 'Export…', keys: 'CmdOrCtrl+E' },
  connections: { label: 'Connections…', keys: 'CmdOrCtrl+,' },
  backup: { label: 'Back up…' },
  restore: { label: 'Restore a backup…' },
  undo: { label: 'Undo', keys: 'CmdOrCtrl+Z' },
  redo: { label: 'Redo', keys: 'CmdOrCtrl+Shift+Z' },
  find: { label: 'Search', keys: 'CmdOrCtrl+F' },
  'add-row': { label: 'Add a row', keys: 'CmdOrCtrl+N' },
  tag: { label: 'Tag rows…', keys: 'CmdOrCtrl+T' },
  revert: { label: 'Revert to the original', keys: 'CmdOrCtrl+Shift+R' },
  palette: { label: 'Find a command, table or field…', keys: 'CmdOrCtrl+K' },
  fields: { label: 'Show, hide or find fields…', keys: 'CmdOrCtrl+Shift+F' },
  'toggle-panel': { label: 'Show or hide the side panel', keys: 'CmdOrCtrl+B' },
  shortcuts: { label: 'Keyboard shortcuts', keys: 'CmdOrCtrl+/' },
  about: { label: 'About Tagwell' },
} satisfies Record<string, MenuEntry>;

export type MenuCommand = keyof typeof entries;

/** What the window can be told to do. The native menu, the keyboard and the list of shortcuts all read it. */
export const MENU_COMMANDS: Record<MenuCommand, MenuEntry> = entries;

interface KeyPress {
  key: string;
  code: string;
  ctrlKey: boolean;
  metaKey: boolean;
  shiftKey: boolean;
  altKey: boolean;
}

/** A press with Ctrl, or with ⌘ on a Mac, in Electron's accelerator spelling. Null for any other. */
export function keysOfPress(press: KeyPress, isMac: boolean): string | null {
  if (!(isMac ? press.metaKey : press.ctrlKey) || press.altKey) return null;
  // On a layout without Latin letters, the key's place stands for the letter.
  const key = (/^[ -~]$/.test(press.key) ? press.key : press.code.replace(/^Key/, '')).toUpperCase();
  // Some layouts need Shift to type a slash, so it counts only with a letter.
  return `CmdOrCtrl+${press.shiftKey && /^[A-Z]$/.test(key) ? 'Shift+' : ''}${key}`;
}

export function commandForKeys(press: KeyPress, isMac: boolean): MenuCommand | null {
  const keys = keysOfPress(press, isMac);
  if (keys === 'CmdOrCtrl+Y' && !isMac) return 'redo';
  return (Object.keys(entries) as MenuCommand[]).find((name) => MENU_COMMANDS[name].keys === keys) ?? null;
}
