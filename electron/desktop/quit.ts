import { setTimeout } from 'node:timers/promises';
import { app, type BrowserWindow, type Event } from 'electron';
import type { Logger } from '../app/log';
import type { Dispatcher } from './calls';
import { askToQuit, type QuitQuestion } from './dialogs';

/** A server that does not answer must not keep the app from ending. What was not committed is rolled back anyway. */
const PATIENCE_MS = 10_000;

const IMPORTING: QuitQuestion = {
  message: 'An import is still running. Quit anyway?',
  detail: 'Quitting cancels it. Your tables stay as they were before it began.',
  buttons: ['Cancel the import and quit', 'Keep importing'],
};

interface Quitting {
  window: BrowserWindow;
  dispatcher: Dispatcher;
  log: Logger;
  /** Stores what is to be remembered. The window is still there. */
  save(): void;
  /** Lets go of the database. No call is running any more. */
  release(): Promise<void>;
}

/** Closing the window and quitting are one thing. During an import it asks first, and it always tidies up. */
export function quitTidily({ window, dispatcher, log, save, release }: Quitting): void {
  let isQuitting = false;
  const attempt = (step: () => Promise<void>): Promise<void> =>
    Promise.race([step(), setTimeout(PATIENCE_MS)]).catch((err) => log.error({ err }, 'could not tidy up'));

  async function quit(event: Event): Promise<void> {
    event.preventDefault();
    if (isQuitting) return;
    isQuitting = true;
    if (dispatcher.isRunning('import.run') && !(await askToQuit(window, IMPORTING))) {
      isQuitting = false;
      return;
    }
    save();
    window.destroy();
    await attempt(dispatcher.cancelAll);
    await attempt(release);
    log.info('ended');
    app.exit();
  }

  // With a listener here, Electron does not end the app by itself before the tidying is done.
  app.on('window-all-closed', () => {});
  window.on('close', quit);
  app.on('before-quit', quit);
  // Electron would do this itself, but the lock-file library takes these signals over and ends the process at once.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => app.quit());
}
