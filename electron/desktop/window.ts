import { join } from 'node:path';
import { app, BrowserWindow, nativeTheme, type Rectangle, screen } from 'electron';
import type { Memory } from './memory';

const FIRST_SIZE = { width: 1440, height: 860 };

/** The one window, at the size and place at which it was last closed. It has no page yet. */
export function createWindow(memory: Memory): BrowserWindow {
  const { bounds, maximized } = memory.read();
  const window = new BrowserWindow({
    ...fitOnScreen(bounds),
    minWidth: 720,
    minHeight: 480,
    title: app.name,
    icon: join(app.getAppPath(), 'resources', 'icon.png'),
    // The page's own background, so the window does not flash while that loads.
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#171a22' : '#ffffff',
    webPreferences: {
      preload: join(app.getAppPath(), 'out', 'preload', 'preload.js'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (maximized) window.maximize();
  return window;
}

export function rememberPlace(window: BrowserWindow, memory: Memory): void {
  if (!window.isDestroyed()) memory.update({ bounds: window.getNormalBounds(), maximized: window.isMaximized() });
}

export function bringToFront(window: BrowserWindow): void {
  if (window.isDestroyed()) return;
  if (window.isMinimized()) window.restore();
  window.show();
}

/** The screen that the window was on may be gone, or smaller now. */
function fitOnScreen(bounds: Rectangle | null): Partial<Rectangle> {
  const area = (bounds ? screen.getDisplayMatching(bounds) : screen.getPrimaryDisplay()).workArea;
  const width = Math.min((bounds ?? FIRST_SIZE).width, area.width);
  const height = Math.min((bounds ?? FIRST_SIZE).height, area.height);
  if (!bounds) return { width, height };
  const x = Math.max(area.x, Math.min(bounds.x, area.x + area.width - width));
  const y = Math.max(area.y, Math.min(bounds.y, area.y + area.height - height));
  return { x, y, width, height };
}
