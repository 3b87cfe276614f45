import { extname } from 'node:path';
import type { Writable } from 'node:stream';
import { Option } from 'commander';
import { EXPORT_FORMATS, type ExportFormat } from '../../shared/export';
import { plural } from '../../shared/wording';
import type { DefineCommand } from './command';

const BY_EXTENSION: Record<string, ExportFormat> = { '.csv': 'csv', '.jsonl': 'ndjson', '.ndjson': 'ndjson' };

export const exportCommand: DefineCommand = (program, run) => {
  program
    .command('export')
    .description('write the records of a table, or those that a query finds')
    .argument('<table>')
    .argument('[query]', 'which rows; one that starts with - follows --', '')
    .addOption(
      new Option('--format <format>', 'by default the extension of --out decides, or else json').choices(
        EXPORT_FORMATS,
      ),
    )
    .option('--out <file>', 'write to this file, in place of standard output')
    .action((label: string, query: string, { format: chosen, out }: { format?: ExportFormat; out?: string }) =>
      run(async ({ database, signal, stdout, json, print, notice, progress }) => {
        const format = chosen ?? BY_EXTENSION[extname(out ?? '').toLowerCase()] ?? 'json';
        const { exportRows } = await import('../export/export');
        const { writeWholeFile } = await import('../app/whole-file');
        const { resolveSearch } = await import('../search/query/filter');
        const { findTable } = await import('../tables/find');
        const db = await database();
        const write = (output: Writable, report?: (rows: number) => void): Promise<number> =>
          db.read(async (tx) => {
            const filter = await resolveSearch(tx, await findTable(tx, label), { query });
            return exportRows(filter, output, { format, progress: report, end: output !== stdout });
          }, signal);
        if (out === undefined) return void (await write(stdout));
        const rows = await writeWholeFile(out, (output) => write(output, (done) => progress(plural(done, 'row'))));
        if (json) print({ file: out, format, rows }, '');
        else notice(`Wrote ${plural(rows, 'row')} to ${out}.`);
      }),
    );
};
