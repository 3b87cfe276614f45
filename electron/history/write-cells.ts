import type { Field, Table } from '../../shared/tables';
import { identifier, join, literal, type Sql, sql } from '../postgres/sql';
import { withLockedRows } from '../tables/distributed';
import { aliasedSql, castSql, columnSql, hasRowKeySql } from '../tables/fragments';
import { makeRoomForTags } from '../tag-index/tag-index';
import { ofStepSql, type Replay, type StepContext, storedTextSql } from './steps';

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
export interface FieldCells extends StepContext {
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
export async function makeRoomForLists({ tx, table }: StepContext, field: Field, lists: Sql): Promise<void> {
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

/** New values for the rows `t` that the `recorded` rows `h` name. */
interface Writing {
  values: readonly { field: Field; value: Sql }[];
  /** Selects each `row_key` once, with the number of its `cells`. */
  recorded: Sql;
  /** Whether the row holds what it should, before and after. */
  isExpected: Sql;
  isExact: Sql;
}

const countsSql = sql`select coalesce(sum(cells), 0)::bigint as written, coalesce(sum(cells) filter (where exact), 0)::bigint as exact`;

/** Postgres tests a row again that another program writes meanwhile, so nothing unseen is overwritten. */
function write(context: StepContext, writing: Writing): Promise<Written> {
  const { tx, table } = context;
  if (table.isDistributed) return writeDistributed(context, writing);
  const { values, recorded, isExpected, isExact } = writing;
  return tx.one(sql`
    with written as (
      update ${aliasedSql(table)} set ${join(values.map(({ field, value }) => sql`${identifier(field.name)} = ${value}`))}
      from (${recorded}) h where ${hasRowKeySql(table, sql`h.row_key`)} and ${isExpected}
      returning h.cells, ${isExact} as exact)
    ${countsSql} from written`);
}

function writeDistributed(context: StepContext, { values, recorded, isExpected, isExact }: Writing): Promise<Written> {
  const { tx, table } = context;
  const copies = values.map((each, index) => ({ ...each, copy: identifier(`value_${index}`) }));
  const columns = [sql`h.*`, ...copies.map(({ value, copy }) => sql`${value} as ${copy}`)];
  const rows = sql`${rowsNamedSql(table, recorded)} where ${isExpected}`;
  return withLockedRows(context, { columns, rows }, async (found, isFound) => {
    const assignments = copies.map(({ field, copy }) => sql`${identifier(field.name)} = found.${copy}`);
    await tx.run(sql`update ${aliasedSql(table)} set ${join(assignments)} from ${found} where ${isFound}`);
    return tx.one(sql`
      ${countsSql} from (select h.cells, ${isExact} as exact from ${rowsNamedSql(table, sql`select * from ${found}`)}) written`);
  });
}

function rowsNamedSql(table: Table, recorded: Sql): Sql {
  return sql`(${recorded}) h join ${aliasedSql(table)} on ${hasRowKeySql(table, sql`h.row_key`)}`;
}

/** Writes one side of a field's cells where the table holds `expected`. */
export async function writeSide(cells: FieldCells, to: Side, expected: Sql): Promise<Written> {
  const { field } = cells;
  const value = identifier('h', to);
  const current = storedTextSql(columnSql(field));
  await makeRoomForSide(cells, to);
  return write(cells, {
    values: [{ field, value: castSql(value, field) }],
    recorded: sql`select h.*, 1 as cells from tagwell.history_cells h where ${ofStepSql(cells)}`,
    isExpected: sql`${current} is not distinct from ${expected}`,
    isExact: sql`${current} is not distinct from ${value}`,
  });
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
  const holds = (side: Sql): Sql =>
    join(
      parts.map(
        ({ field, key }) =>
          sql`(not ${side} ? ${key} or ${storedTextSql(columnSql(field))} is not distinct from ${side} ->> ${key})`,
      ),
      ' and ',
    );
  return write(first, {
    values: parts.map(({ field, key }) => ({
      field,
      value: sql`case when h.wanted ? ${key} then ${castSql(sql`h.wanted ->> ${key}`, field)} else ${columnSql(field)} end`,
    })),
    recorded: sql`
      select row_key, count(*) as cells,
        jsonb_object_agg(step, ${expectedSql(from)}) as expected, jsonb_object_agg(step, ${identifier(to)}) as wanted
      from tagwell.history_cells h where entry_id = ${first.entry} and step = any (${fields.map(({ step }) => step)})
      group by row_key`,
    // As one `case`, the conditions cannot talk the planner into expecting no rows.
    isExpected: sql`case when ${holds(sql`h.expected`)} then true end`,
    isExact: holds(sql`h.wanted`),
  });
}
