import { mendRecord } from '../../electron/import/mend';
import { planRequest } from '../../electron/import/prepare';
import { localReader } from '../../electron/import/reader';
import { proposeUpdate, rehearseImport } from '../../electron/import/rehearse';
import { runCli } from './cli';
import { correcting } from './corrections';
import { newUsedDatabase } from './database';
import { importRecords, writeInput } from './import';

/** The calls that bring later files into one table, beside those that correct it. */
export function updating(database, name = 't') {
  const t = correcting(database, name);
  const tools = { db: database.db, reader: localReader };
  const requestFor = (records, request) => ({ files: [writeInput(records)], ...request });
  return {
    ...t,
    update: (records, request) => importRecords(database.db, name, records, { mode: 'update', ...request }),
    rehearse: async (records, request) =>
      rehearseImport(tools, await planRequest(tools, requestFor(records, { table: name, mode: 'update', ...request }))),
    propose: (records, request) => proposeUpdate(tools, requestFor(records, request)),
    set: (field, value, query = '') => t.fix(field, { kind: 'set', value }, { search: { query } }),
    rule: (field, operation) => t.apply({ field, ...operation }, { keep: true }),
    rows: (columns) => database.query(`select ${columns} from ${name} order by 1`),
    conflicts: async () =>
      (await t.call('conflicts.list', { limit: 100 })).map(({ row, field, original, mine, file }) =>
        [row, field, ...[original, mine, file].map(({ cell, misfit }) => misfit ?? cell)].map(String).join('|'),
      ),
    revert: (query = '') => t.call('corrections.revert', { rows: { search: { query } } }),
    mend: (problem, text) => mendRecord(tools, t.table, problem, text),
    cli: (...args) => runCli(args, database),
  };
}

/** A new database with the table `t`, imported from these records. */
export async function importedTable(records, request) {
  const database = await newUsedDatabase();
  await importRecords(database.db, 't', records, request);
  return updating(database);
}
