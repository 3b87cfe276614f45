import { TagwellError } from '../../shared/errors';
import type { DefineCommand } from './command';

/** Undo and redo are one command in two directions. */
export function replayCommand(direction: 'undo' | 'redo', description: string): DefineCommand {
  function withFlagHint(error: unknown): never {
    if (!(error instanceof TagwellError) || !error.detail.conflicts) throw error;
    const remedy = `Nothing was overwritten. To ${direction} anyway, add --overwrite.`;
    throw new TagwellError(error.kind, error.message, remedy, { ...error.detail, cause: error });
  }

  return (program, run) => {
    program
      .command(direction)
      .description(description)
      .argument('<table>')
      .option('--overwrite', 'go ahead over cells that have changed since')
      .action((label: string, options: { overwrite?: boolean }) =>
        run(async ({ database, signal, print }) => {
          const { findTableWithHistory } = await import('../history/deleted-tables');
          const { replayHistory } = await import('../history/replay');
          const { entries } = await (await database())
            .write(async (tx) => replayHistory(tx, await findTableWithHistory(tx, label), direction, options), signal)
            .catch(withFlagHint);
          for (const entry of entries) print(entry, `${entry.undone ? 'Undone' : 'Redone'}: ${entry.description}.`);
        }),
      );
  };
}
