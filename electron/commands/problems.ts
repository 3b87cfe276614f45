import type { Problem } from '../../shared/corrections';
import type { Table } from '../../shared/tables';
import { parseJson } from '../../shared/types/json-text';
import type { DefineCommand } from './command';
import { textTable } from './text-table';

/** Written by hand, so that no key and no original passes through a JavaScript number. */
function problemJson({ row, field, original, file, line, reason }: Problem, table: Table): string {
  const value = parseJson(original) === undefined ? JSON.stringify(original) : original;
  const rest = JSON.stringify({ file, line, reason }).slice(1);
  return `{"row":${rowKeyJson(table, row)},"field":${JSON.stringify(field)},"value":${value},${rest}`;
}

/** A row's key in JSON: a number if it is a whole number, and else a string. */
export function rowKeyJson({ own, key, fields }: Table, row: string | null): string {
  const isNumber = own || (key.length === 1 && fields.some((field) => field.isKey && field.type === 'bigint'));
  return isNumber ? String(row) : JSON.stringify(row);
}

export const problemsCommand: DefineCommand = (program, run) => {
  program
    .command('problems')
    .description('list the values and lines that did not fit, in file order')
    .argument('<table>')
    .action((label: string) =>
      run(async ({ database, signal, json, stdout, print }) => {
        const { listProblems } = await import('../problems/open');
        const { findTable } = await import('../tables/find');
        const { table, problems } = await (await database()).read(async (tx) => {
          const table = await findTable(tx, label);
          return { table, problems: await listProblems(tx, table) };
        }, signal);
        if (json) {
          const items = problems.map((problem) => `\n  ${problemJson(problem, table)}`);
          stdout.write(items.length > 0 ? `[${items.join(',')}\n]\n` : '[]\n');
          return;
        }
        const rows = problems.map(({ row, field, original, file, line, reason }) =>
          [row, field, original, file, line, reason].map((cell) => String(cell ?? '')),
        );
        const header = ['row', 'field', 'value', 'file', 'line', 'reason'];
        print(problems, rows.length > 0 ? textTable(header, rows) : `${table.label} has no open problems.`);
      }),
    );
};
