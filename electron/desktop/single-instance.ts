import { resolve } from 'node:path';
import { app } from 'electron';
import { createInbox, type Inbox } from './inbox';

/**
 * Collects the paths that the app is asked to open. Returns null if Tagwell is already running on this home: that one
 * has then been given them. To be called before the app is ready, because macOS reports an opened file that early.
 */
export function claimSingleInstance(): Inbox<string> | null {
  // Run as `electron FOLDER`, the first argument is the app itself.
  const paths = process.argv
    .slice(1)
    .filter((argument) => !argument.startsWith('-'))
    .slice(process.defaultApp ? 1 : 0)
    .map((path) => resolve(path));
  if (!app.requestSingleInstanceLock({ paths })) return null;

  const opened = createInbox(...paths);
  app.on('second-instance', (_event, _argv, _folder, data) => opened.add(...(data as { paths: string[] }).paths));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    opened.add(path);
  });
  return opened;
}
