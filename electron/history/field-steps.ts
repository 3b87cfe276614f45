import { type ChangedCell, TagwellError } from '../../shared/errors';
import type { ColumnType, Field } from '../../shared/tables';
import { listed } from '../../shared/wording';
import { sqlState } from '../postgres/explain';
import { identifier, join, type Sql, sql, trusted } from '../postgres/sql';
import { describeTable } from '../tables/describe';
import {
  attachFields,
  detachField,
  type FieldNotes,
  type FieldReading,
  newFieldIds,
  noteFields,
  sourcesAfterRename,
  swapReading,
} from '../tables/field-notes';
import { findField } from '../tables/find';
import { aliasedSql, castSql, columnSql, hasRowKeySql, rowKeySql, tableSql } from '../tables/fragments';
import { makeRoomForColumns } from '../tables/rebuild';
import type { RegisteredTable } from '../tables/registry';
import { indexTags, unindexField } from '../tag-index/tag-index';
import { changedSince, fieldOfStep, heldBack, MOST_CONFLICTS, rowConflict } from './changed-cells';
import { assertNoAttachments, assertNoDependents } from './guards';
import {
  asCellSql,
  ofStepSql,
  type Replay,
  type StepContext,
  type StepOf,
  type StoredDefinition,
  type StoredType,
  storedTextSql,
  withRowsOfStep,
} from './steps';
import { type Side, sidesOf, writeSide } from './write-cells';

const REFUSED_ALTERATIONS: Record<string, (field: string) => TagwellError> = {
  '54011': (field) =>
    new TagwellError(
      'limit',
      `There is no room for the field ${field}: Postgres gives a table 1,600 columns, and removed ones still count.`,
      'Tagwell can win that room back only if no other program has put a view, an index or a rule on the table. Otherwise export the table and import it as a new one.',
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

async function alterColumn({ tx, table }: StepContext, field: string, action: Sql): Promise<void> {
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
}

/** The table as it is after a change to its columns. */
async function altered({ tx, table }: StepContext): Promise<RegisteredTable> {
  return { ...(await describeTable(tx, table)), id: table.id };
}

/** Keeps other programs' writes out between reading a column and emptying it. */
export async function lockWholeTable({ tx, table }: Pick<StepContext, 'tx' | 'table'>): Promise<void> {
  await tx.run(sql`lock table ${tableSql(table)} in exclusive mode`);
}

/** Fills the empty column from one side of the step's cells, and then indexes it. */
async function fill(context: StepContext, name: string, side: Side): Promise<void> {
  const { written, exact } = await writeSide({ ...context, field: findField(context.table, name) }, side, sql`null`);
  if (written !== exact) throw heldBack();
  if (written > 0) await context.tx.run(sql`analyze ${tableSql(context.table)} (${identifier(name)})`);
  await indexTags(context.tx, context.table);
}

/** Gives fields that have their ids their columns, all in one statement. Their tags are yet to be indexed. */
async function addColumns(
  context: StepContext,
  fields: readonly (StoredDefinition & { id: number })[],
): Promise<RegisteredTable> {
  const { tx, table } = context;
  await makeRoomForColumns(tx, table, fields.length);
  const additions = fields.map(({ name, type }) => sql`add ${identifier(name)} ${trusted(type)}`);
  await alterColumn(
    context,
    listed(
      fields.map(({ name }) => name),
      3,
    ),
    join(additions),
  );
  await attachFields(tx, table, fields);
  await noteFields(tx, table.id, fields);
  return altered(context);
}

async function dropColumn(context: StepContext, field: Field, isDeleted: boolean): Promise<void> {
  const { tx, table } = context;
  await assertNoDependents(tx, table, field.name);
  await unindexField(tx, table, field.name);
  await alterColumn(context, field.name, sql`drop ${identifier(field.name)}`);
  await detachField(tx, table.id, Number(field.id), isDeleted);
  await indexTags(tx, await altered(context));
}

function definitionOf({ name, sqlType, sources, type, isTagField, isAdded }: Field): StoredDefinition {
  return { name, type: sqlType, sources, isTagField: type === 'text[]' ? isTagField : undefined, isAdded };
}

export async function addFields(
  context: StepContext,
  definitions: readonly StoredDefinition[],
): Promise<StepOf<'add-field'>[]> {
  const firstId = await newFieldIds(
    context.tx,
    context.table.id,
    definitions.map(({ name }) => name),
  );
  const fields = definitions.map((definition, index) => ({ ...definition, id: firstId + index }));
  await indexTags(context.tx, await addColumns(context, fields));
  return fields.map(({ id, ...definition }) => ({ kind: 'add-field', definition, fieldId: id }));
}

export async function deleteField(context: StepContext, field: Field): Promise<StepOf<'delete-field'>> {
  const { tx, table, entry, step } = context;
  await assertNoDependents(tx, table, field.name);
  await assertNoAttachments(tx, table, field);
  await lockWholeTable(context);
  await tx.run(sql`
    insert into tagwell.history_cells select ${entry}, ${step}, ${rowKeySql(table)}, ${columnSql(field)}::text
    from ${aliasedSql(table)} where ${columnSql(field)} is not null`);
  await dropColumn(context, field, true);
  return { kind: 'delete-field', definition: definitionOf(field), fieldId: field.id };
}

async function renameColumn(context: StepContext, field: Field, to: FieldNotes): Promise<void> {
  const { tx, table } = context;
  if (to.name !== field.name)
    await alterColumn(context, to.name, sql`rename ${identifier(field.name)} to ${identifier(to.name)}`);
  await attachFields(tx, table, [{ id: field.id, name: to.name }]);
  await noteFields(tx, table.id, [to]);
  await indexTags(tx, await altered(context));
}

export async function renameField(context: StepContext, field: Field, name: string): Promise<StepOf<'rename-field'>> {
  const to = { name, sources: sourcesAfterRename(field.sources, name) };
  await renameColumn(context, field, to);
  return { kind: 'rename-field', fieldId: field.id, from: { name: field.name, sources: field.sources }, to };
}

/** Postgres converts nothing: the column is emptied as it gets its type, and filled from the recorded text. */
async function changeType(
  context: StepContext,
  { id, name }: Field,
  { sqlType }: StoredType,
  side: Side,
): Promise<void> {
  await assertNoDependents(context.tx, context.table, name);
  await unindexField(context.tx, context.table, name);
  await alterColumn(context, name, sql`alter ${identifier(name)} type ${trusted(sqlType)} using null`);
  await attachFields(context.tx, context.table, [{ id, name }]);
  await fill({ ...context, table: await altered(context) }, name, side);
}

/**
 * `source` selects `row_key` and `value` for the cells that have a value in the new type. The `coalesce` keeps the join
 * a full one, which Postgres never runs by comparing all pairs, however few rows it expects.
 */
export async function retypeField(
  context: StepContext,
  field: Field,
  type: ColumnType,
  source: Sql,
  reading: FieldReading | undefined,
): Promise<StepOf<'retype'>> {
  const to = { type, sqlType: type };
  const { tx, table, entry, step } = context;
  await lockWholeTable(context);
  await tx.run(sql`
    insert into tagwell.history_cells
    select ${entry}, ${step}, held.row_key, held.value, ${castSql(sql`source.value`, to)}::text
    from (select ${rowKeySql(table)} as row_key, ${columnSql(field)}::text as value from ${aliasedSql(table)}) held
      full join (${source}) source on source.row_key = held.row_key
    where coalesce(held.row_key, '') <> '' and (held.value is not null or source.value is not null)`);
  await changeType(context, field, to, 'new_value');
  const from = { type: field.type, sqlType: field.sqlType };
  const before = reading && (await swapReading(tx, table.id, Number(field.id), reading));
  return { kind: 'retype', field: field.name, fieldId: field.id, from, to, reading: before };
}

/** The rows whose value is not the recorded one. */
function besideRecordedSql(context: StepContext, field: Field, side: Side): Sql {
  return sql`
    (select ${rowKeySql(context.table)} as row_key, ${storedTextSql(columnSql(field))} as value
      from ${aliasedSql(context.table)}) held
    full join (select row_key, ${identifier(side)} as value from tagwell.history_cells h where ${ofStepSql(context)})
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
    await withRowsOfStep(replay, sql`tagwell.history_cells`, (rows) =>
      tx.run(sql`
      update tagwell.history_cells h set ${identifier(from)} =
        (select ${columnSql(field)}::text from ${rows} where ${hasRowKeySql(table, sql`h.row_key`)})
      where ${ofStepSql(replay)}`),
    );
    return;
  }
  const found = await tx.rows<ChangedCell & { gone: boolean }>(sql`
    select coalesce(held.row_key, recorded.row_key) as row, ${field.name}::text as field, held.row_key is null as gone,
      ${asCellSql(sql`recorded.value`, field.type)} as expected, ${asCellSql(sql`held.value`, field.type)} as found
    from ${differing} limit ${MOST_CONFLICTS}`);
  if (found.length === 0) return;
  throw changedSince(found.map(({ gone, ...conflict }) => (gone ? rowConflict(conflict.row, 'no row') : conflict)));
}

export async function replayRetype(replay: Replay, step: StepOf<'retype'>): Promise<StepOf<'retype'>> {
  const field = fieldOfStep(replay, step.fieldId, step.field);
  if (!field) return step;
  await secureColumn(replay, field);
  await changeType(replay, field, replay.direction === 'undo' ? step.from : step.to, sidesOf(replay.direction).to);
  if (step.reading === undefined) return step;
  return { ...step, reading: await swapReading(replay.tx, replay.table.id, Number(field.id), step.reading) };
}

/** Returns the step as it is to be stored: the field comes back under the name that it had last. */
export async function replayField<Step extends StepOf<'add-field' | 'delete-field'>>(
  replay: Replay,
  step: Step,
): Promise<Step> {
  if ((step.kind === 'add-field') === (replay.direction === 'redo')) {
    const table = await addColumns(replay, [{ ...step.definition, id: Number(step.fieldId) }]);
    await fill({ ...replay, table }, step.definition.name, sidesOf(replay.direction).to);
    return step;
  }
  const field = replay.table.fields.find(({ id }) => id === step.fieldId);
  // Another program has removed it already.
  if (!field) return step;
  await secureColumn(replay, field);
  await dropColumn(replay, field, step.kind === 'delete-field');
  return { ...step, definition: definitionOf(field) };
}

export async function replayRenameField(replay: Replay, step: StepOf<'rename-field'>): Promise<void> {
  const field = fieldOfStep(replay, step.fieldId, step.to.name);
  if (field) await renameColumn(replay, field, replay.direction === 'undo' ? step.from : step.to);
}
