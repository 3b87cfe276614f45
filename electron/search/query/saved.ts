import { TagwellError } from '../../../shared/errors';
import { renameFieldInQuery } from '../../../shared/query/fields';
import { parseQuery } from '../../../shared/query/parse';
import type { SavedSearch } from '../../../shared/search';
import type { Table } from '../../../shared/tables';
import type { Transaction } from '../../postgres/database';
import { type Sql, sql, trusted } from '../../postgres/sql';
import { registerTable } from '../../tables/register';

export async function savedSearches(tx: Transaction, table: Table): Promise<SavedSearch[]> {
  if (!tx.hasBookkeeping) return [];
  const rows = await tx.rows<{ name: string; search: string }>(sql`
    select name, search from tagwell.saved_searches where table_id = ${table.id} order by lower(name), name`);
  return rows.map(({ name, search }) => ({ name, search: JSON.parse(search) }));
}

/** The zone is left out: a saved search reads its times in the zone of whoever runs it. */
export async function saveSearch(tx: Transaction, table: Table, { name, search }: SavedSearch): Promise<void> {
  const { query, inText } = search;
  parseQuery(query);
  if (name.includes('\0')) throw new TagwellError('invalid-value', 'A name cannot hold U+0000.', 'Take it out.');
  await tx.run(sql`
    insert into tagwell.saved_searches values (${await registerTable(tx, table)}, ${name}, ${JSON.stringify({ query, inText })})
    on conflict (table_id, name) do update set search = excluded.search`);
}

export async function forgetSearch(tx: Transaction, table: Table, name: string): Promise<void> {
  await tx.run(sql`delete from tagwell.saved_searches where table_id = ${table.id} and name = ${name}`);
}

/** Makes the saved searches follow a field to its new name. `table` is as it was before the rename. */
export async function renameFieldInSavedSearches(
  tx: Transaction,
  table: Table,
  from: string,
  to: string,
): Promise<void> {
  for (const { name, search } of await savedSearches(tx, table)) {
    const query = renameFieldInQuery(search.query, table.fields, from, to);
    if (query !== search.query) await saveSearch(tx, table, { name, search: { ...search, query } });
  }
}

/** The saved searches of the table `here`, as a query, and as a target of COPY in the database of its copy. */
export function savedSearchesTransfer(here: Sql, { table }: { table: { id: number } }): { rows: Sql; into: Sql } {
  return {
    rows: sql`select ${trusted(String(table.id))}, name, search from tagwell.saved_searches where table_id = ${here}`,
    into: sql`tagwell.saved_searches (table_id, name, search)`,
  };
}
