import { extname } from 'node:path';
import type { Writable } from 'node:stream';
import { Option } from 'commander';
import { TagwellError } from '../../shared/errors';
import { EXPORT_FORMATS, type ExportCounts, type ExportFormat, problemsNotice } from '../../shared/export';
import { plural } from '../../shared/wording';
import type { CommandContext, DefineCommand } from './command';
import { warnAboutQuery } from './query-warnings';

const BY_EXTENSION: Record<string, ExportFormat> = {
  '.csv': 'csv',
  '.jsonl': 'ndjson',
  '.ndjson': 'ndjson',
  '.xlsx': 'xlsx',
};

interface ExportFlags {
  format?: ExportFormat;
  out?: string;
  fields?: string;
  joinTags?: string;
}

async function exportTable(context: CommandContext, label: string, query: string, flags: ExportFlags): Promise<void> {
  const { database, signal, stdout, json, print, notice, progress } = context;
  const { out, joinTags } = flags;
  const format = flags.format ?? BY_EXTENSION[extname(out ?? '').toLowerCase()] ?? 'json';
  if (format === 'xlsx' && out === undefined && 'isTTY' in stdout && stdout.isTTY) {
    throw new TagwellError('usage', 'A terminal cannot show a workbook.', 'Name a file with --out.');
  }
  const { exportRows } = await import('../export/export');
  const { writeWholeFile } = await import('../app/whole-file');
  const { resolveSearch } = await import('../search/query/filter');
  const { findTable, lookUpField } = await import('../tables/find');
  const db = await database();
  const write = (output: Writable, report?: (rows: number) => void): Promise<ExportCounts> =>
    db.read(async (tx) => {
      const table = await findTable(tx, label);
      const fields = flags.fields?.split(',').map((name) => (lookUpField(table, name) ? name : name.trim()));
      const filter = await resolveSearch(tx, table, { query });
      await warnAboutQuery(tx, table, query, context);
      return exportRows(filter, output, { format, fields, joinTags, progress: report, end: output !== stdout });
    }, signal);

  const { rows, problems } = await (out === undefined
    ? write(stdout)
    : writeWholeFile(out, (output) => write(output, (done) => progress(plural(done, 'row')))));
  if (out !== undefined && json) print({ file: out, format, rows, problems }, '');
  else if (out !== undefined) notice(`Wrote ${plural(rows, 'row')} to ${out}.`);
  if (problems > 0) notice(`${problemsNotice(problems, format)} The command problems lists them.`);
}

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
    .option('--fields <a,b>', 'write only these fields, in this order')
    .option('--join-tags <separator>', 'write each list of tags as one text, with this between the tags')
    .action((label: string, query: string, flags: ExportFlags) =>
      run((context) => exportTable(context, label, query, flags)),
    );
};
