import type { TypedCell } from '../../../shared/corrections';
import type { OperationPreview } from '../../../shared/operations';
import type { Cell, Field, FieldType, Table } from '../../../shared/tables';
import { cellToJson, describeMisfit, findMisfit } from '../../../shared/types';
import { type ConvertOptions, fitCell } from '../../../shared/types/convert';
import { asCellSql } from '../../history/steps';
import type { Transaction } from '../../postgres/database';
import { join, type Sql, sql, trusted } from '../../postgres/sql';
import { joinProblemSql } from '../../problems/cells';
import { aliasedSql, columnSql, rowKeySql } from '../../tables/fragments';
import { cellsSql } from './values';

/** Values that Tagwell itself reads into another type, since Postgres's casts round and stop at the first misfit. */
export interface ValuesToConvert {
  tx: Transaction;
  table: Table;
  /** The text of the value in the row `t`, in the type `from`. */
  value: Sql;
  from: FieldType;
  /** Further tables that `value` and `condition` read. */
  join?: Sql;
  condition: Sql;
  target: Field;
  options: ConvertOptions;
  /** Whether the target itself is converted. The originals of its open problems then get another try. */
  isInPlace?: boolean;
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

export function convertValue(
  before: TypedCell,
  target: Field,
  options: ConvertOptions,
): Pick<Converted, 'value' | 'misfit'> {
  const fitted = fitCell(before, target.type, options);
  if (fitted.misfit) return { value: null, misfit: describeMisfit(fitted.misfit) };
  const misfit = findMisfit(target, fitted.cell);
  return misfit ? { value: null, misfit: describeMisfit(misfit) } : { value: fitted.cell, misfit: null };
}

/** A declared cursor, unlike a streamed result, lets the reader write between its batches. */
async function* convertAll(values: ValuesToConvert, order: Sql = sql``): AsyncIterable<Converted[]> {
  const { tx, table, value, from, condition, target, options } = values;
  const isKnown = sql`(${value}) is not null`;
  const problem = values.isInPlace
    ? joinProblemSql(table, target, sql`not ${isKnown}`)
    : sql`cross join (select null::bigint as id, null::text as original) p`;
  await tx.run(sql`
    declare converting no scroll cursor for
    select ${rowKeySql(table)} as row, ${asCellSql(value, from)} as cell, p.id as problem, p.original
    from ${aliasedSql(table)} ${values.join ?? sql``} ${problem}
    where ${condition} and (${isKnown} or p.id is not null) ${order}`);
  type Stored = { row: string; cell: Cell; problem: number | null; original: string | null };
  const fetch = (): Promise<Stored[]> => tx.rows(sql`fetch ${trusted(String(BATCH_ROWS))} from converting`);
  for (let rows = await fetch(); rows.length > 0; rows = await fetch()) {
    yield rows.map(({ row, cell, problem, original }) => {
      const before: TypedCell = original === null ? { type: from, cell } : { type: 'jsonb', cell: original };
      return { row, before, problem, ...convertValue(before, target, options) };
    });
  }
  await tx.run(sql`close converting`);
}

/** Each value of the sample stands before what it would become. */
export async function previewConverted(
  values: ValuesToConvert,
): Promise<Pick<OperationPreview, 'count' | 'misfits' | 'sample'>> {
  const { name, type } = values.target;
  const counts = { changes: 0, misfits: 0 };
  const sample: OperationPreview['sample'] = [];
  for await (const batch of convertAll(values, sql`order by ${join(values.table.key.map(columnSql))}`)) {
    for (const { row, before, value, misfit } of batch) {
      const part = misfit === null ? 'changes' : 'misfits';
      if (++counts[part] <= SAMPLE[part])
        sample.push({ row, field: name, before, after: { type, cell: value }, misfit });
    }
  }
  return { count: counts.changes, misfits: counts.misfits, sample };
}

/** Converted values that wait in a temporary table. */
interface ConvertedValues {
  /** Selects `row_key` and `value`, which is null where it does not fit or converts to unknown. */
  values: Sql;
  /** Selects `row_key`, `original`, `reason`, and the earlier `problem` that it had, if any. */
  misfits: Sql;
  counts: { all: number; misfits: number };
}

/** Converts all values, and lets `work` write them. */
export async function withConverted<Result>(
  values: ValuesToConvert,
  work: (converted: ConvertedValues) => Promise<Result>,
): Promise<Result> {
  const { tx, target } = values;
  const counts = { all: 0, misfits: 0 };
  await tx.run(sql`
    create temporary table converted (row_key text, value text, original text, reason text, problem bigint)
    on commit drop`);
  for await (const batch of convertAll(values)) {
    const fitting = batch.filter(({ misfit }) => misfit === null);
    const misfits = batch.filter(({ misfit }) => misfit !== null);
    counts.all += batch.length;
    counts.misfits += misfits.length;
    await tx.run(sql`insert into pg_temp.converted (row_key, value) ${cellsSql(target, fitting)}`);
    if (misfits.length === 0) continue;
    await tx.run(sql`
      insert into pg_temp.converted (row_key, original, reason, problem)
      select * from unnest(${misfits.map(({ row }) => row)}::text[],
        ${misfits.map(({ before }) => cellToJson(before.type, before.cell))}::text[],
        ${misfits.map(({ misfit }) => misfit)}::text[], ${misfits.map(({ problem }) => problem)}::bigint[])`);
  }
  const result = await work({
    values: sql`select row_key, value from pg_temp.converted`,
    misfits: sql`select row_key, original, reason, problem from pg_temp.converted where reason is not null`,
    counts,
  });
  await tx.run(sql`drop table pg_temp.converted`);
  return result;
}
