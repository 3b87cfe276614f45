import type { ChangedCell } from '../../shared/errors';
import { identifier, join, type Sql, sql, trusted } from '../postgres/sql';
import { advanceRowNumbers } from '../tables/create';
import { withLockedRows } from '../tables/distributed';
import {
  aliasedSql,
  castSql,
  columnSql,
  hasRowKeySql,
  isPresentSql,
  regclassSql,
  rowKeySql,
  tableSql,
} from '../tables/fragments';
import { allOrNone, changedByTable, changedSince, heldBack, MOST_CONFLICTS, rowConflict } from './changed-cells';
import { assertNoCascade } from './guards';
import { ofStepSql, type Replay, type StepContext, type StepOf, storedTextSql, withRowsOfStep } from './steps';
import { makeRoomForLists } from './write-cells';

interface Column {
  name: string;
  sqlType: string;
  /** Null for `_row`. */
  id: number | null;
}

/** A column of the table that the step has images of. */
interface ImagedColumn extends Column {
  /** Its value in the image `h.image`. */
  recorded: Sql;
  /** What the table should hold: the same, unless the table altered that as it was put back. */
  expected: Sql;
}

/** All that is needed to put a row back: unlike the table's fields, with `_row` and without computed columns. */
async function storedColumns({ tx, table }: StepContext): Promise<Column[]> {
  const columns = await tx.rows<Omit<Column, 'id'>>(sql`
    select attname as name, format_type(atttypid, atttypmod) as "sqlType" from pg_attribute
    where attrelid = ${regclassSql(table)} and attnum > 0 and not attisdropped and attgenerated = '' order by attnum`);
  const ids = new Map(table.fields.map(({ name, id }) => [name, id]));
  return columns.map((column) => ({ ...column, id: ids.get(column.name) ?? null }));
}

function stepOf(added: boolean, columns: readonly Column[]): StepOf<'rows'> {
  return { kind: 'rows', added, columns: columns.map(({ name }) => name), fieldIds: columns.map(({ id }) => id) };
}

function imagedColumns(present: readonly Column[], { columns, fieldIds = [] }: StepOf<'rows'>): ImagedColumn[] {
  return present.flatMap((column) => {
    const position = 1 + (column.id === null ? columns.indexOf(column.name) : fieldIds.indexOf(column.id));
    if (position === 0) return [];
    const expected = trusted(`(coalesce(h.held, h.image))[${position}]`);
    return [{ ...column, recorded: trusted(`h.image[${position}]`), expected }];
  });
}

function imageSql(columns: readonly Column[]): Sql {
  return sql`array[${join(columns.map((column) => storedTextSql(columnSql(column))))}]`;
}

/** Keeps the images of rows that were just inserted. `keys` selects their `row_key`. */
export async function recordAddedRows(
  context: StepContext,
  keys: Sql,
): Promise<{ count: number; step: StepOf<'rows'> }> {
  const { tx, table, entry, step } = context;
  const columns = await storedColumns(context);
  const count = await tx.run(sql`
    insert into tagwell.history_rows
    select ${entry}, ${step}, ${rowKeySql(table)}, ${imageSql(columns)}
    from (${keys}) added join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`added.row_key`)}`);
  return { count, step: stepOf(true, columns) };
}

function deleteFound({ tx, table }: StepContext, found: Sql, isFound: Sql): Promise<number> {
  return tx.run(sql`delete from ${aliasedSql(table)} using ${found} where ${isFound}`);
}

/** Deletes rows and keeps their images, in one statement or under a lock, so that each image is the row's last state. */
export async function removeRows(
  context: StepContext,
  condition: Sql,
): Promise<{ count: number; step: StepOf<'rows'> }> {
  const { tx, table, entry, step } = context;
  const columns = await storedColumns(context);
  await assertNoCascade(tx, table, condition);
  const imaged = sql`${rowKeySql(table)} as row_key, ${imageSql(columns)} as image`;
  const keep = (removed: Sql): Sql =>
    sql`insert into tagwell.history_rows select ${entry}, ${step}, row_key, image from ${removed}`;
  const rows = sql`${aliasedSql(table)} where ${condition}`;
  const count = table.isDistributed
    ? await withLockedRows(context, { columns: [imaged], rows }, async (found, isFound) => {
        await tx.run(keep(found));
        return deleteFound(context, found, isFound);
      })
    : await tx.run(sql`with removed as (delete from ${rows} returning ${imaged}) ${keep(sql`removed`)}`);
  return { count, step: stepOf(false, columns) };
}

/** Selects the `row_key` of each row of the step, and its `cells` as JSON, by field id. */
export function removedRowsSql(context: StepContext, { fieldIds = [] }: StepOf<'rows'>): Sql {
  return sql`
    select row_key, jsonb_object(${fieldIds.map((id) => String(id ?? 0))}::text[], image) as cells
    from tagwell.history_rows h where ${ofStepSql(context)}`;
}

async function countImages(context: StepContext): Promise<number> {
  const query = sql`select count(*) from tagwell.history_rows h where ${ofStepSql(context)}`;
  return (await context.tx.one<{ count: number }>(query)).count;
}

function matchesImageSql(columns: readonly ImagedColumn[]): Sql {
  return sql`${imageSql(columns)} = array[${join(columns.map((column) => column.expected))}]`;
}

/** The cells that differ from their rows' images, and the rows that are gone. */
async function differences(context: StepContext, columns: readonly ImagedColumn[]): Promise<ChangedCell[]> {
  const { tx, table } = context;
  type Image = (string | null)[];
  const rows = await tx.rows<{ row: string; gone: boolean; expected: Image; found: Image }>(sql`
    select h.row_key as row, not ${isPresentSql(table)} as gone, ${imageSql(columns)} as found,
      array[${join(columns.map((column) => column.expected))}] as expected
    from tagwell.history_rows h left join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`h.row_key`)}
    where ${ofStepSql(context)} and not ${matchesImageSql(columns)} limit ${MOST_CONFLICTS}`);
  return rows.flatMap(({ row, gone, expected, found }) =>
    gone
      ? [rowConflict(row, 'no row')]
      : columns
          .map(({ name }, index) => ({
            row,
            field: name,
            expected: expected[index] ?? null,
            found: found[index] ?? null,
          }))
          .filter((cell) => cell.expected !== cell.found),
  );
}

/**
 * Takes the images again from the rows as they are, and forgets the rows that are gone. A value that the table altered
 * as it was put back, and that nobody has changed since, stays in the image as it was.
 */
async function retakeImages(
  context: StepContext,
  present: readonly Column[],
  imaged: readonly ImagedColumn[],
): Promise<void> {
  const { tx, table, entry, step } = context;
  const values = present.map((column) => {
    const current = storedTextSql(columnSql(column));
    const before = imaged.find(({ name }) => name === column.name);
    return before
      ? sql`case when ${current} is not distinct from ${before.expected} then ${before.recorded} else ${current} end`
      : current;
  });
  await withRowsOfStep(context, sql`tagwell.history_rows`, (rows) =>
    tx.run(sql`
    with h as (delete from tagwell.history_rows h where ${ofStepSql(context)} returning row_key, image, held)
    insert into tagwell.history_rows
    select ${entry}, ${step}, h.row_key, array[${join(values)}], case when h.held is not null then ${imageSql(present)} end
    from h join ${rows} on ${hasRowKeySql(table, sql`h.row_key`)}`),
  );
}

/** Notes what the table made of the rows that were put back, in the order of their images. */
async function noteHeld(context: StepContext, step: StepOf<'rows'>, imaged: readonly ImagedColumn[]): Promise<void> {
  const { tx, table } = context;
  const values = step.columns.map((name, index) => {
    const column = imaged.find(({ id, name: present }) =>
      id === null ? present === name : id === step.fieldIds?.[index],
    );
    return column ? storedTextSql(columnSql(column)) : sql`null::text`;
  });
  await withRowsOfStep(context, sql`tagwell.history_rows`, (rows) =>
    tx.run(sql`
    update tagwell.history_rows h set held = array[${join(values)}] from ${rows}
    where ${ofStepSql(context)} and ${hasRowKeySql(table, sql`h.row_key`)} and not ${matchesImageSql(imaged)}`),
  );
}

async function takeRowsOut(context: StepContext, columns: readonly ImagedColumn[]): Promise<void> {
  const { tx, table } = context;
  const count = await countImages(context);
  const recorded = sql`${rowKeySql(table)} in (select row_key from tagwell.history_rows h where ${ofStepSql(context)})`;
  await assertNoCascade(tx, table, recorded);
  const images = sql`(select * from tagwell.history_rows h where ${ofStepSql(context)}) h`;
  const isAsRecorded = sql`${hasRowKeySql(table, sql`h.row_key`)} and ${matchesImageSql(columns)}`;
  const rows = sql`${aliasedSql(table)} join ${images} on ${isAsRecorded}`;
  const remove = (): Promise<number> =>
    table.isDistributed
      ? withLockedRows(context, { columns: [], rows }, (found, isFound) => deleteFound(context, found, isFound))
      : tx.run(sql`delete from ${aliasedSql(table)} using ${images} where ${isAsRecorded}`);
  await allOrNone(
    tx,
    async () => (await remove()) === count,
    () => differences(context, columns),
  );
  await tx.run(sql`update tagwell.history_rows h set held = null where ${ofStepSql(context)} and held is not null`);
}

async function putRowsBack(replay: Replay, columns: readonly ImagedColumn[]): Promise<void> {
  const { tx, table } = replay;
  const images = sql`tagwell.history_rows h where ${ofStepSql(replay)}`;
  const taken = await tx.rows<{ row: string }>(sql`
    select h.row_key as row from (select row_key from ${images}) h
      join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`h.row_key`)} limit ${MOST_CONFLICTS}`);
  if (taken.length > 0) throw changedSince(taken.map(({ row }) => rowConflict(row, 'a row')));
  for (const field of table.fields) {
    const list = columns.find((column) => column.name === field.name)?.recorded;
    if (list) await makeRoomForLists(replay, field, sql`select ${list} as list from ${images}`);
  }
  const count = await tx.run(sql`
    insert into ${tableSql(table)} (${join(columns.map((column) => identifier(column.name)))}) overriding system value
    select ${join(columns.map((column) => castSql(column.recorded, column)))} from ${images}`);
  if (count !== (await countImages(replay))) throw heldBack();
  if (table.own) await advanceRowNumbers(tx, table);
}

/** Returns the step as it is to be stored: its images follow the columns that other programs add and drop. */
export async function replayRows(replay: Replay, step: StepOf<'rows'>): Promise<StepOf<'rows'>> {
  const present = await storedColumns(replay);
  const imaged = imagedColumns(present, step);
  if (step.added === (replay.direction === 'redo')) {
    await putRowsBack(replay, imaged);
    const altered = await differences(replay, imaged);
    if (altered.length > 0 && !replay.overwrite) throw changedByTable(altered);
    if (altered.length > 0) await noteHeld(replay, step, imaged);
    return step;
  }
  if (!replay.overwrite && imaged.length === present.length) {
    await takeRowsOut(replay, imaged);
    return step;
  }
  const changed = replay.overwrite ? [] : await differences(replay, imaged);
  if (changed.length > 0) throw changedSince(changed);
  await retakeImages(replay, present, imaged);
  const retaken = stepOf(step.added, present);
  await takeRowsOut(replay, imagedColumns(present, retaken));
  return retaken;
}
