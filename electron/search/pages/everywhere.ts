import { TagwellError } from '../../../shared/errors';
import { parseQuery } from '../../../shared/query/parse';
import type { Search } from '../../../shared/rows';
import type { TableMatches } from '../../../shared/search';
import type { Database } from '../../postgres/database';
import { describeTable } from '../../tables/describe';
import { listTables } from '../../tables/list';
import { resolveSearch } from '../query/filter';
import { countRows } from './count';

/** Counts the matches in every table. One that lacks a field of the query, or cannot be read, does not stop the rest. */
export async function searchEverywhere(
  database: Database,
  search: Search,
  { signal, progress }: { signal: AbortSignal; progress(counted: TableMatches[]): void },
): Promise<TableMatches[]> {
  parseQuery(search.query);
  const counted: TableMatches[] = [];
  for (const { schema, name, label } of await database.read(listTables, signal)) {
    const table = { schema, name };
    try {
      const count = await database.read(
        async (tx) => countRows(await resolveSearch(tx, await describeTable(tx, table), search)),
        signal,
      );
      counted.push({ table, label, count, obstacle: null });
    } catch (error) {
      if (!(error instanceof TagwellError) || ['cancelled', 'connection'].includes(error.kind)) throw error;
      counted.push({ table, label, count: null, obstacle: error.message });
    }
    progress([...counted]);
  }
  return counted;
}
