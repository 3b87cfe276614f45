import type { exportCalls } from '../../shared/calls/export';
import { type ExportFormat, FORMAT_LABELS } from '../../shared/export';
import type { TableRef } from '../../shared/tables';
import { writeWholeFile } from '../app/whole-file';
import type { FileChoice, Handlers } from '../connections/call';
import { resolveSearch } from '../search/query/filter';
import { describeTable } from '../tables/describe';
import { exportRows } from './export';

const EXTENSIONS: Record<ExportFormat, string> = { json: 'json', ndjson: 'jsonl', csv: 'csv' };

function fileChoice(table: TableRef, format: ExportFormat): FileChoice {
  return {
    title: `Export as ${FORMAT_LABELS[format]}`,
    defaultName: `${table.name.replace(/[\\/:*?"<>|]/g, '_')}.${EXTENSIONS[format]}`,
    filters: [{ name: FORMAT_LABELS[format], extensions: [EXTENSIONS[format]] }],
  };
}

export const exportHandlers: Handlers<typeof exportCalls> = {
  'export.run': async ({ table, search, sort, format }, { database, dialogs, signal, progress }) => {
    const path = await dialogs.chooseFileToSave(fileChoice(table, format));
    if (path === null) return null;
    const db = await database();
    const rows = await writeWholeFile(path, (output) =>
      db.read(async (tx) => {
        const filter = await resolveSearch(tx, await describeTable(tx, table), search);
        return exportRows(filter, output, { format, sort, progress, end: true });
      }, signal),
    );
    return { path, rows };
  },
};
