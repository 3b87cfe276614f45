import type { backupCalls } from '../../shared/calls/backup';
import { EMBEDDED_ID } from '../../shared/calls/connections';
import type { Handlers } from '../connections/call';
import type { Connections } from '../connections/manager';
import { backUp } from './back-up';
import { copyTable } from './copy-table';
import { planRestore, restore } from './restore';

const filters = [{ name: 'Tagwell backup', extensions: ['tagwell'] }];

/** These are about the embedded database, whichever is the current one. */
export function backupHandlers({ withDatabase, paths }: Connections): Handlers<typeof backupCalls> {
  return {
    async 'backup.save'(_, { dialogs, signal, progress }) {
      const defaultName = `tagwell-${new Date().toISOString().slice(0, 10)}.tagwell`;
      const file = await dialogs.chooseFileToSave({
        title: 'Back up the tables on this computer',
        defaultName,
        filters,
      });
      if (file === null) return null;
      progress({ doing: 'Starting', fraction: null });
      return withDatabase(EMBEDDED_ID, (database) => database.read((tx) => backUp(tx, file, progress), signal));
    },
    async 'backup.choose'(_, { dialogs, signal }) {
      const anyFile = { name: 'All files', extensions: ['*'] };
      const file = await dialogs.chooseFileToOpen({ title: 'Restore a backup', filters: [...filters, anyFile] });
      return file === null ? null : withDatabase(EMBEDDED_ID, (database) => planRestore(database, file, signal));
    },
    'backup.restore': ({ file, replace }, { signal, progress }) =>
      withDatabase(EMBEDDED_ID, (database) =>
        restore(database, file, { replace, backupFolder: paths.backups, signal, onProgress: progress }),
      ),
    'backup.copyTable': ({ table, connection, name }, { signal, progress }) =>
      withDatabase(EMBEDDED_ID, (from) =>
        withDatabase(connection, (to) => copyTable({ from, to, table, name, signal, onProgress: progress })),
      ),
  };
}
