import { basename, join } from 'node:path';
import { Option } from 'commander';
import { IMPORT_MODES, type ImportPreview, type ImportRequest, type ImportResult } from '../../shared/imports';
import { NO_CHANGES, type Rehearsal } from '../../shared/updates';
import { formatCount, plural } from '../../shared/wording';
import type { CommandContext, DefineCommand } from './command';
import {
  type Choice,
  choicesByField,
  collectConversion,
  collectRename,
  collectSkip,
  collectType,
} from './import-options';
import { describeCounts, describeSample, withShortSample } from './import-report';
import { textTable } from './text-table';

interface Options extends Omit<ImportRequest, 'files' | 'fields'> {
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

async function importFiles(paths: string[], options: Options, context: CommandContext): Promise<void> {
  const { expandFolders, tableNameFor, readerBeside, planRequest, previewOf, checked, rehearseImport, runImport } =
    await import('../import');
  const { type, convert, rename, skip, dryRun, ...common } = options;
  const tables = new Map<string, string[]>();
  for (const file of await expandFolders(paths)) {
    const table = options.table ?? tableNameFor(basename(file));
    tables.set(table, [...(tables.get(table) ?? []), file]);
  }
  const fields = choicesByField(type, convert, rename, skip);
  const requests = [...tables].map(([table, files]): ImportRequest => ({ ...common, table, files, fields }));
  const tools = {
    db: await context.database(),
    reader: readerBeside(join(__dirname, 'import-worker.js')),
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
        ...(!plan.destination.table && { added: plan.scan.shape.records }),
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
    .description('load JSON files, or folders of them, into typed tables')
    .argument('<file...>')
    .option('--table <name>', 'put all files into this table, instead of each into one of its own name')
    .option('--records <path>', 'where the records are: result.items, users.* or . for the whole file')
    .addOption(
      new Option('--mode <mode>', 'what to do with a table that exists').choices(IMPORT_MODES).default('create'),
    )
    .option('--key <field>', 'the field by which records are matched to rows; several with commas')
    .option('--remove-missing', 'in an update, delete the rows that the file no longer has')
    .option('--type <field=type>', "choose a field's type", collectType)
    .option(
      '--convert <field=how>',
      'split:DELIMITER, pluck:KEY, number:MARK, epoch:UNIT, date:ORDER or none',
      collectConversion,
    )
    .option('--rename <field=column>', "choose a field's column", collectRename)
    .option('--skip <field>', 'leave a field out', collectSkip)
    .option('--encoding <name>', 'read the files in this encoding')
    .option('--strict', 'fail on any problem, and write nothing')
    .option('--salvage', 'keep the complete records of a file that breaks off')
    .option('--dry-run', 'show the columns, the types and what would change, and write nothing')
    .action((paths: string[], options: Options) => run((context) => importFiles(paths, options, context)));
};
