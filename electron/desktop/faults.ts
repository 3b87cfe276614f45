import { app, type BrowserWindow, dialog } from 'electron';
import { type Failure, toFailure } from '../../shared/errors';
import type { Logger } from '../app/log';
import type { Dispatcher } from './calls';
import { askToQuit, type QuitQuestion } from './dialogs';
import type { Inbox } from './inbox';
import { PAGE_URL } from './page';

/** A page that crashes again this soon would go on crashing, so the user is asked. */
const CRASH_LOOP_MS = 10_000;

const CRASHED: Failure = {
  kind: 'bug',
  message: 'The window stopped working and was opened again.',
  remedy: 'Everything that was saved is still there. Work that was under way was cancelled.',
};

const KEEPS_CRASHING: QuitQuestion = {
  message: 'The window keeps stopping.',
  detail: 'Everything that was saved is still there. Help > Show logs may say why.',
  buttons: ['Quit', 'Try again'],
};

export function settingsDamaged(copy: string): Failure {
  return {
    kind: 'invalid-file',
    message: 'The settings file was damaged, so the window starts with its defaults.',
    remedy: `Your tables are not affected. The old file is kept as ${copy}.`,
  };
}

export function failToStart(error: unknown): void {
  const { message, remedy } = toFailure(error);
  dialog.showErrorBox('Tagwell could not start', `${message}\n\n${remedy}`);
  app.exit(1);
}

/** Keeps the app up through an error that nothing caught, and through a crash of the page. */
export function surviveFaults(
  window: BrowserWindow,
  dispatcher: Dispatcher,
  failures: Inbox<Failure>,
  log: Logger,
): void {
  const report = (err: unknown): void => {
    log.error({ err }, 'uncaught');
    failures.add(toFailure(err));
  };
  process.on('uncaughtException', report);
  process.on('unhandledRejection', report);

  let lastCrash = Number.NEGATIVE_INFINITY;
  window.webContents.on('render-process-gone', async (_, { reason, exitCode }) => {
    log.error({ reason, exitCode }, 'the page crashed');
    const isLoop = performance.now() - lastCrash < CRASH_LOOP_MS;
    lastCrash = performance.now();
    // Nobody is left to hear the answers, or to press Cancel.
    void dispatcher.cancelAll();
    if (isLoop && (await askToQuit(window, KEEPS_CRASHING))) return app.quit();
    // Navigating from inside this event crashes some releases of Electron.
    await new Promise(setImmediate);
    failures.add(CRASHED);
    if (!window.isDestroyed()) await window.loadURL(PAGE_URL);
  });
}
