import type { FixPreview, TypedCell } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import type { Cell, ColumnType, Field, Table } from '../../shared/tables';
import { cellToJson, checkFits } from '../../shared/types';
import { type ConvertOptions, convertCell } from '../../shared/types/convert';
import type { Change } from '../history/change';
import { lockWholeTable } from '../history/field-steps';
import type { Transaction } from '../postgres/database';
import { type Sql, sql, trusted } from '../postgres/sql';
import { problemOfCellSql } from '../problems/cells';
import { problemsSql } from '../problems/open';
import { aliasedSql, cellSql, columnSql, hasRowKeySql, rowKeySql } from '../tables/fragments';
import { cellsSql } from './edits';

/** Values that Tagwell itself reads into another type, since Postgres's casts round and stop at the first misfit. */
export interface Conversion {
  source: Field;
  target: Field;
  options: ConvertOptions;
  /** The rows `t` whose source is read. */
  condition: Sql;
  /** Whether the originals of the source's open problems get another try. */
  retriesProblems: boolean;
}

interface Converted {
  row: string;
  before: TypedCell;
  value: Cell;
  /** Why it does not fit, or null if it does. */
  misfit: string | null;
  problem: number | null;
}

/** Small enough that converting one does not hold up the window. */
const BATCH_ROWS = 2000;
const SAMPLE = { changes: 8, misfits: 4 };

function convert({ target, options }: Conversion, before: TypedCell): Pick<Converted, 'value' | 'misfit'> {
  try {
    const value = convertCell(before, target.type, options);
    checkFits(target, value);
    return { value, misfit: null };
  } catch (error) {
    if (!(error instanceof TagwellError)) throw error;
    // A problem's reason is the end of a sentence that starts with its value.
    return { value: null, misfit: error.message.replace(/^.*” |\.$/gs, '') };
  }
}

/** A declared cursor, unlike a streamed result, lets the reader write between its batches. */
async function* convertAll(tx: Transaction, table: Table, conversion: Conversion): AsyncIterable<Converted[]> {
  const { source, condition, retriesProblems } = conversion;
  const isKnown = sql`${columnSql(source)} is not null`;
  const problem = retriesProblems ? problemOfCellSql(table, source) : sql`select 0 as id, '' as original where false`;
  await tx.run(sql`
    declare converting no scroll cursor for
    select ${rowKeySql(table)} as row, ${cellSql(source)} as cell, p.id as problem, p.original
    from ${aliasedSql(table)} left join lateral (select * from (${problem}) p where not ${isKnown} offset 0) p on true
    where ${condition} and (${isKnown} or p.id is not null)`);
  type Stored = { row: string; cell: Cell; problem: number | null; original: string | null };
  const fetch = (): Promise<Stored[]> => tx.rows(sql`fetch ${trusted(String(BATCH_ROWS))} from converting`);
  for (let rows = await fetch(); rows.length > 0; rows = await fetch()) {
    yield rows.map(({ row, cell, problem, original }) => {
      const before: TypedCell = original === null ? { type: source.type, cell } : { type: 'jsonb', cell: original };
      return { row, before, problem, ...convert(conversion, before) };
    });
  }
  await tx.run(sql`close converting`);
}

export async function previewConversion(
  tx: Transaction,
  table: Table,
  conversion: Conversion,
): Promise<Omit<FixPreview, 'fingerprint'>> {
  const { source, target } = conversion;
  const counts = { changes: 0, misfits: 0 };
  const sample: FixPreview['sample'] = [];
  for await (const batch of convertAll(tx, table, conversion)) {
    for (const { row, before, value, misfit } of batch) {
      const part = misfit === null ? 'changes' : 'misfits';
      if (++counts[part] > SAMPLE[part]) continue;
      sample.push({
        row,
        field: target.name,
        before: source.name === target.name ? before : { type: target.type, cell: null },
        after: { type: target.type, cell: value },
        misfit,
      });
    }
  }
  return { count: counts.changes, misfits: counts.misfits, sample };
}

/** Fills the temporary table `converted`. */
async function stage(tx: Transaction, table: Table, conversion: Conversion): Promise<void> {
  await tx.run(sql`
    create temporary table converted (row_key text, value text, original text, reason text, problem bigint)
    on commit drop`);
  for await (const batch of convertAll(tx, table, conversion)) {
    const fitting = batch.filter(({ value }) => value !== null);
    await tx.run(sql`insert into pg_temp.converted (row_key, value) ${cellsSql(conversion.target, fitting)}`);
    const misfits = batch.filter(({ misfit }) => misfit !== null);
    if (misfits.length === 0) continue;
    await tx.run(sql`
      insert into pg_temp.converted (row_key, original, reason, problem)
      select * from unnest(${misfits.map(({ row }) => row)}::text[],
        ${misfits.map(({ before }) => cellToJson(before.type, before.cell))}::text[],
        ${misfits.map(({ misfit }) => misfit)}::text[], ${misfits.map(({ problem }) => problem)}::bigint[])`);
  }
}

const fittingSql: Sql = sql`select row_key, value from pg_temp.converted where value is not null`;

/** Fills the target from the source, and leaves out the values that do not fit. Returns how many cells changed. */
export async function fillByConversion(tx: Transaction, change: Change, conversion: Conversion): Promise<number> {
  await stage(tx, change.table, conversion);
  // Another program may have filled a cell while the values were converted.
  const stillUnknown = sql`
    select c.row_key, c.value from (${fittingSql}) c join ${aliasedSql(change.table)} on ${hasRowKeySql(change.table, sql`c.row_key`)}
    where ${columnSql(conversion.target)} is null`;
  const count = await change.setCells(conversion.target.name, stillUnknown);
  await tx.run(sql`drop table pg_temp.converted`);
  return count;
}

/** Gives the field its new type. A value that does not fit becomes a problem, which keeps its place in its file. */
export async function retypeByConversion(
  tx: Transaction,
  change: Change,
  conversion: Conversion,
  type: ColumnType,
): Promise<number> {
  const { name } = conversion.source;
  await lockWholeTable({ tx, table: change.table });
  await stage(tx, change.table, conversion);
  await change.retypeField(name, type, fittingSql);
  await change.closeProblems(sql`p.row_key is not null and p.field = ${name}`);
  await change.openProblems(sql`
    select c.row_key, ${name}::text as field, c.original, c.reason, earlier.file, earlier.line
    from pg_temp.converted c left join (${problemsSql(change.table)}) earlier on earlier.id = c.problem where c.reason is not null`);
  const { count } = await tx.one<{ count: number }>(sql`select count(*) from pg_temp.converted`);
  await tx.run(sql`drop table pg_temp.converted`);
  return count;
}
