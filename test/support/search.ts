import { exportHandlers } from '../../electron/export/handlers';
import { identifier, join, sql, trusted } from '../../electron/postgres/sql';
import { searchHandlers } from '../../electron/search/handlers';
import { beginTable, finishTable } from '../../electron/tables/create';
import { indexTags } from '../../electron/tag-index/tag-index';
import { calls } from '../../shared/contract';
import { silentLog } from './database';

/** Makes an own table from `{ name: type }` or field definitions, and rows of cells. */
export function makeTable(db, name, types, rows) {
  const fields = Array.isArray(types) ? types : Object.entries(types).map(([name, type]) => ({ name, type }));
  const ref = { schema: 'public', name };
  return db.write(async (tx) => {
    const id = await beginTable(tx, ref, fields);
    const values = rows.map((cells, index) => {
      const typed = fields.map(({ type }, position) => sql`${cells[position] ?? null}::${trusted(type)}`);
      return sql`(${join([sql`${index + 1}::bigint`, ...typed])})`;
    });
    if (rows.length > 0) await tx.run(sql`insert into ${identifier(name)} values ${join(values)}`);
    const table = await finishTable(tx, ref, id);
    await indexTags(tx, table);
    return table;
  });
}

/** Calls the search and export handlers on one table, as the window does. */
export function searcher(db, name, context = {}) {
  const table = { schema: 'public', name };
  const asSearch = (search) => (typeof search === 'string' ? { query: search } : search);
  const call = async (callName, input = {}) =>
    ({ ...searchHandlers, ...exportHandlers })[callName](calls[callName].input.parse({ table, ...input }), {
      database: async () => db,
      log: silentLog,
      signal: new AbortController().signal,
      progress: () => {},
      ...context,
    });
  const page = (search, request = {}) =>
    call('search.page', { search: asSearch(search), sort: null, offset: 0, limit: 1000, ...request });
  return {
    call,
    page,
    count: (search) => call('search.count', { search: asSearch(search) }),
    /** The first cell of each row found. */
    names: async (search, request) => (await page(search, request)).map((row) => row.cells[0]),
  };
}

export function inText(text, { query = '', substring = false, ignoredTags = [] } = {}) {
  return { query, inText: { text, substring, ignoredTags } };
}

export function addProblem(query, table, row, field, original = '"?"') {
  return query(
    `insert into tagwell.problems (table_id, row_key, field, original, reason, file, line, field_id)
    values ($1, $2, $3, $4, 'does not fit', 'a.json', 7, (select id from tagwell.fields where table_id = $1 and name = $3))`,
    [table.id, row, field, original],
  );
}
