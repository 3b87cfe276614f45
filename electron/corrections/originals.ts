import type { FileValue } from '../../shared/originals';
import type { Cell, Field } from '../../shared/tables';
import { cellToJson, describeMisfit } from '../../shared/types';
import { fitCell } from '../../shared/types/convert';
import type { Fitted } from '../../shared/types/misfit';
import type { Transaction } from '../postgres/database';
import { type Sql, sql, trusted } from '../postgres/sql';
import { type FieldReading, readFieldWishes } from '../tables/field-notes';
import { listTextSql } from '../tables/fragments';
import type { RegisteredTable } from '../tables/registry';
import { fileValueSql } from './read';

/**
 * The table's corrections as `o`, once `loadOriginals` has run: `place`, `row_key`, `field_id`, `is_dismissal`, `by_rule`,
 * `has_conflict`, and for each of `original` and `file` (the conflict's value) its text, its `_misfit`, and whether it `_fits`.
 */
export const ORIGINALS: Sql = sql`pg_temp.tagwell_originals as o`;

const BATCH_ROWS = 2000;

function inPresentType({ type, cell, misfit }: FileValue, field: Field, reading: FieldReading | null): Fitted<Cell> {
  const options = { zone: 'UTC', conversion: reading?.conversion };
  return fitCell(misfit === null ? { type, cell } : { type: 'jsonb', cell: misfit }, field.type, options);
}

/** Converts one side of a field's loaded corrections, where the field had another type when they were made. */
async function convertSide(
  tx: Transaction,
  field: Field,
  reading: FieldReading | null,
  side: 'original' | 'file',
): Promise<void> {
  const [value, type, misfit, fits] = ['', '_type', '_misfit', '_fits'].map((ending) => trusted(side + ending)) as [
    Sql,
    Sql,
    Sql,
    Sql,
  ];
  const fetch = (after: number): Promise<{ n: number; before: FileValue }[]> =>
    tx.rows(sql`
      select n, ${fileValueSql(value, type, misfit)} as before from ${ORIGINALS}
      where n > ${after} and field_id = ${field.id} and ${type} <> ${field.type} order by n limit ${BATCH_ROWS}`);
  for (let rows = await fetch(0); rows.length > 0; rows = await fetch(rows.at(-1)?.n ?? 0)) {
    const fitted = rows.map(({ before }) => inPresentType(before, field, reading));
    const texts = fitted.map((each) =>
      each.misfit ? null : Array.isArray(each.cell) ? JSON.stringify(each.cell) : each.cell,
    );
    const misfits = rows.map(({ before }, index) => {
      const why = fitted[index]?.misfit;
      return why
        ? JSON.stringify({ original: cellToJson(before.type, before.cell), reason: describeMisfit(why) })
        : null;
    });
    await tx.run(sql`
      update ${ORIGINALS} set ${value} = ${field.type === 'text[]' ? listTextSql(sql`text`) : sql`text`}, ${fits} = json is null,
        ${misfit} = coalesce(${misfit}, json)
      from unnest(${rows.map(({ n }) => n)}::bigint[], ${texts}::text[], ${misfits}::jsonb[]) as converted (n, text, json)
      where converted.n = o.n`);
  }
}

/**
 * Copies the table's corrections to a temporary table, with their values in the types that the fields have now. They
 * are stored in the type of their day, so a change of type and its undo leave them alone. Returns the fields that have any.
 */
export async function loadOriginals(tx: Transaction, table: RegisteredTable, fields = table.fields): Promise<Field[]> {
  await tx.run(sql`drop table if exists pg_temp.tagwell_originals`);
  await tx.run(sql`
    create temp table tagwell_originals on commit drop as
    select row_number() over () as n, ctid as place, row_key, field_id, is_dismissal, by_rule, conflict is not null as has_conflict,
      original, original_type, ruled_original, misfit as original_misfit, misfit is null as original_fits,
      (conflict ->> 'value') collate "C" as file, conflict ->> 'type' as file_type,
      nullif(conflict -> 'misfit', 'null') as file_misfit, conflict ->> 'misfit' is null as file_fits
    from tagwell.corrections where table_id = ${table.id} and is_open and field_id = any (${fields.map(({ id }) => id)}::integer[])`);
  const found = await tx.rows<{ id: number; types: (string | null)[] }>(sql`
    select field_id as id, array_agg(distinct original_type) || array_agg(distinct file_type) as types from ${ORIGINALS} group by 1`);
  const corrected = fields.filter((field) => found.some(({ id }) => id === field.id));
  const retyped = corrected.filter(
    (field) =>
      field.type !== 'other' &&
      found.some(({ id, types }) => id === field.id && types.some((type) => type && type !== field.type)),
  );
  if (retyped.length > 0) {
    await tx.run(sql`create index on pg_temp.tagwell_originals (n)`);
    const wishes = await readFieldWishes(tx, table.id);
    for (const field of retyped) {
      const reading = wishes.find(({ id }) => id === field.id)?.reading ?? null;
      for (const side of ['original', 'file'] as const) await convertSide(tx, field, reading, side);
    }
  }
  if (corrected.length > 0) await tx.run(sql`analyze pg_temp.tagwell_originals`);
  return corrected;
}
