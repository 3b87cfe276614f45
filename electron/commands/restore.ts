import { restoreRemarks } from '../../shared/backups';
import { plural } from '../../shared/wording';
import { homePaths } from '../app/paths';
import type { DefineCommand } from './command';

export const restoreCommand: DefineCommand = (program, run) => {
  program
    .command('restore')
    .description('bring back the tables, history and problems of a backup')
    .argument('<file>', 'a file that "tagwell backup" wrote')
    .option('--replace', 'replace the tables that are there, after saving them to a backup of their own')
    .action((file: string, { replace = false }: { replace?: boolean }) =>
      run(async ({ database, env, signal, print, notice, progress }) => {
        const { restore } = await import('../backup/restore');
        const result = await restore(await database(), file, {
          replace,
          backupFolder: homePaths(env).backups,
          signal,
          onProgress: ({ doing }) => progress(doing),
        });
        for (const remark of restoreRemarks(result)) notice(remark);
        print(result, `Restored ${plural(result.tables.length, 'table')}.`);
      }),
    );
};
