import type { Axis, AxisRequest, Breakdown, Group } from '../../../shared/breakdown';
import type { Subject } from '../../../shared/query/fields';
import { foldTag } from '../../../shared/query/fold';
import { ROW_COLUMN } from '../../../shared/tables';
import { identifier, type Sql, sql } from '../../postgres/sql';
import { aliasedSql, castSql, columnSql } from '../../tables/fragments';
import { countByValue, type Selection } from '../../tag-index/memory/answers';
import { countByGroups, type Grouped } from '../../tag-index/memory/groups';
import { EVERY_ROW } from '../conditions/condition';
import { findSubject } from '../conditions/subjects';
import { withItemsOfJson } from '../facets/values';
import type { Filter } from '../query/filter';
import { selectInMemory } from '../query/in-memory';
import { type Plan, planAxis } from './plan';

/** Stands for every row, whatever its groups. */
const ALL = -1;

interface Asked extends AxisRequest {
  subject: Subject;
}

interface Counted {
  of: Plan;
  by: Plan | null;
  /** The rows in the groups at these positions of the two plans. */
  countAt(i: number, j: number): number;
}

/** Unpacks a column of positions, each once, with "other" in place of none, and `ALL` besides. */
function unpackSql(column: Sql, plan: Plan | null): Sql {
  if (!plan) return sql`(select ${ALL}::integer as position)`;
  const positions = sql`coalesce(nullif(${column}, '{}'), array[${plan.groups.length - 1}::integer]) || ${ALL}::integer`;
  return sql`lateral (
    select position from unnest(${positions}) with ordinality as each (position, place)
    where place = coalesce(array_position(${column}, position), place))`;
}

async function countInSql(filter: Filter, down: Asked, across: Asked | null, zone: string): Promise<Counted> {
  const of = await planAxis(filter, down.subject, down, zone);
  const by = across && (await planAxis(filter, across.subject, across, zone));
  // Rows with the same groups are counted together first, so that few lists have to be unpacked.
  const cells = await filter.tx.rows<{ i: number; j: number; count: number }>(sql`
    select i.position as i, j.position as j, sum(rows)::bigint as count
    from (
      select ${of.positions} as down, ${by?.positions ?? sql`null::integer[]`} as across, count(*) as rows
      from ${aliasedSql(filter.table)} where ${filter.condition.indexed} group by 1, 2) alike,
      ${unpackSql(sql`alike.down`, of)} as i, ${unpackSql(sql`alike.across`, by)} as j
    group by 1, 2`);
  const counts = new Map(cells.map(({ i, j, count }) => [`${i} ${j}`, count]));
  return { of, by, countAt: (i, j) => counts.get(`${i} ${j}`) ?? 0 };
}

/** The same SQL forms the groups of a plain field, from its different values and their counts in place of the rows. */
async function planInMemory(
  filter: Filter,
  selection: Selection,
  asked: Asked,
  zone: string,
): Promise<[Plan, Grouped]> {
  const { field } = asked.subject;
  const grouped = (plan: Plan, groupOfValue: Map<string, number>): [Plan, Grouped] => {
    const positionOf = (kind: Group['kind']): number => plan.groups.findIndex((group) => group.kind === kind);
    return [
      plan,
      {
        field: field.name,
        groupOfValue,
        unknown: positionOf('unknown'),
        empty: positionOf('empty'),
        other: positionOf('other'),
      },
    ];
  };
  if (field.isTagField) {
    const plan = await planAxis(filter, asked.subject, asked, zone);
    return grouped(plan, new Map(plan.keys?.map((tag, position) => [foldTag(tag), position])));
  }
  const counts = countByValue(selection, field.name);
  const values = [...counts.keys()];
  // The count takes the one name that no field can have.
  const from = sql`(
    select ${castSql(sql`cell`, field)} as ${identifier(field.name)}, rows as ${identifier(ROW_COLUMN)}
    from unnest(${values}::text[], ${[...counts.values()]}::bigint[]) as counted (cell, rows)) t`;
  const source = { from, count: sql`sum(${columnSql({ name: ROW_COLUMN })})::bigint` };
  const plan = await planAxis({ ...filter, condition: EVERY_ROW, source }, asked.subject, asked, zone);
  const found = await filter.tx.rows<{ value: string; position: number }>(sql`
    select ${columnSql(field)}::text as value, coalesce((${plan.positions})[1], -1) as position from ${from}`);
  return grouped(plan, new Map(found.map(({ value, position }) => [value, position])));
}

async function countInMemory(filter: Filter, down: Asked, across: Asked | null, zone: string): Promise<Counted | null> {
  const selection = await selectInMemory(
    filter,
    across ? [down.subject.field, across.subject.field] : [down.subject.field],
  );
  if (!selection) return null;
  const [of, lines] = await planInMemory(filter, selection, down, zone);
  const [by, columns] = across ? await planInMemory(filter, selection, across, zone) : [null, null];
  return { of, by, countAt: await countByGroups(selection, lines, columns) };
}

/** The groups that have rows, each with its position in the plan. */
function groupsWithRows({ groups }: Plan, countOf: (position: number) => number): [number, Group][] {
  const kept = [...groups.map((group, position) => ({ ...group, count: countOf(position) })).entries()].filter(
    ([, { count }]) => count > 0,
  );
  const listed = kept.flatMap(([, { kind, query }]) => (kind === 'other' ? [] : query));
  const query = listed.length > 0 ? `-(${listed.join(' OR ')})` : '';
  return kept.map(([position, group]) => [position, group.kind === 'other' ? { ...group, query } : group]);
}

function toAxis({ name, unlisted, steps }: Plan, groups: [number, Group][]): Axis {
  return { name, unlisted, steps, groups: groups.map(([, group]) => group) };
}

/** Counts the rows of a search by one field or path, or by two. */
export async function readBreakdown(
  filter: Filter,
  request: { of: AxisRequest; by?: AxisRequest | null },
  zone = 'UTC',
): Promise<Breakdown> {
  const resolve = (axis: AxisRequest): Asked => ({
    ...axis,
    subject: withItemsOfJson(findSubject(filter.table, axis.name)),
  });
  const axes = [resolve(request.of), request.by ? resolve(request.by) : null] as const;
  const { of, by, countAt } = (await countInMemory(filter, ...axes, zone)) ?? (await countInSql(filter, ...axes, zone));
  const down = groupsWithRows(of, (i) => countAt(i, ALL));
  const across = by ? groupsWithRows(by, (j) => countAt(ALL, j)) : [];
  return {
    total: countAt(ALL, ALL),
    of: toAxis(of, down),
    by: by && toAxis(by, across),
    counts: down.map(([i]) => across.map(([j]) => countAt(i, j))),
  };
}
