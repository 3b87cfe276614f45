import { formatCount } from '../../shared/wording';
import { listTables } from '../tables/list';
import type { DefineCommand } from './command';
import { textTable } from './text-table';

export const tablesCommand: DefineCommand = (program, run) => {
  program
    .command('tables')
    .description('list the tables and views, with their row counts')
    .action(() =>
      run(async ({ database, signal, print }) => {
        const tables = await (await database()).read(listTables, signal);
        const rows = tables.map(({ label, kind, rowCount, rowCountIsEstimate }) => [
          label,
          kind,
          rowCount === null ? 'unknown' : `${rowCountIsEstimate ? 'about ' : ''}${formatCount(rowCount)}`,
        ]);
        print(tables, tables.length > 0 ? textTable(['name', 'kind', 'rows'], rows) : 'There are no tables yet.');
      }),
    );
};
