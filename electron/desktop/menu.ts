import { app, type BrowserWindow, type MenuItemConstructorOptions as Item, Menu } from 'electron';
import { MENU_COMMANDS, type MenuCommand } from '../../shared/shortcuts';

interface MenuActions {
  run(command: MenuCommand): void;
  recentFiles: string[];
  openRecent(path: string): void;
  clearRecent(): void;
  showLogs(): void;
}

const isMac = process.platform === 'darwin';
const separator: Item = { type: 'separator' };

export function setApplicationMenu(actions: MenuActions): void {
  const item = (id: MenuCommand): Item => ({
    id,
    label: MENU_COMMANDS[id].label,
    accelerator: MENU_COMMANDS[id].keys,
    // The page handles the keys itself, because it knows where the focus is.
    registerAccelerator: false,
    click: () => actions.run(id),
  });
  const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }));
  const where = (condition: boolean, ...items: Item[]): Item[] => (condition ? items : []);

  const appMenu = [item('about'), separator, ...roles('services', 'hide', 'hideOthers', 'unhide', 'quit')];
  const file = [
    ...[
      item('import'),
      item('import-folder'),
      item('import-clipboard'),
      { label: 'Recent files', submenu: recentItems(actions) },
    ],
    ...[separator, item('export'), separator, item('connections'), item('backup'), item('restore')],
    ...[separator, ...roles(isMac ? 'close' : 'quit')],
  ];
  const edit = [
    ...[item('undo'), item('redo'), separator, ...roles('cut', 'copy', 'paste', 'selectAll')],
    ...[separator, item('find'), item('add-row'), item('tag'), item('revert')],
  ];
  const view: Item[] = [
    ...[item('palette'), item('fields'), item('toggle-panel')],
    ...[separator, ...roles('resetZoom', 'zoomIn', 'zoomOut', 'togglefullscreen')],
    // Most keyboards have the plus sign above "=", and people do not press Shift to zoom.
    { role: 'zoomIn', accelerator: 'CmdOrCtrl+=', visible: false },
    ...where(!app.isPackaged, separator, { role: 'toggleDevTools' }),
  ];
  const help = [
    ...[item('shortcuts'), { id: 'show-logs', label: 'Show logs', click: actions.showLogs }],
    ...where(!isMac, separator, item('about')),
  ];
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...where(isMac, { label: app.name, submenu: appMenu }),
      { label: '&File', submenu: file },
      { label: '&Edit', submenu: edit },
      { label: '&View', submenu: view },
      ...where(isMac, { role: 'windowMenu' }),
      { label: '&Help', role: 'help', submenu: help },
    ]),
  );
}

function recentItems({ recentFiles, openRecent, clearRecent }: MenuActions): Item[] {
  if (recentFiles.length === 0) return [{ label: 'No recent files', enabled: false }];
  const files = recentFiles.map((path, index) => ({
    id: `recent-${index}`,
    label: path.replaceAll('&', '&&'),
    click: () => openRecent(path),
  }));
  return [...files, separator, { id: 'clear-recent', label: 'Clear the list', click: clearRecent }];
}

/** Cut, copy and paste for text. The grid and the sidebar bring their own menus. */
export function addTextContextMenu(window: BrowserWindow): void {
  window.webContents.on('context-menu', (_, { isEditable, selectionText, editFlags }) => {
    if (!isEditable && !selectionText) return;
    const copy: Item = { role: 'copy', enabled: editFlags.canCopy };
    const editing: Item[] = [
      { role: 'undo', enabled: editFlags.canUndo },
      { role: 'redo', enabled: editFlags.canRedo },
      separator,
      { role: 'cut', enabled: editFlags.canCut },
      copy,
      { role: 'paste', enabled: editFlags.canPaste },
      { role: 'selectAll' },
    ];
    Menu.buildFromTemplate(isEditable ? editing : [copy]).popup({ window });
  });
}
