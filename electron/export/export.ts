import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { TagwellError } from '../../shared/errors';
import type { ExportCounts, ExportFormat } from '../../shared/export';
import type { Sort } from '../../shared/rows';
import { type Field, isOtherList, type Table } from '../../shared/tables';
import { type Sql, sql } from '../postgres/sql';
import { countProblemCells } from '../problems/cells';
import { orderBySql, orderingsOf } from '../search/pages/order';
import type { Filter } from '../search/query/filter';
import { findField } from '../tables/find';
import { aliasedSql, cellSql, columnSql, rowKeySql } from '../tables/fragments';
import { writeCsv } from './csv';
import { writeJson, writeJsonLines } from './json';
import { ExportedRows } from './rows';
import { writeWorkbook } from './workbook';

/** Turns rows into the pieces of a file. */
type FormatWriter = (fields: readonly Field[], rows: ExportedRows, title: string) => AsyncIterable<string | Buffer>;

const WRITERS: Record<ExportFormat, FormatWriter> = {
  json: writeJson,
  ndjson: writeJsonLines,
  csv: writeCsv,
  xlsx: writeWorkbook,
};

interface ExportOptions {
  format: ExportFormat;
  /** The names of the fields to write, in their order. Without it, all fields. */
  fields?: readonly string[];
  /** Writes each list of tags as one text, with this between the tags. */
  joinTags?: string;
  sort?: Sort | null;
  limit?: number;
  /** Ends the output afterwards, as a file needs and standard output does not. */
  end?: boolean;
  /** Told the number of rows written so far. */
  progress?(rows: number): void;
}

export function chooseFields(table: Table, names: readonly string[] | undefined): Field[] {
  const fields = names?.map((name) => findField(table, name)) ?? table.fields;
  const repeated = fields.find((field, position) => fields.indexOf(field) !== position);
  if (repeated) throw new TagwellError('usage', `The field ${repeated.name} is named twice.`, 'Name each field once.');
  return fields;
}

/** What is selected for a field, and the field as the format's writer must then take it. */
function exportedAs(field: Field, { format, joinTags }: ExportOptions): { field: Field; value: Sql } {
  if (field.type === 'text[]' && joinTags !== undefined) {
    return { field: { ...field, type: 'text' }, value: sql`array_to_string(${columnSql(field)}, ${joinTags})` };
  }
  if (isOtherList(field) && (format === 'json' || format === 'ndjson')) {
    return { field: { ...field, type: 'jsonb' }, value: sql`to_json(${columnSql(field)})::text` };
  }
  return { field, value: cellSql(field) };
}

/** Counts the cells of these fields that have an open problem, in the rows `t` that meet the condition. */
export async function countProblems({ tx, table }: Filter, fields: readonly Field[], condition: Sql): Promise<number> {
  const byField = await countProblemCells(tx, table, fields, condition);
  return [...byField.values()].reduce((sum, count) => sum + count, 0);
}

/** Streams the rows of a search in flat memory. */
export async function exportRows(filter: Filter, output: Writable, options: ExportOptions): Promise<ExportCounts> {
  const { tx, table, condition } = filter;
  const chosen = chooseFields(table, options.fields);
  const columns = chosen.map((field) => exportedAs(field, options));
  const found = sql`
    ${aliasedSql(table)} where ${condition.indexed}
    ${orderBySql(await orderingsOf(filter, options.sort ?? null))} limit ${options.limit ?? null}`;
  const isExported =
    options.limit === undefined
      ? condition.rowwise
      : sql`${rowKeySql(table)} in (select ${rowKeySql(table)} from ${found})`;
  const problems = await countProblems(filter, chosen, isExported);
  const values = columns.map(({ value }) => value);
  const rows = new ExportedRows(tx, values, found, options.progress);
  const fields = columns.map(({ field }) => field);
  await pipeline(WRITERS[options.format](fields, rows, table.name), output, { end: options.end ?? false });
  return { rows: rows.count, problems };
}
