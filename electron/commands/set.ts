import type { DefineCommand } from './command';
import { operate } from './operate';

export const setCommand: DefineCommand = (program, run) => {
  program
    .command('set')
    .description('set a field in the rows that a query finds')
    .argument('<table>')
    .argument('<field>')
    .argument('<json-value>', `such as 7, null, '"text"' or '["a", "b"]'`)
    .requiredOption('--where <query>', "the rows to change; '' is all of them")
    .action((label: string, field: string, json: string, flags: { where: string }) =>
      run(async (context) => {
        const { cellFromJson } = await import('../../shared/types');
        const { findField } = await import('../tables/find');
        await operate(context, label, flags, (table) => ({
          kind: 'set',
          field,
          value: cellFromJson(findField(table, field), json),
        }));
      }),
    );
};
