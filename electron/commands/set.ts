import type { DefineCommand } from './command';

export const setCommand: DefineCommand = (program, run) => {
  program
    .command('set')
    .description('set a field in the rows that a query finds')
    .argument('<table>')
    .argument('<field>')
    .argument('<json-value>', `such as 7, null, '"text"' or '["a", "b"]'`)
    .requiredOption('--where <query>', "the rows to change; '' is all of them")
    .action((label: string, name: string, json: string, { where }: { where: string }) =>
      run(async ({ database, signal, print }) => {
        const { cellFromJson } = await import('../../shared/types');
        const { applyFix } = await import('../operations/fixes');
        const { findField, findTable } = await import('../tables/find');
        const entry = await (await database()).write(async (tx) => {
          const table = await findTable(tx, label);
          const field = findField(table, name);
          const fix = { kind: 'set', value: cellFromJson(field, json) } as const;
          return applyFix(tx, { table, field: field.name, scope: { search: { query: where } }, fix });
        }, signal);
        print({ changed: entry?.rowCount ?? 0 }, entry ? `${entry.description}.` : 'No row needed to change.');
      }),
    );
};
