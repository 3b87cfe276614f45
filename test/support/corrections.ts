import { recordChange } from '../../electron/history/record-change';
import { correctionHandlers } from '../../electron/operations/handlers';
import { originalHandlers } from '../../electron/operations/originals/requests';
import { sql, trusted } from '../../electron/postgres/sql';
import { beginTable, finishTable } from '../../electron/tables/create';
import { indexTags } from '../../electron/tag-index/tag-index';
import { calls } from '../../shared/contract';
import { newUsedDatabase, silentLog } from './database';

export const ALL_ROWS = { search: { query: '' } };

/** The calls of the window on one table, validated as the window's are. */
export function correcting(database, name = 't') {
  const table = { schema: 'public', name };
  const context = { database: async () => database.db, log: silentLog, signal: new AbortController().signal };
  const call = async (which, input = {}) =>
    ({ ...correctionHandlers, ...originalHandlers })[which](calls[which].input.parse({ table, ...input }), context);
  return {
    ...database,
    table,
    call,
    edit: (row, field, expected, value) => call('cells.set', { edits: [{ row: String(row), field, expected, value }] }),
    apply: (operation, options) => call('operation.apply', { operation, ...options }),
    fix: (field, fix, scope) => call('operation.apply', { operation: { field, ...fix }, scope }),
    preview: (field, fix, scope) => call('operation.preview', { operation: { field, ...fix }, scope }),
    undo: (options) => call('history.undo', options),
    redo: (options) => call('history.redo', options),
    column: (field) => database.query(`select ${field} from ${name} order by _row`),
    problems: () => call('problems.list', { offset: 0, limit: 1000 }),
    history: async () => (await call('history.list', { limit: 100 })).entries,
  };
}

/**
 * Makes an own table as an import would. `fields` gives each name its type, `rows` are SQL tuples without `_row`, and
 * `problems` are `[row, field, original]`.
 */
export async function createOwnTable(database, name, fields, rows, problems = []) {
  const ref = { schema: 'public', name };
  await database.db.write(async (tx) => {
    const id = await beginTable(
      tx,
      ref,
      Object.entries(fields).map(([name, type]) => ({ name, type })),
    );
    await tx.run(trusted(`insert into ${name} values ${rows.map((row, index) => `(${index + 1}, ${row})`).join()}`));
    await indexTags(tx, await finishTable(tx, ref, id));
    await recordChange(tx, ref, async (change) => {
      await change.tableCreated();
      for (const [index, [row, field, original]] of problems.entries()) {
        await change.openProblems(sql`
          select ${row}::text as row_key, ${field}::text as field, ${original}::text as original, 'does not fit' as reason,
            't.jsonl' as file, ${row ?? 100 + index}::bigint as line`);
      }
      return { description: 'Imported t.jsonl', rowCount: rows.length };
    });
  });
  return correcting(database, name);
}

/** A new database with the own table `t`. */
export async function ownTable(fields, rows, problems) {
  return createOwnTable(await newUsedDatabase(), 't', fields, rows, problems);
}

/** A new database in which another program has run these statements, which make the table `t`. */
export async function otherTable(statements) {
  const database = await newUsedDatabase();
  await database.query(statements);
  return correcting(database);
}
