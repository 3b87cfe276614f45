import { InvalidArgumentError, Option } from 'commander';
import { TagwellError } from '../../shared/errors';
import { problemsNotice } from '../../shared/export';
import type { Search } from '../../shared/rows';
import type { Cell } from '../../shared/tables';
import { formatCount, plural } from '../../shared/wording';
import type { Filter } from '../search/query/filter';
import type { CommandContext, DefineCommand } from './command';
import { warnAboutQuery } from './query-warnings';
import { textTable } from './text-table';

const ROWS_SHOWN = 100;

interface SearchOptions {
  text?: string;
  textFile?: string;
  substring?: boolean;
  count?: boolean;
  limit?: number;
}

export function parseLimit(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number, such as 20.');
  return Number(text);
}

async function searchOf(query: string, { text, textFile, substring = false }: SearchOptions): Promise<Search> {
  const given = textFile === undefined ? text : await (await import('../search/text/text-file')).readTextFile(textFile);
  if (given !== undefined) return { query, inText: { text: given, substring, ignoredTags: [] } };
  if (substring) throw new TagwellError('usage', '--substring is about a text.', 'Add --text or --text-file.');
  return { query };
}

/** Unknown, empty text and an empty list each look different. */
function shown(cell: Cell): string {
  if (cell === null) return 'null';
  return Array.isArray(cell) || cell === '' || cell === 'null' ? JSON.stringify(cell) : cell;
}

async function printRows(filter: Filter, search: Search, limit: number, context: CommandContext): Promise<void> {
  const { countRows } = await import('../search/pages/count');
  const { readPage } = await import('../search/pages/page');
  const total = await countRows(filter);
  if (total === 0) {
    const { suggestQueries } = await import('../search/pages/suggestions');
    context.notice('No rows match.');
    for (const { query, count } of await suggestQueries(filter, search)) {
      context.notice(`Try ${query} (${plural(count, 'row')}).`);
    }
    return;
  }
  const rows = await readPage(filter, { sort: null, offset: 0, limit });
  const header = [...filter.table.fields.map(({ name }) => name), ...(search.inText ? ['(matched)'] : [])];
  const lines = rows.map((row) => [...row.cells.map(shown), ...(search.inText ? [row.matchedTags.join(', ')] : [])]);
  context.print(rows, textTable(header, lines));
  if (total > rows.length) {
    context.notice(`${formatCount(rows.length)} of ${plural(total, 'row')}. --limit shows more.`);
  }
}

export const searchCommand: DefineCommand = (program, run) => {
  program
    .command('search')
    .description('find rows by a query, or by the tags that appear in a text')
    .argument('<table>')
    .argument('[query]', 'such as: strategist -retired awards>10; one that starts with - follows --', '')
    .addOption(new Option('--text <text>', 'find the rows whose tags appear in this text').conflicts('textFile'))
    .option('--text-file <file>', 'the same, with the text in a file')
    .option('--substring', 'let a tag match inside a word of the text')
    .option('--count', 'print only the number of rows')
    .option('--limit <n>', `print at most this many rows (default: ${ROWS_SHOWN}, or all with --json)`, parseLimit)
    .action((label: string, query: string, options: SearchOptions) =>
      run(async (context) => {
        const { countRows } = await import('../search/pages/count');
        const { exportRows } = await import('../export/export');
        const { resolveSearch } = await import('../search/query/filter');
        const { findTable } = await import('../tables/find');
        const search = await searchOf(query, options);
        await (await context.database()).read(async (tx) => {
          const filter = await resolveSearch(tx, await findTable(tx, label), search);
          await warnAboutQuery(tx, filter.table, query, context);
          if (options.count) {
            const count = await countRows(filter);
            context.print(count, String(count));
          } else if (context.json) {
            const { problems } = await exportRows(filter, context.stdout, { format: 'json', limit: options.limit });
            if (problems > 0) context.notice(problemsNotice(problems, 'json'));
          } else await printRows(filter, search, options.limit ?? ROWS_SHOWN, context);
        }, context.signal);
      }),
    );
};
