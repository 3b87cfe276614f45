import { type ChangedCell, TagwellError } from '../../shared/errors';
import type { Field } from '../../shared/tables';
import { sqlState } from '../postgres/explain';
import { identifier, type Sql, sql, trusted } from '../postgres/sql';
import type { FieldDefinition } from '../tables/create';
import { describeTable } from '../tables/describe';
import { findField } from '../tables/find';
import { aliasedSql, castSql, columnSql, hasRowKeySql, rowKeySql, tableSql } from '../tables/fragments';
import { noteFields, type RegisteredTable } from '../tables/register';
import { indexTags, unindexField } from '../tag-index/tag-index';
import { changedSince, heldBack, MOST_CONFLICTS, rowConflict } from './changed-cells';
import { assertNoDependents } from './guards';
import {
  asCellSql,
  ofStepSql,
  type Replay,
  type StepOf,
  type StepPlace,
  type StoredType,
  storedTextSql,
} from './steps';
import { type Side, sidesOf, writeSide } from './write-cells';

const REFUSED_ALTERATIONS: Record<string, (field: string) => TagwellError> = {
  '54011': (field) =>
    new TagwellError(
      'limit',
      `There is no room for the field ${field}: Postgres gives a table 1,600 columns, and removed ones still count.`,
      'Export the table and import the file as a new one.',
    ),
  '42701': (field) =>
    new TagwellError(
      'exists',
      `The table has another field named ${field} by now.`,
      'Rename or remove that one first.',
    ),
};

/** The states by which Postgres says that a default, an index, a check or a computed column rests on the column. */
const IN_USE = /^(0A000|2BP01|42804|42883|42704|23502)$/;

async function alterColumn({ tx, table }: StepPlace, field: string, action: Sql): Promise<RegisteredTable> {
  try {
    await tx.run(sql`alter table ${tableSql(table)} ${action}`);
  } catch (error) {
    const state = sqlState(error) ?? '';
    if (!IN_USE.test(state)) throw REFUSED_ALTERATIONS[state]?.(field) ?? error;
    throw new TagwellError(
      'refused',
      `Another program has put a rule, a default or an index on ${field} that needs it as it is.`,
      'Nothing was changed. Whoever added that has to remove it first.',
      { cause: error },
    );
  }
  return { ...(await describeTable(tx, table)), id: table.id };
}

/** Keeps other programs' writes out between reading a column and emptying it. */
export async function lockWholeTable({ tx, table }: Pick<StepPlace, 'tx' | 'table'>): Promise<void> {
  await tx.run(sql`lock table ${tableSql(table)} in exclusive mode`);
}

/** Fills the empty column from one side of the step's cells, and then indexes it. */
async function fill(place: StepPlace, name: string, side: Side): Promise<void> {
  const { written, exact } = await writeSide({ ...place, field: findField(place.table, name) }, side, sql`null`);
  if (written !== exact) throw heldBack();
  if (written > 0) await place.tx.run(sql`analyze ${tableSql(place.table)} (${identifier(name)})`);
  await indexTags(place.tx, place.table);
}

export async function addField(place: StepPlace, definition: FieldDefinition): Promise<void> {
  const { name, type } = definition;
  await noteFields(place.tx, place.table.id, [definition]);
  const table = await alterColumn(place, name, sql`add ${identifier(name)} ${trusted(type)}`);
  await fill({ ...place, table }, name, 'new_value');
}

/** Postgres converts nothing: the column is emptied as it gets its type, and filled from the recorded text. */
async function changeType(place: StepPlace, name: string, { sqlType }: StoredType, side: Side): Promise<void> {
  await assertNoDependents(place.tx, place.table, name);
  await unindexField(place.tx, place.table, name);
  const table = await alterColumn(place, name, sql`alter ${identifier(name)} type ${trusted(sqlType)} using null`);
  await fill({ ...place, table }, name, side);
}

/**
 * `source` selects `row_key` and `value` for the cells that have a value in the new type. The `coalesce` keeps the join
 * a full one, which Postgres never runs by comparing all pairs, however few rows it expects.
 */
export async function retypeField(place: StepPlace, field: Field, to: StoredType, source: Sql): Promise<void> {
  const { tx, table, entry, step } = place;
  await lockWholeTable(place);
  await tx.run(sql`
    insert into tagwell.history_cells
    select ${entry}, ${step}, held.row_key, held.value, ${castSql(sql`source.value`, to)}::text
    from (select ${rowKeySql(table)} as row_key, ${columnSql(field)}::text as value from ${aliasedSql(table)}) held
      full join (${source}) source on source.row_key = held.row_key
    where coalesce(held.row_key, '') <> '' and (held.value is not null or source.value is not null)`);
  await changeType(place, field.name, to, 'new_value');
}

/** The rows whose value is not the recorded one. */
function besideRecordedSql(place: StepPlace, field: Field, side: Side): Sql {
  return sql`
    (select ${rowKeySql(place.table)} as row_key, ${storedTextSql(columnSql(field))} as value
      from ${aliasedSql(place.table)}) held
    full join (select row_key, ${identifier(side)} as value from tagwell.history_cells h where ${ofStepSql(place)})
      recorded on recorded.row_key = held.row_key
    where held.value is distinct from recorded.value`;
}

/** Makes sure that the step's cells have every value of the column, before it is emptied or dropped. */
async function secureColumn(replay: Replay, field: Field): Promise<void> {
  const { tx, table, entry, step } = replay;
  const { from } = sidesOf(replay.direction);
  await lockWholeTable(replay);
  const differing = besideRecordedSql(replay, field, from);
  if (replay.overwrite) {
    await tx.run(sql`
      insert into tagwell.history_cells (entry_id, step, row_key)
      select ${entry}, ${step}, held.row_key from ${differing} and coalesce(recorded.row_key, '') = ''`);
    await tx.run(sql`
      update tagwell.history_cells h set ${identifier(from)} =
        (select ${columnSql(field)}::text from ${aliasedSql(table)} where ${hasRowKeySql(table, sql`h.row_key`)})
      where ${ofStepSql(replay)}`);
    return;
  }
  const found = await tx.rows<ChangedCell & { gone: boolean }>(sql`
    select coalesce(held.row_key, recorded.row_key) as row, ${field.name}::text as field, held.row_key is null as gone,
      ${asCellSql(sql`recorded.value`, field.type)} as expected, ${asCellSql(sql`held.value`, field.type)} as found
    from ${differing} limit ${MOST_CONFLICTS}`);
  if (found.length === 0) return;
  throw changedSince(found.map(({ gone, ...conflict }) => (gone ? rowConflict(conflict.row, 'no row') : conflict)));
}

export async function replayRetype(replay: Replay, step: StepOf<'retype'>): Promise<void> {
  await secureColumn(replay, findField(replay.table, step.field));
  const type = replay.direction === 'undo' ? step.from : step.to;
  await changeType(replay, step.field, type, sidesOf(replay.direction).to);
}

export async function replayAddField(replay: Replay, { definition }: StepOf<'add-field'>): Promise<void> {
  if (replay.direction === 'redo') return addField(replay, definition);
  const { tx, table } = replay;
  const { name } = definition;
  await secureColumn(replay, findField(table, name));
  await assertNoDependents(tx, table, name);
  await unindexField(tx, table, name);
  await tx.run(sql`delete from tagwell.fields where table_id = ${table.id} and name = ${name}`);
  await indexTags(tx, await alterColumn(replay, name, sql`drop ${identifier(name)}`));
}
