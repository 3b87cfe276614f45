import type { ChangedCell } from '../../shared/errors';
import { identifier, join, type Sql, sql, trusted } from '../postgres/sql';
import { advanceRowNumbers } from '../tables/create';
import { aliasedSql, castSql, columnSql, hasRowKeySql, regclassSql, rowKeySql, tableSql } from '../tables/fragments';
import { allOrNone, changedByTable, changedSince, heldBack, MOST_CONFLICTS, rowConflict } from './changed-cells';
import { assertNoCascade } from './guards';
import { ofStepSql, type Replay, type StepOf, type StepPlace, storedTextSql } from './steps';
import { makeRoomForLists } from './write-cells';

interface Column {
  name: string;
  sqlType: string;
}

/** A column of the table, with its value in the image `h.image`. */
interface ImagedColumn extends Column {
  recorded: Sql;
}

/** All that is needed to put a row back: unlike the table's fields, with `_row` and without computed columns. */
function storedColumns({ tx, table }: StepPlace): Promise<Column[]> {
  return tx.rows<Column>(sql`
    select attname as name, format_type(atttypid, atttypmod) as "sqlType" from pg_attribute
    where attrelid = ${regclassSql(table)} and attnum > 0 and not attisdropped and attgenerated = '' order by attnum`);
}

function imageSql(columns: readonly Column[]): Sql {
  return sql`array[${join(columns.map((column) => storedTextSql(columnSql(column))))}]`;
}

function namesOf(columns: readonly Column[]): string[] {
  return columns.map((column) => column.name);
}

/** Keeps the images of rows that were just inserted. `keys` selects their `row_key`. */
export async function recordAddedRows(place: StepPlace, keys: Sql): Promise<{ count: number; columns: string[] }> {
  const { tx, table, entry, step } = place;
  const columns = await storedColumns(place);
  const count = await tx.run(sql`
    insert into tagwell.history_rows
    select ${entry}, ${step}, ${rowKeySql(table)}, ${imageSql(columns)}
    from (${keys}) added join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`added.row_key`)}`);
  return { count, columns: namesOf(columns) };
}

/** Deletes rows and keeps their images, in one statement, so that each image is the row's last state. */
export async function removeRows(place: StepPlace, condition: Sql): Promise<{ count: number; columns: string[] }> {
  const { tx, table, entry, step } = place;
  const columns = await storedColumns(place);
  await assertNoCascade(tx, table, condition);
  const count = await tx.run(sql`
    with removed as (
      delete from ${aliasedSql(table)} where ${condition}
      returning ${rowKeySql(table)} as row_key, ${imageSql(columns)} as image)
    insert into tagwell.history_rows select ${entry}, ${step}, row_key, image from removed`);
  return { count, columns: namesOf(columns) };
}

async function countImages(place: StepPlace): Promise<number> {
  const query = sql`select count(*) from tagwell.history_rows h where ${ofStepSql(place)}`;
  return (await place.tx.one<{ count: number }>(query)).count;
}

function matchesImageSql(columns: readonly ImagedColumn[]): Sql {
  return sql`${imageSql(columns)} = array[${join(columns.map((column) => column.recorded))}]`;
}

/** The cells that differ from their rows' images, and the rows that are gone. */
async function differences(place: StepPlace, columns: readonly ImagedColumn[]): Promise<ChangedCell[]> {
  const { tx, table } = place;
  type Image = (string | null)[];
  const rows = await tx.rows<{ row: string; gone: boolean; expected: Image; found: Image }>(sql`
    select h.row_key as row, t.ctid is null as gone, ${imageSql(columns)} as found,
      array[${join(columns.map((column) => column.recorded))}] as expected
    from tagwell.history_rows h left join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`h.row_key`)}
    where ${ofStepSql(place)} and not ${matchesImageSql(columns)} limit ${MOST_CONFLICTS}`);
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

/** Takes the images again from the rows as they are, and forgets the rows that are gone. */
async function retakeImages(place: StepPlace, columns: readonly Column[]): Promise<void> {
  const { tx, table, entry, step } = place;
  await tx.run(sql`
    with earlier as (delete from tagwell.history_rows h where ${ofStepSql(place)} returning row_key)
    insert into tagwell.history_rows
    select ${entry}, ${step}, earlier.row_key, ${imageSql(columns)}
    from earlier join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`earlier.row_key`)}`);
}

async function takeRowsOut(place: StepPlace, columns: readonly ImagedColumn[]): Promise<void> {
  const { tx, table } = place;
  const count = await countImages(place);
  const recorded = sql`${rowKeySql(table)} in (select row_key from tagwell.history_rows h where ${ofStepSql(place)})`;
  await assertNoCascade(tx, table, recorded);
  const remove = sql`
    delete from ${aliasedSql(table)} using tagwell.history_rows h
    where ${ofStepSql(place)} and ${hasRowKeySql(table, sql`h.row_key`)} and ${matchesImageSql(columns)}`;
  await allOrNone(
    tx,
    async () => (await tx.run(remove)) === count,
    () => differences(place, columns),
  );
}

async function putRowsBack(replay: Replay, columns: readonly ImagedColumn[]): Promise<void> {
  const { tx, table } = replay;
  const images = sql`tagwell.history_rows h where ${ofStepSql(replay)}`;
  const taken = await tx.rows<{ row: string }>(sql`
    select h.row_key as row from ${images}
      and exists (select from ${aliasedSql(table)} where ${hasRowKeySql(table, sql`h.row_key`)}) limit ${MOST_CONFLICTS}`);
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
  const altered = replay.overwrite ? [] : await differences(replay, columns);
  if (altered.length > 0) throw changedByTable(altered);
}

/** Returns the step as it is to be stored: its images follow the columns that other programs add and drop. */
export async function replayRows(replay: Replay, step: StepOf<'rows'>): Promise<StepOf<'rows'>> {
  const present = await storedColumns(replay);
  const imaged = (names: readonly string[]): ImagedColumn[] =>
    present
      .filter((column) => names.includes(column.name))
      .map((column) => ({ ...column, recorded: trusted(`h.image[${names.indexOf(column.name) + 1}]`) }));
  const restoring = step.added === (replay.direction === 'redo');
  const retaking = replay.overwrite || present.some((column) => !step.columns.includes(column.name));
  const columns = retaking ? namesOf(present) : step.columns;

  if (restoring) await putRowsBack(replay, imaged(step.columns));
  else if (retaking && !replay.overwrite) {
    const conflicts = await differences(replay, imaged(step.columns));
    if (conflicts.length > 0) throw changedSince(conflicts);
  }
  if (retaking) await retakeImages(replay, present);
  if (!restoring) await takeRowsOut(replay, imaged(columns));
  return { ...step, columns };
}
