import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { app, type OpenDialogOptions, shell } from 'electron';
import type { desktopCalls } from '../../shared/calls/desktop';
import type { Failure } from '../../shared/errors';
import { VERSION } from '../app/version';
import type { Handlers } from '../connections/call';
import { DATA_ENDINGS } from '../import/formats';
import type { NativeDialogs } from './dialogs';
import type { Inbox } from './inbox';
import type { Memory } from './memory';
import type { RecentFiles } from './recent-files';

interface Desktop {
  home: string;
  memory: Memory;
  dialogs: NativeDialogs;
  opened: Inbox<string>;
  failures: Inbox<Failure>;
  recent: RecentFiles;
}

const CHOICES: Record<'files' | 'folder', OpenDialogOptions> = {
  files: {
    title: 'Import files',
    properties: ['openFile', 'multiSelections'],
    filters: [
      { name: 'JSON, CSV, Excel and zip', extensions: [...DATA_ENDINGS, 'zip', 'gz', 'js', 'log', 'txt'] },
      { name: 'All files', extensions: ['*'] },
    ],
  },
  folder: { title: 'Import a folder', properties: ['openDirectory'] },
};

export function desktopHandlers(desktop: Desktop): Handlers<typeof desktopCalls> {
  const { home, memory, dialogs, opened, failures, recent } = desktop;
  return {
    'desktop.preferences': async () => memory.read().preferences,
    'desktop.setPreferences': async (preferences) => memory.update({ preferences }),
    'desktop.choosePaths': ({ kind }) => dialogs.choosePaths(CHOICES[kind]),
    'desktop.takeOpened': async () => opened.take(),
    'desktop.takeFailures': async () => failures.take(),
    'desktop.noteRecent': async ({ paths }) => recent.add(paths),
    'desktop.showFile': async ({ path }) => shell.showItemInFolder(path),
    'desktop.about': async () => ({ ...VERSION, electron: process.versions.electron, home }),
    'desktop.licences': () => readFile(licencesFile(), 'utf8'),
  };
}

/** A package holds the file beside its archive, where people can read it, and not in it. */
function licencesFile(): string {
  const folder = app.getAppPath();
  return join(folder.endsWith('.asar') ? dirname(folder) : join(folder, 'out'), 'THIRD-PARTY-LICENCES.md');
}
