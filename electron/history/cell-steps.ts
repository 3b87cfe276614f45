import type { ChangedCell } from '../../shared/errors';
import { identifier, sql } from '../postgres/sql';
import { aliasedSql, columnSql, hasRowKeySql, isPresentSql, rowKeySql } from '../tables/fragments';
import { allOrNone, changedByTable, fieldOfStep, MOST_CONFLICTS, rowConflict } from './changed-cells';
import { assertNoCascade } from './guards';
import { asCellSql, ofStepSql, type Replay, type StepOf, storedTextSql, withRowsOfStep } from './steps';
import { expectedSql, type FieldCells, type Side, sidesOf, writeFields } from './write-cells';

/** The recorded cells that do not hold the given side. */
async function differences(context: FieldCells, side: Side): Promise<ChangedCell[]> {
  const { tx, table, field } = context;
  const current = storedTextSql(columnSql(field));
  const found = await tx.rows<ChangedCell & { gone: boolean }>(sql`
    select h.row_key as row, ${field.name}::text as field, not ${isPresentSql(table)} as gone,
      ${asCellSql(expectedSql(side), field.type)} as expected, ${asCellSql(current, field.type)} as found
    from tagwell.history_cells h left join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`h.row_key`)}
    where ${ofStepSql(context)} and (not ${isPresentSql(table)} or ${current} is distinct from ${expectedSql(side)})
    limit ${MOST_CONFLICTS}`);
  return found.map(({ gone, ...conflict }) => (gone ? rowConflict(conflict.row, 'no row') : conflict));
}

/** Records what the table holds now as the given side, and forgets the cells of rows that are gone. */
function adopt(context: FieldCells, side: Side): Promise<void> {
  const { tx, table, field } = context;
  const current = storedTextSql(columnSql(field));
  const sameRow = hasRowKeySql(table, sql`h.row_key`);
  return withRowsOfStep(context, sql`tagwell.history_cells`, async (rows) => {
    await tx.run(sql`
      delete from tagwell.history_cells h where ${ofStepSql(context)} and not exists (select from ${rows} where ${sameRow})`);
    await tx.run(sql`
      update tagwell.history_cells h set ${identifier(side)} = ${current}, held = null from ${rows}
      where ${ofStepSql(context)} and ${sameRow} and ${current} is distinct from ${expectedSql(side)}`);
  });
}

/** Notes what the table made of the values that were put back. They stay in the history as they were. */
async function noteHeld(context: FieldCells, side: Side): Promise<void> {
  const { tx, table, field } = context;
  const current = storedTextSql(columnSql(field));
  await withRowsOfStep(context, sql`tagwell.history_cells`, (rows) =>
    tx.run(sql`
    update tagwell.history_cells h set held = array[${current}] from ${rows}
    where ${ofStepSql(context)} and ${hasRowKeySql(table, sql`h.row_key`)} and ${current} is distinct from ${identifier('h', side)}`),
  );
}

async function allDifferences(fields: readonly FieldCells[], side: Side): Promise<ChangedCell[]> {
  const found: ChangedCell[] = [];
  for (const cells of fields) if (found.length < MOST_CONFLICTS) found.push(...(await differences(cells, side)));
  return found;
}

/** Takes `count` recorded cells from one side to the other. Returns whether each now holds just what was recorded. */
async function move(fields: readonly FieldCells[], direction: Replay['direction'], count: number): Promise<boolean> {
  const [first, ...others] = fields;
  if (!first) return true;
  const { tx, table } = first;
  const { from, to } = sidesOf(direction);
  for (const cells of fields) {
    const recorded = sql`${rowKeySql(table)} in (select row_key from tagwell.history_cells h where ${ofStepSql(cells)})`;
    await assertNoCascade(tx, table, recorded, cells.field.name);
  }
  let isExact = true;
  const write = async (): Promise<boolean> => {
    const { written, exact } = await writeFields([first, ...others], from, to);
    isExact = exact === written;
    return written === count;
  };
  await allOrNone(tx, write, () => allDifferences(fields, from));
  return isExact;
}

/** Writes the `count` cells that were just recorded. Where a trigger alters a value, history keeps the outcome. */
export async function writeCells(fields: readonly FieldCells[], count: number): Promise<void> {
  if (await move(fields, 'redo', count)) return;
  for (const cells of fields) await adopt(cells, 'new_value');
}

/** Replays steps of different fields together, as they were written. Each comes with its index in the entry. */
export async function replayCells(replay: Replay, steps: readonly [number, StepOf<'cells'>][]): Promise<void> {
  const fields = steps.flatMap(([step, { fieldId, field: name }]) => {
    const field = fieldOfStep(replay, fieldId, name);
    return field ? [{ ...replay, step, field }] : [];
  });
  const { from, to } = sidesOf(replay.direction);
  if (replay.overwrite) for (const cells of fields) await adopt(cells, from);
  const ofSteps = sql`entry_id = ${replay.entry} and step = any (${fields.map(({ step }) => step)})`;
  const { count, held } = await replay.tx.one<{ count: number; held: number }>(
    sql`select count(*), count(held) as held from tagwell.history_cells where ${ofSteps}`,
  );
  const isExact = await move(fields, replay.direction, count);
  if (held > 0)
    await replay.tx.run(sql`update tagwell.history_cells set held = null where ${ofSteps} and held is not null`);
  if (isExact) return;
  if (!replay.overwrite) throw changedByTable(await allDifferences(fields, to));
  for (const cells of fields) await noteHeld(cells, to);
}
