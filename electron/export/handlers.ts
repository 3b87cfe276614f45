import type { exportCalls } from '../../shared/calls/export';
import { type ExportFormat, FORMAT_LABELS, safeFileName } from '../../shared/export';
import type { Scope } from '../../shared/operations';
import type { Table, TableRef } from '../../shared/tables';
import { writeWholeFile } from '../app/whole-file';
import { type FileChoice, type Handlers, read } from '../connections/call';
import type { Transaction } from '../postgres/database';
import { plainCondition } from '../search/conditions/condition';
import { countRows } from '../search/pages/count';
import { type Filter, resolveSearch } from '../search/query/filter';
import { describeTable } from '../tables/describe';
import { hasKeyAmongSql } from '../tables/fragments';
import { onTable } from '../tables/handlers';
import { chooseFields, countProblems, exportRows } from './export';

const EXTENSIONS: Record<ExportFormat, string> = { json: 'json', ndjson: 'jsonl', csv: 'csv', xlsx: 'xlsx' };

function fileChoice(table: TableRef, format: ExportFormat): FileChoice {
  return {
    title: `Export as ${FORMAT_LABELS[format]}`,
    defaultName: `${safeFileName(table.name)}.${EXTENSIONS[format]}`,
    filters: [{ name: FORMAT_LABELS[format], extensions: [EXTENSIONS[format]] }],
  };
}

async function filterOf(tx: Transaction, table: Table, scope: Scope): Promise<Filter> {
  if ('search' in scope) return resolveSearch(tx, table, scope.search);
  const everyRow = await resolveSearch(tx, table, { query: '' });
  return { ...everyRow, condition: plainCondition(hasKeyAmongSql(table, scope.keys)) };
}

export const exportHandlers: Handlers<typeof exportCalls> = {
  'export.count': onTable(read, async (tx, table, { scope, fields }) => {
    const filter = await filterOf(tx, table, scope);
    const problems = await countProblems(filter, chooseFields(table, fields), filter.condition.rowwise);
    return { rows: await countRows(filter), problems };
  }),
  'export.run': async ({ table, scope, ...options }, { database, dialogs, signal, progress }) => {
    const path = await dialogs.chooseFileToSave(fileChoice(table, options.format));
    if (path === null) return null;
    const db = await database();
    const counts = await writeWholeFile(path, (output) =>
      db.read(async (tx) => {
        const filter = await filterOf(tx, await describeTable(tx, table), scope);
        return exportRows(filter, output, { ...options, progress, end: true });
      }, signal),
    );
    return { path, ...counts };
  },
};
