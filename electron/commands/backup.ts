import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { backupRemarks } from '../../shared/backups';
import { TagwellError } from '../../shared/errors';
import { formatBytes, plural } from '../../shared/wording';
import type { DefineCommand } from './command';

export const backupCommand: DefineCommand = (program, run) => {
  program
    .command('backup')
    .description('save all tables, with their history and problems, to one file')
    .argument('<file>', 'the file to write; only an earlier backup is written over')
    .action((file: string) =>
      run(async ({ database, signal, print, notice, progress }) => {
        const { backUp } = await import('../backup/back-up');
        await assertNoOtherFile(file);
        const result = await (await database()).read(
          (tx) => backUp(tx, resolve(file), ({ doing }) => progress(doing)),
          signal,
        );
        for (const remark of backupRemarks(result)) notice(remark);
        print(
          result,
          `Saved ${plural(result.tables.length, 'table')} to ${result.file} (${formatBytes(result.bytes)}).`,
        );
      }),
    );
};

/** `tagwell backup heroes.json` is an easy slip, and must not cost the user that file. */
async function assertNoOtherFile(file: string): Promise<void> {
  const { isBackup } = await import('../backup/archive');
  if (!existsWithContent(file) || (await isBackup(file))) return;
  throw new TagwellError('exists', `${file} exists and is not a Tagwell backup.`, 'Choose another name for the file.');
}

function existsWithContent(file: string): boolean {
  try {
    const found = statSync(file);
    return !found.isFile() || found.size > 0;
  } catch {
    return false;
  }
}
