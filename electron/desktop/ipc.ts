import { type BrowserWindow, type IpcMainEvent, type IpcMainInvokeEvent, ipcMain } from 'electron';
import { z } from 'zod';
import type { Events } from '../../shared/contract';
import type { Dispatcher } from './calls';
import { CHANNELS } from './channels';
import { PAGE_URL } from './page';

type Emit = <Name extends keyof Events>(name: Name, payload: Events[Name]) => void;

/** Any call whose reports say how far it has come shows that in the taskbar. */
const measuredSchema = z.object({ fraction: z.number() });

export function emitter(window: BrowserWindow): Emit {
  return (name, payload) => send(window, CHANNELS.event, name, payload);
}

/** Answers the calls of the window's own page, and nobody else's. */
export function serveCalls(window: BrowserWindow, dispatcher: Dispatcher): void {
  const isOwnPage = ({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
    !window.isDestroyed() && senderFrame === window.webContents.mainFrame && senderFrame.url === PAGE_URL;
  const showInTaskbar = (fraction: number): void => {
    if (!window.isDestroyed()) window.setProgressBar(fraction);
  };

  ipcMain.handle(CHANNELS.call, async (event, id: unknown, name: unknown, input: unknown) => {
    if (!isOwnPage(event) || typeof id !== 'string' || typeof name !== 'string') throw new Error('Refused.');
    let inTaskbar = false;
    const onProgress = (report: unknown): void => {
      send(window, CHANNELS.progress, id, report);
      const measured = measuredSchema.safeParse(report);
      if (measured.success) showInTaskbar(measured.data.fraction);
      inTaskbar ||= measured.success;
    };
    const reply = await dispatcher.answer({ id, name, input, onProgress });
    if (inTaskbar) showInTaskbar(-1);
    return reply;
  });
  ipcMain.on(CHANNELS.cancel, (event, id: unknown) => {
    if (isOwnPage(event) && typeof id === 'string') dispatcher.cancel(id);
  });
}

function send(window: BrowserWindow, channel: string, key: string, payload: unknown): void {
  if (!window.isDestroyed() && !window.webContents.isCrashed()) window.webContents.send(channel, key, payload);
}
