import type { Field } from '../../shared/tables';
import { identifier, join, literal, type Sql, sql } from '../postgres/sql';
import { aliasedSql, castSql, columnSql, hasRowKeySql } from '../tables/fragments';
import { makeRoomForTags } from '../tag-index/tag-index';
import { ofStepSql, type Replay, type StepPlace, storedTextSql } from './steps';

/** A column of `history_cells`. */
export type Side = 'old_value' | 'new_value';

export function sidesOf(direction: Replay['direction']): { from: Side; to: Side } {
  return direction === 'undo' ? { from: 'new_value', to: 'old_value' } : { from: 'old_value', to: 'new_value' };
}

/** What the table should hold for one side of the cell `h`: the recorded value, unless the table altered that. */
export function expectedSql(side: Side): Sql {
  return sql`(case when h.held is null then ${identifier('h', side)} else h.held[1] end)`;
}

/** The recorded cells of one field. */
export interface FieldCells extends StepPlace {
  field: Field;
}

interface Written {
  written: number;
  /** How many of the cells kept what was written. */
  exact: number;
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

function makeRoomForSide(cells: FieldCells, side: Side): Promise<void> {
  const lists = sql`select ${identifier(side)} as list from tagwell.history_cells h where ${ofStepSql(cells)}`;
  return makeRoomForLists(cells, cells.field, lists);
}

/**
 * Writes one side of a field's cells where the table holds `expected`. Postgres tests that again on a row that another
 * program writes meanwhile, so nothing unseen is overwritten.
 */
export async function writeSide(cells: FieldCells, to: Side, expected: Sql): Promise<Written> {
  const { tx, table, field } = cells;
  const value = identifier('h', to);
  const current = storedTextSql(columnSql(field));
  await makeRoomForSide(cells, to);
  return tx.one(sql`
    with written as (
      update ${aliasedSql(table)} set ${identifier(field.name)} = ${castSql(value, field)}
      from tagwell.history_cells h
      where ${ofStepSql(cells)} and ${hasRowKeySql(table, sql`h.row_key`)} and ${current} is not distinct from ${expected}
      returning ${current} is not distinct from ${value} as exact)
    select count(*) as written, count(*) filter (where exact) as exact from written`);
}

/**
 * Takes several fields from one side to the other, where the table holds the first. Each row is written once, so a rule
 * that ties its fields together, such as that one date precedes another, never sees it half changed.
 */
export async function writeFields(
  fields: readonly [FieldCells, ...FieldCells[]],
  from: Side,
  to: Side,
): Promise<Written> {
  const [first] = fields;
  if (fields.length === 1) return writeSide(first, to, expectedSql(from));
  for (const cells of fields) await makeRoomForSide(cells, to);
  const parts = fields.map(({ field, step }) => ({ field, key: literal(String(step)) }));
  const assignments = parts.map(
    ({ field, key }) => sql`${identifier(field.name)} =
      case when h.wanted ? ${key} then ${castSql(sql`h.wanted ->> ${key}`, field)} else ${columnSql(field)} end`,
  );
  const holds = (side: Sql): Sql =>
    join(
      parts.map(
        ({ field, key }) =>
          sql`(not ${side} ? ${key} or ${storedTextSql(columnSql(field))} is not distinct from ${side} ->> ${key})`,
      ),
      ' and ',
    );
  // As one `case`, the conditions cannot talk the planner into expecting no rows.
  return first.tx.one(sql`
    with written as (
      update ${aliasedSql(first.table)} set ${join(assignments)}
      from (select row_key, count(*) as cells,
          jsonb_object_agg(step, ${expectedSql(from)}) as expected, jsonb_object_agg(step, ${identifier(to)}) as wanted
        from tagwell.history_cells h where entry_id = ${first.entry} and step = any (${fields.map(({ step }) => step)})
        group by row_key) h
      where ${hasRowKeySql(first.table, sql`h.row_key`)} and case when ${holds(sql`h.expected`)} then true end
      returning h.cells, ${holds(sql`h.wanted`)} as exact)
    select coalesce(sum(cells), 0)::bigint as written, coalesce(sum(cells) filter (where exact), 0)::bigint as exact
    from written`);
}
