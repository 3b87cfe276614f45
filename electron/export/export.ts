import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ExportFormat } from '../../shared/export';
import type { Sort } from '../../shared/rows';
import { type Cell, type Field, isOtherList } from '../../shared/tables';
import { sql } from '../postgres/sql';
import { orderBySql, orderingsOf } from '../search/pages/order';
import { cellsSql } from '../search/pages/page';
import type { Filter } from '../search/query/filter';
import { aliasedSql, cellSql, columnSql } from '../tables/fragments';
import { csvHeader, csvRows } from './csv';
import { recordWriter } from './json';

const CELLS_PER_BATCH = 8000;

export interface ExportOptions {
  format: ExportFormat;
  sort?: Sort | null;
  limit?: number;
  /** Ends the output afterwards, as a file needs and standard output does not. */
  end?: boolean;
  /** Told the number of rows written so far. */
  progress?(rows: number): void;
}

interface Layout {
  opening: string;
  batch(rows: Cell[][], isFirst: boolean): string;
  closing: string;
}

function layoutOf(format: ExportFormat, fields: readonly Field[]): Layout {
  if (format === 'csv') return { opening: csvHeader(fields), batch: (rows) => csvRows(fields, rows), closing: '' };
  const record = recordWriter(fields);
  if (format === 'ndjson') return { opening: '', batch: (rows) => `${rows.map(record).join('\n')}\n`, closing: '' };
  return {
    opening: '[',
    batch: (rows, isFirst) => `${isFirst ? '' : ','}\n${rows.map(record).join(',\n')}`,
    closing: '\n]\n',
  };
}

/** Streams the rows of a search in flat memory, and returns their number. */
export async function exportRows(filter: Filter, output: Writable, options: ExportOptions): Promise<number> {
  const { tx, table, condition } = filter;
  const asJson = (field: Field): boolean => options.format !== 'csv' && isOtherList(field);
  const cells = cellsSql(table, (field) => (asJson(field) ? sql`to_json(${columnSql(field)})::text` : cellSql(field)));
  const layout = layoutOf(
    options.format,
    table.fields.map((field) => (asJson(field) ? { ...field, type: 'jsonb' } : field)),
  );
  const query = sql`
    select ${cells} from ${aliasedSql(table)} where ${condition.indexed}
    ${orderBySql(await orderingsOf(filter, options.sort ?? null))} limit ${options.limit ?? null}`;
  let written = 0;
  async function* chunks(): AsyncGenerator<string> {
    yield layout.opening;
    for await (const rows of tx.batches<Cell[]>(query, Math.ceil(CELLS_PER_BATCH / (table.fields.length + 4)))) {
      yield layout.batch(rows, written === 0);
      written += rows.length;
      options.progress?.(written);
    }
    yield layout.closing;
  }
  await pipeline(chunks, output, { end: options.end ?? false });
  return written;
}
