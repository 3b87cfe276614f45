import { dirname, join } from 'node:path';
import { type BrowserWindow, dialog, type OpenDialogOptions } from 'electron';
import type { Dialogs } from '../connections/call';
import type { Memory } from './memory';

export interface NativeDialogs extends Dialogs {
  choosePaths(options: OpenDialogOptions): Promise<string[]>;
}

/** Each dialog opens in the folder of the last, which Electron itself does not remember. */
export function nativeDialogs(window: BrowserWindow, memory: Memory): NativeDialogs {
  const remember = (path: string | undefined): void => {
    if (path) memory.update({ lastFolder: dirname(path) });
  };
  async function choosePaths(options: OpenDialogOptions): Promise<string[]> {
    const { filePaths } = await dialog.showOpenDialog(window, { defaultPath: memory.read().lastFolder, ...options });
    remember(filePaths[0]);
    return filePaths;
  }
  return {
    choosePaths,
    async chooseFileToOpen({ title, filters }) {
      return (await choosePaths({ title, filters, properties: ['openFile'] }))[0] ?? null;
    },
    async chooseFileToSave({ title, filters, defaultName = '' }) {
      const { canceled, filePath } = await dialog.showSaveDialog(window, {
        title,
        filters,
        defaultPath: join(memory.read().lastFolder ?? '', defaultName),
        properties: ['createDirectory', 'showOverwriteConfirmation'],
      });
      if (canceled) return null;
      remember(filePath);
      return filePath;
    },
  };
}

export interface QuitQuestion {
  message: string;
  detail: string;
  buttons: [quit: string, stay: string];
}

/** Enter and Escape both mean staying. */
export async function askToQuit(window: BrowserWindow, question: QuitQuestion): Promise<boolean> {
  const { response } = await dialog.showMessageBox(window, { ...question, type: 'warning', defaultId: 1, cancelId: 1 });
  return response === 0;
}
