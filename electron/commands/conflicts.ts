import { Option } from 'commander';
import type { Conflict, FileValue } from '../../shared/originals';
import { plural } from '../../shared/wording';
import type { CommandContext, DefineCommand } from './command';
import { rowKeyJson } from './problems';
import { warnAboutQuery } from './query-warnings';
import { textTable } from './text-table';

interface Options {
  keepMine?: boolean;
  takeFile?: boolean;
  where: string;
}

async function list(label: string, { where }: Options, context: CommandContext): Promise<void> {
  const { cellToJson } = await import('../../shared/types');
  const { parseJson } = await import('../../shared/types/json-text');
  const { listConflicts } = await import('../corrections/read');
  const { filterSql } = await import('../search/query/filter');
  const { findTable } = await import('../tables/find');
  const { table, conflicts } = await (await context.database()).read(async (tx) => {
    const table = await findTable(tx, label);
    await warnAboutQuery(tx, table, where, context);
    const condition = await filterSql(tx, table, { query: where });
    return { table, conflicts: await listConflicts(tx, table, { condition }) };
  }, context.signal);
  // Written by hand, so that no value passes through a JavaScript number.
  const json = ({ type, cell, misfit }: FileValue): string => {
    if (misfit === null) return cellToJson(type, cell);
    return parseJson(misfit) === undefined ? JSON.stringify(misfit) : misfit;
  };
  if (context.json) {
    const item = ({ row, field, original, mine, file }: Conflict): string =>
      `\n  {"row": ${rowKeyJson(table, row)}, "field": ${JSON.stringify(field)}, ` +
      `"original": ${json(original)}, "mine": ${json(mine)}, "file": ${json(file)}}`;
    context.stdout.write(conflicts.length > 0 ? `[${conflicts.map(item).join(',')}\n]\n` : '[]\n');
    return;
  }
  const rows = conflicts.map(({ row, field, original, mine, file }) => [
    row,
    field,
    ...[original, mine, file].map(json),
  ]);
  const header = ['row', 'field', 'original', 'mine', 'file'];
  context.print(conflicts, rows.length > 0 ? textTable(header, rows) : `${table.label} has no conflicts.`);
}

async function settleAll(label: string, { keepMine, where }: Options, context: CommandContext): Promise<void> {
  const { settle } = await import('../operations/originals/requests');
  const { findTable } = await import('../tables/find');
  const entry = await (await context.database()).write(async (tx) => {
    const table = await findTable(tx, label);
    await warnAboutQuery(tx, table, where, context);
    return settle(tx, { table, side: keepMine ? 'mine' : 'file', search: { query: where } });
  }, context.signal);
  const settled = entry?.rowCount ?? 0;
  context.print({ settled }, entry ? `${entry.description}.` : `Settled ${plural(0, 'conflict')}.`);
}

export const conflictsCommand: DefineCommand = (program, run) => {
  program
    .command('conflicts')
    .description('list or settle the cells that both you and a later file changed')
    .argument('<table>')
    .addOption(new Option('--keep-mine', 'keep the corrections').conflicts('takeFile'))
    .option('--take-file', "take the file's values")
    .option('--where <query>', 'only in the rows that this query finds', '')
    .action((label: string, options: Options) =>
      run((context) => (options.keepMine || options.takeFile ? settleAll : list)(label, options, context)),
    );
};
