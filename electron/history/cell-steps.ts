import type { Conflict } from '../../shared/errors';
import type { Field } from '../../shared/tables';
import { identifier, type Sql, sql } from '../postgres/sql';
import { makeRoomForTags } from '../search/tag-index';
import { findField } from '../tables/find';
import { aliasedSql, castSql, columnSql, hasRowKeySql, rowKeySql } from '../tables/fragments';
import { changedByTable, changedSince, heldBack, MOST_CONFLICTS, rowConflict } from './conflicts';
import { assertNoCascade } from './guards';
import { asCellSql, ofStepSql, type Replay, type StepOf, type StepPlace, storedTextSql } from './steps';

/** A column of `history_cells`. */
export type Side = 'old_value' | 'new_value';

export function sidesOf(direction: Replay['direction']): { from: Side; to: Side } {
  return direction === 'undo' ? { from: 'new_value', to: 'old_value' } : { from: 'old_value', to: 'new_value' };
}

/** No list shorter than this holds a tag that is too long for an index. */
const SHORT_LIST_BYTES = 1000;

/** `lists` selects `list`, the text of each list of tags that is about to be written to the field. */
export async function makeRoomForLists({ tx, table }: StepPlace, field: Field, lists: Sql): Promise<void> {
  if (!table.own || field.type !== 'text[]') return;
  const { longest } = await tx.one<{ longest: number | null }>(sql`
    select max(octet_length(tag)) as longest
    from (${lists}) lists, unnest(case when octet_length(list) > ${SHORT_LIST_BYTES} then list::text[] end) tag`);
  if (longest !== null) await makeRoomForTags(tx, table, field.name, longest);
}

/**
 * Writes one side of a step's cells where the table holds `expected`. Postgres tests that again on a row that another
 * program writes meanwhile, so nothing unseen is overwritten. `exact` counts the cells that kept what was written.
 */
export async function writeSide(
  place: StepPlace,
  field: Field,
  to: Side,
  expected: Sql,
): Promise<{ written: number; exact: number }> {
  const { tx, table } = place;
  const value = identifier('h', to);
  const current = storedTextSql(columnSql(field));
  await makeRoomForLists(
    place,
    field,
    sql`select ${value} as list from tagwell.history_cells h where ${ofStepSql(place)}`,
  );
  return tx.one(sql`
    with written as (
      update ${aliasedSql(table)} set ${identifier(field.name)} = ${castSql(value, field)}
      from tagwell.history_cells h
      where ${ofStepSql(place)} and ${hasRowKeySql(table, sql`h.row_key`)} and ${current} is not distinct from ${expected}
      returning ${current} is not distinct from ${value} as exact)
    select count(*) as written, count(*) filter (where exact) as exact from written`);
}

/** The recorded cells that do not hold the given side. */
async function differences(place: StepPlace, field: Field, side: Side): Promise<Conflict[]> {
  const { tx, table } = place;
  const current = storedTextSql(columnSql(field));
  const found = await tx.rows<Conflict & { gone: boolean }>(sql`
    select h.row_key as row, ${field.name}::text as field, t.ctid is null as gone,
      ${asCellSql(identifier('h', side), field.type)} as expected, ${asCellSql(current, field.type)} as found
    from tagwell.history_cells h left join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`h.row_key`)}
    where ${ofStepSql(place)} and (t.ctid is null or ${current} is distinct from ${identifier('h', side)})
    limit ${MOST_CONFLICTS}`);
  return found.map(({ gone, ...conflict }) => (gone ? rowConflict(conflict.row, 'no row') : conflict));
}

/** Records what the table holds now as the given side, and forgets the cells of rows that are gone. */
async function adopt(place: StepPlace, field: Field, side: Side): Promise<void> {
  const { tx, table } = place;
  const current = storedTextSql(columnSql(field));
  const sameRow = hasRowKeySql(table, sql`h.row_key`);
  await tx.run(sql`
    delete from tagwell.history_cells h
    where ${ofStepSql(place)} and not exists (select from ${aliasedSql(table)} where ${sameRow})`);
  await tx.run(sql`
    update tagwell.history_cells h set ${identifier(side)} = ${current} from ${aliasedSql(table)}
    where ${ofStepSql(place)} and ${sameRow} and ${current} is distinct from ${identifier('h', side)}`);
}

class Incomplete extends Error {}

/** Runs a write that says whether it reached every row. If it did not, it is taken back and `explain` finds out why. */
export async function allOrNone(
  { tx }: StepPlace,
  write: () => Promise<boolean>,
  explain: () => Promise<Conflict[]>,
): Promise<void> {
  try {
    await tx.attempt(async () => {
      if (!(await write())) throw new Incomplete();
    });
  } catch (error) {
    if (!(error instanceof Incomplete)) throw error;
    const conflicts = await explain();
    throw conflicts.length > 0 ? changedSince(conflicts) : heldBack();
  }
}

/** Takes `count` recorded cells from one side to the other. Returns whether each now holds just what was recorded. */
async function move(place: StepPlace, field: Field, direction: Replay['direction'], count: number): Promise<boolean> {
  const { tx, table } = place;
  const { from, to } = sidesOf(direction);
  const recorded = sql`${rowKeySql(table)} in (select row_key from tagwell.history_cells h where ${ofStepSql(place)})`;
  await assertNoCascade(tx, table, recorded, field.name);
  let isExact = true;
  const write = async (): Promise<boolean> => {
    const { written, exact } = await writeSide(place, field, to, identifier('h', from));
    isExact = exact === written;
    return written === count;
  };
  await allOrNone(place, write, () => differences(place, field, from));
  return isExact;
}

/** Writes the `count` cells that were just recorded. Where a trigger alters a value, history keeps the outcome. */
export async function writeCells(place: StepPlace, field: Field, count: number): Promise<void> {
  if (!(await move(place, field, 'redo', count))) await adopt(place, field, 'new_value');
}

export async function replayCells(replay: Replay, step: StepOf<'cells'>): Promise<void> {
  const field = findField(replay.table, step.field);
  const { from, to } = sidesOf(replay.direction);
  if (replay.overwrite) await adopt(replay, field, from);
  const { count } = await replay.tx.one<{ count: number }>(
    sql`select count(*) from tagwell.history_cells h where ${ofStepSql(replay)}`,
  );
  if (await move(replay, field, replay.direction, count)) return;
  if (!replay.overwrite) throw changedByTable(await differences(replay, field, to));
  await adopt(replay, field, to);
}
