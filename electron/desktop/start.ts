import { join } from 'node:path';
import { app, safeStorage, shell } from 'electron';
import type { Failure } from '../../shared/errors';
import { openLog } from '../app/log';
import type { HomePaths } from '../app/paths';
import { VERSION } from '../app/version';
import { backupHandlers } from '../backup/handlers';
import { connectionHandlers } from '../connections/handlers';
import { openConnections } from '../connections/manager';
import { exportHandlers } from '../export/handlers';
import { importHandlers } from '../import/handlers';
import { correctionHandlers } from '../operations/handlers';
import { originalHandlers } from '../operations/originals/requests';
import { searchHandlers } from '../search/handlers';
import { tableHandlers } from '../tables/handlers';
import { keepIndexesInMemory } from '../tag-index/memory/cache';
import { createDispatcher } from './calls';
import { nativeDialogs } from './dialogs';
import { settingsDamaged, surviveFaults } from './faults';
import { desktopHandlers } from './handlers';
import { createInbox, type Inbox } from './inbox';
import { emitter, serveCalls } from './ipc';
import { openMemory } from './memory';
import { addTextContextMenu, setApplicationMenu } from './menu';
import { PAGE_URL, servePage } from './page';
import { quitTidily } from './quit';
import { recentFiles } from './recent-files';
import { keyringSecrets } from './secrets';
import { bringToFront, createWindow, rememberPlace } from './window';

/** Opens the window and connects it to the services. */
export function startDesktop(paths: HomePaths, opened: Inbox<string>): void {
  const log = openLog(paths.logs);
  log.info({ ...VERSION, electron: process.versions.electron }, 'started');
  const memory = openMemory(paths.settings, log);
  const failures = createInbox<Failure>();
  if (memory.damagedCopy) failures.add(settingsDamaged(memory.damagedCopy));

  servePage(join(app.getAppPath(), 'out', 'renderer'));
  const window = createWindow(memory);
  const emit = emitter(window);
  const dialogs = nativeDialogs(window, memory);
  const secrets = keyringSecrets(safeStorage, process.platform);
  const connections = openConnections({ env: process.env, log, secrets, emit });
  const recent = recentFiles(memory, showMenu);

  function showMenu(): void {
    setApplicationMenu({
      run: (command) => emit('desktop.menu', command),
      recentFiles: memory.read().recentFiles,
      openRecent: opened.add,
      clearRecent: recent.clear,
      showLogs: () => shell.openPath(paths.logs),
    });
  }

  keepIndexesInMemory({ log, workerPath: join(__dirname, 'tag-worker.js') });
  const handlers = {
    ...originalHandlers,
    ...backupHandlers(connections),
    ...connectionHandlers(connections),
    ...correctionHandlers,
    ...desktopHandlers({ home: paths.home, memory, dialogs, opened, failures, recent }),
    ...exportHandlers,
    ...importHandlers({ workerPath: join(__dirname, 'import-worker.js'), exampleFolder: paths.home }),
    ...searchHandlers,
    ...tableHandlers,
  };
  const dispatcher = createDispatcher(handlers, { database: connections.database, dialogs, log });
  serveCalls(window, dispatcher);
  surviveFaults(window, dispatcher, failures, log);
  quitTidily({ window, dispatcher, log, save: () => rememberPlace(window, memory), release: connections.close });
  failures.onAdd(() => emit('desktop.failed', null));
  opened.onAdd(() => {
    bringToFront(window);
    emit('desktop.opened', null);
  });
  showMenu();
  addTextContextMenu(window);
  void window.loadURL(PAGE_URL);
}
