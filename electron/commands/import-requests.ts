import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { TagwellError } from '../../shared/errors';
import { fileNameOf, type ImportRequest, placeName } from '../../shared/imports';
import { listed } from '../../shared/wording';
import type { Spool } from '../import';
import type { CommandContext } from './command';

type Options = Omit<ImportRequest, 'files' | 'records'> & { records?: string[] };

/** Standard input and pipes can be read only once, so they are saved first. Any other path stays as it is. */
async function saveIfPipe(path: string, spool: Spool, { signal }: CommandContext): Promise<string> {
  if (path === '-' || path === '/dev/stdin') {
    if (!process.stdin.isTTY) return spool.save('stdin', process.stdin, signal);
    throw new TagwellError('usage', 'Nothing is piped to standard input.', 'Pipe the data in, or name a file.');
  }
  const found = await stat(path).catch(() => undefined);
  return found?.isFIFO() ? spool.save(basename(path), createReadStream(path), signal) : path;
}

/** One request a table: for each name of a file, or for `--table`, and for each place of several. */
export async function requestsFor(
  paths: string[],
  options: Options,
  spool: Spool,
  context: CommandContext,
): Promise<ImportRequest[]> {
  const { expandFolders, tableNameFor } = await import('../import');
  const { records: places = [undefined], ...common } = options;
  const saved: string[] = [];
  for (const path of new Set(paths)) saved.push(await saveIfPipe(path, spool, context));
  // A script that loads a folder into one table must not start to take the spreadsheets that lie there too.
  const onLeftOut = (files: string[]): void =>
    context.notice(`Beside JSON files, ${listed(files.map(fileNameOf))} go into a table only if they are named.`);
  const files = await expandFolders(saved, options.table === undefined ? undefined : onLeftOut);

  return places.flatMap((records) => {
    const sheets = files.filter((file) => fileNameOf(file).endsWith(`/${records}`));
    const tables = new Map<string, string[]>();
    for (const file of sheets.length > 0 ? sheets : files) {
      const name = options.table ?? tableNameFor(fileNameOf(file));
      const needsSuffix = places.length > 1 && (sheets.length === 0 || options.table !== undefined);
      const table = needsSuffix ? `${name}_${tableNameFor(placeName(records ?? '.'))}` : name;
      if (!tables.get(table)?.push(file)) tables.set(table, [file]);
    }
    return [...tables].map(([table, files]) => ({
      ...common,
      table,
      files,
      records,
      folders: paths,
      namesFlags: true,
    }));
  });
}
