import { TagwellError } from '../../shared/errors';
import { type Field, ROW_COLUMN } from '../../shared/tables';
import { listed } from '../../shared/wording';
import { identifier, join, type Sql, sql } from '../postgres/sql';
import { aliasedSql, columnSql } from '../tables/fragments';
import { recordAddedRows } from './row-steps';
import type { Replay, RowRange, StepContext, StepOf } from './steps';

const ROW = identifier('t', ROW_COLUMN);

function inRangeSql({ table }: StepContext, { first, last }: RowRange): Sql {
  return sql`${aliasedSql(table)} where ${ROW} between ${first} and ${last}`;
}

export function keysInRangeSql(context: StepContext, range: RowRange): Sql {
  return sql`select ${ROW}::text as row_key from ${inRangeSql(context, range)}`;
}

/** Each value is hashed with its row's number, so two rows that swap their values are noticed. */
function digestSql(field: Field): Sql {
  const value = field.type === 'other' || field.sqlType === 'json' ? sql`${columnSql(field)}::text` : columnSql(field);
  return sql`bit_xor(hash_record_extended(row(${value}), ${ROW}))::text`;
}

async function digestsOf(
  context: StepContext,
  range: RowRange,
): Promise<Pick<StepOf<'row-range'>, 'count' | 'digests'>> {
  const fields = context.table.fields.filter((field) => !field.generated);
  const { count, digests } = await context.tx.one<{ count: number; digests: string[] }>(
    sql`select count(*), array[${join(fields.map(digestSql))}]::text[] as digests from ${inRangeSql(context, range)}`,
  );
  return { count, digests: Object.fromEntries(fields.map(({ id }, index) => [id, digests[index]])) };
}

/** Notes many rows that were just added to an own table by their numbers, and by a digest of each field. */
export async function recordRowRange(context: StepContext, range: RowRange): Promise<StepOf<'row-range'>> {
  return { kind: 'row-range', ...range, ...(await digestsOf(context, range)) };
}

/** Before such rows are undone, makes sure that they are as they were added, and takes the images that a redo needs. */
export async function imageRowRange(replay: Replay, step: StepOf<'row-range'>): Promise<StepOf<'rows'>> {
  const { tx, table, overwrite } = replay;
  // Nobody may change a row between the check and its image.
  await tx.run(sql`lock table ${identifier(table.schema, table.name)} in share row exclusive mode`);
  const now = overwrite ? step : await digestsOf(replay, step);
  const changed = table.fields.filter(
    ({ id }) => String(id) in step.digests && step.digests[String(id)] !== now.digests[String(id)],
  );
  if (now.count !== step.count || changed.length > 0) {
    const what = now.count === step.count ? `changed ${listed(changed.map(({ name }) => name))} in` : 'deleted';
    throw new TagwellError(
      'changed',
      `Another program has ${what} some of the rows that this import added.`,
      'Nothing was changed. If you go ahead, the rows are removed as they are now, and a redo brings them back so.',
      { conflicts: [] },
    );
  }
  return (await recordAddedRows(replay, keysInRangeSql(replay, step))).step;
}
