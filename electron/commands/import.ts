import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Option } from 'commander';
import { IMPORT_MODES, type ImportPreview, type ImportRequest, type ImportResult } from '../../shared/imports';
import { NO_CHANGES, type Rehearsal } from '../../shared/updates';
import { formatCount, plural } from '../../shared/wording';
import { LARGE_BYTES, type Threads, threadsOf } from '../import/threads';
import type { CommandContext, DefineCommand } from './command';
import {
  type Choice,
  choicesByField,
  collect,
  collectConversion,
  collectRename,
  collectSkip,
  collectType,
  parseHeader,
  parseSeparator,
} from './import-options';
import { describeCounts, describeSample, withShortSample } from './import-report';
import { requestsFor } from './import-requests';
import { textTable } from './text-table';

interface Options extends Omit<ImportRequest, 'files' | 'fields' | 'records'> {
  records?: string[];
  type?: Choice[];
  convert?: Choice[];
  rename?: Choice[];
  skip?: Choice[];
  dryRun?: boolean;
}

function describePreview({ table, mode, records, fields, brokenLines }: ImportPreview): string {
  const rows = fields
    .filter((field) => !field.skip)
    .map(({ key, column, type, counts }) => [
      key,
      column,
      type,
      ...[counts.nulls, counts.missing, counts.misfits].map(formatCount),
    ]);
  const broken = brokenLines > 0 ? `, and ${plural(brokenLines, 'broken line')}` : '';
  const heading = `${table}: would ${mode} with ${plural(records, 'record')}${broken}. Nothing was written.`;
  return `${heading}\n${textTable(['key', 'column', 'type', 'null', 'missing', 'misfit'], rows)}`;
}

function describeResult(result: ImportResult): string {
  return `${result.label}: ${describeCounts(result.mode, result)}`;
}

type DryRun = ImportPreview & Partial<Rehearsal>;

function describeDryRun(dryRun: DryRun): string {
  if (!dryRun.sample) return describePreview(dryRun);
  const rehearsal = dryRun as Rehearsal;
  return [describePreview(dryRun), describeCounts(dryRun.mode, rehearsal), describeSample(rehearsal)]
    .filter(Boolean)
    .join('\n\n');
}

/** A path that cannot be read is explained later, when it is opened. */
function isLargeFile(path: string): Promise<boolean> {
  return stat(path).then(
    ({ size }) => size >= LARGE_BYTES,
    () => false,
  );
}

async function importFiles(paths: string[], options: Options, context: CommandContext): Promise<void> {
  const threads = threadsOf(join(__dirname, 'import-worker.js'));
  if (await isLargeFile(paths[0] ?? '')) threads.startAhead();
  const { Spool } = await import('../import');
  const spool = new Spool();
  try {
    const { type, convert, rename, skip, dryRun, ...common } = options;
    const fields = choicesByField(type, convert, rename, skip);
    await importRequests(await requestsFor(paths, { ...common, fields }, spool, context), dryRun, threads, context);
  } finally {
    spool.clear();
  }
}

async function importRequests(
  requests: ImportRequest[],
  dryRun: boolean | undefined,
  threads: Threads,
  context: CommandContext,
): Promise<void> {
  const { readerBeside, planRequest, previewOf, checked, rehearseImport, runImport } = await import('../import');
  const tools = {
    db: await context.database(),
    reader: readerBeside(threads),
    signal: context.signal,
  };

  if (dryRun) {
    const previews: DryRun[] = [];
    for (const request of requests) {
      const plan = checked(await planRequest(tools, request));
      const rehearsal = plan.destination.table ? withShortSample(await rehearseImport(tools, plan)) : NO_CHANGES;
      previews.push({
        ...previewOf(plan),
        ...rehearsal,
        ...(!plan.destination.table && { added: plan.scan.census.records }),
      });
    }
    for (const notice of previews.flatMap(({ warnings, notices }) => [...warnings, ...notices])) context.notice(notice);
    context.print(previews, previews.map(describeDryRun).join('\n\n'));
    return;
  }
  const results = await runImport(tools, requests, ({ stage, fraction, records }) =>
    context.progress(`${Math.floor(fraction * 100)}% ${stage}, ${plural(records, 'record')}`),
  );
  for (const notice of results.flatMap(({ notices }) => notices)) context.notice(notice);
  context.print(results, results.map(describeResult).join('\n'));
}

export const importCommand: DefineCommand = (program, run) => {
  program
    .command('import')
    .description('load JSON, CSV or Excel files, or folders or zips of them, into typed tables')
    .argument('<file...>', 'a file, a folder, a zip, a pipe, or - for standard input')
    .option('--table <name>', 'put all files into this table, instead of each into one of its own name')
    .option(
      '--records <path>',
      'where the records are: result.items, *.vans, a sheet or . for the whole file; again for a further table',
      collect,
    )
    .option('--carry <key>', 'copy this key of an enclosing object into each record', collect)
    .option('--source-field <name>', "store each record's file in this field")
    .addOption(
      new Option('--mode <mode>', 'what to do with a table that exists').choices(IMPORT_MODES).default('create'),
    )
    .option('--key <field>', 'the field by which records are matched to rows; several with commas')
    .option('--remove-missing', 'in an update, delete the rows that the file no longer has')
    .option('--type <field=type>', "choose a field's type", collectType)
    .option(
      '--convert <field=how>',
      'split:DELIMITER, pluck:PATH, number:MARK, epoch:UNIT, date:ORDER, json, mojibake or none',
      collectConversion,
    )
    .option('--suggested', 'take the conversions that are unambiguous and lose nothing')
    .option('--rename <field=column>', "choose a field's column", collectRename)
    .option('--skip <field>', 'leave a field out', collectSkip)
    .option('--encoding <name>', 'read the files in this encoding')
    .option('--separator <character>', 'what stands between the cells of CSV, or the word tab', parseSeparator)
    .option('--header <row>', 'the row of a sheet that names its columns, or 0 for none', parseHeader)
    .option('--strict', 'fail on any problem, and write nothing')
    .option('--salvage', 'keep the complete records of a file that breaks off')
    .option('--dry-run', 'show the columns, the types and what would change, and write nothing')
    .action((paths: string[], options: Options) => run((context) => importFiles(paths, options, context)));
};
