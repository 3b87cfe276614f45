import { InvalidArgumentError } from 'commander';
import { TagwellError } from '../../shared/errors';
import { formatCount, plural } from '../../shared/wording';
import type { CommandContext, DefineCommand } from './command';
import { textTable } from './text-table';

function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Give a whole number, such as 10.');
  return Number(text);
}

async function list({ database, signal, print }: CommandContext, label: string): Promise<void> {
  const { findTableWithHistory } = await import('../history/deleted-tables');
  const { readHistory } = await import('../history/entries');
  const { entries } = await (await database()).read(
    async (tx) => readHistory(tx, await findTableWithHistory(tx, label), null),
    signal,
  );
  const rows = entries.map(({ at, user, rowCount, undone, description }) => [
    at,
    user,
    formatCount(rowCount),
    undone ? `(undone) ${description}` : description,
  ]);
  print(entries, rows.length > 0 ? textTable(['time', 'user', 'rows', 'change'], rows) : 'The history is empty.');
}

async function clear({ database, log, signal, print }: CommandContext, label: string, keep: number): Promise<void> {
  const { clearAndReclaim, clearHistory } = await import('../history/clear');
  const { findTableWithHistory } = await import('../history/deleted-tables');
  const cleared = await clearAndReclaim({ db: await database(), log, signal }, async (tx) =>
    clearHistory(tx, await findTableWithHistory(tx, label), keep),
  );
  print({ cleared }, `Cleared ${plural(cleared, 'entry', 'entries')}.`);
}

export const historyCommand: DefineCommand = (program, run) => {
  program
    .command('history')
    .description("list a table's changes, the newest first")
    .argument('<table>')
    .option('--clear', 'forget the changes, which can then no longer be undone')
    .option('--keep <n>', 'with --clear, keep the newest n', wholeNumber)
    .action((label: string, options: { clear?: boolean; keep?: number }) =>
      run(async (context) => {
        if (options.clear) return clear(context, label, options.keep ?? 0);
        if (options.keep === undefined) return list(context, label);
        throw new TagwellError('usage', '--keep says what --clear leaves.', 'Add --clear, or leave --keep out.');
      }),
    );
};
