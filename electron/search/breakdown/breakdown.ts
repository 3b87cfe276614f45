import type { Axis, AxisRequest, Breakdown, Group } from '../../../shared/breakdown';
import { type Subject, subjectName } from '../../../shared/query/fields';
import { writeUnknown, writeWord } from '../../../shared/query/write';
import { isOtherList } from '../../../shared/tables';
import { join, type Sql, sql } from '../../postgres/sql';
import { aliasedSql } from '../../tables/fragments';
import { findSubject } from '../conditions/subjects';
import { withItemsOfJson } from '../facets/values';
import { type Filter, filterIn } from '../query/filter';
import { assertHasPlainValues } from '../query/paths';
import { groupTimes } from './by-time';
import { groupByValue, groupNumberField, groupPath } from './by-value';
import type { Grouping } from './grouping';

/** Stands for every row, whatever its groups. */
const ALL = -1;

/** An axis before it is counted. Its last group is "other". */
interface Plan extends Omit<Axis, 'groups'> {
  groups: Grouping['groups'];
  /** The positions of the groups of the row `t`, as an array. Empty if it is in "other". */
  positions: Sql;
}

function groupingOf(filter: Filter, subject: Subject, request: AxisRequest, zone: string): Promise<Grouping> {
  const { field } = subject;
  switch (field.type) {
    case 'jsonb':
      return groupPath(filter, subject, request);
    case 'bigint':
    case 'numeric':
      return groupNumberField(filter, subject, request);
    case 'date':
    case 'timestamp':
    case 'timestamptz':
      return groupTimes(filter, field, field.type, zone, request.step);
    default:
      return groupByValue(filter, subject, request.limit);
  }
}

/** The groups of the rows that have no value to count. */
function valuelessGroups(subject: Subject): Grouping['groups'] {
  const { field } = subject;
  const name = writeWord(subjectName(subject));
  const query = writeUnknown(subjectName(subject), field.type);
  const unknown = { kind: 'unknown', label: 'unknown', json: 'null', query } as const;
  if (field.type !== 'text[]' && !isOtherList(field)) return [unknown];
  return [
    { kind: 'empty', label: field.isTagField ? 'no tags' : 'empty list', json: '[]', query: `${name}:empty` },
    unknown,
  ];
}

async function planAxis(filter: Filter, request: AxisRequest, zone: string): Promise<Plan> {
  const subject = withItemsOfJson(findSubject(filter.table, request.name));
  const { groups, position, from, unlisted, steps } = await groupingOf(filter, subject, request, zone);
  if (subject.path && groups.length === 0) await assertHasPlainValues(filter, subject);
  const valueless = valuelessGroups(subject);
  const cases: Sql[] = [];
  for (const [index, { query }] of valueless.entries()) {
    const { condition } = await filterIn(filter, { query });
    cases.push(sql`when ${condition.rowwise} then array[${groups.length + index}::integer]`);
  }
  const inGroup = sql`nullif(least(greatest(${position}, -1), ${groups.length}::integer), ${groups.length}::integer)`;
  const found = from ? sql`array(select distinct ${inGroup} from ${from} order by 1)` : sql`array[${inGroup}]`;
  return {
    name: subjectName(subject.path?.length ? subject : { ...subject, path: null }),
    groups: [...groups, ...valueless, { kind: 'other', label: 'other', json: '"other"', query: '' }],
    positions: sql`case ${join(cases, ' ')} else array_remove(array_remove(${found}, null), -1) end`,
    unlisted,
    steps,
  };
}

/** Unpacks a column of positions, with "other" in place of none, and `ALL` besides. */
function unpackSql(column: Sql, plan: Plan | null): Sql {
  if (!plan) return sql`unnest(array[${ALL}::integer])`;
  return sql`unnest(coalesce(nullif(${column}, '{}'), array[${plan.groups.length - 1}::integer]) || ${ALL}::integer)`;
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
  const of = await planAxis(filter, request.of, zone);
  const by = request.by ? await planAxis(filter, request.by, zone) : null;
  // Rows with the same groups are counted together first, so that few lists have to be unpacked.
  const cells = await filter.tx.rows<{ i: number; j: number; count: number }>(sql`
    select i, j, sum(rows)::bigint as count
    from (
      select ${of.positions} as down, ${by?.positions ?? sql`null::integer[]`} as across, count(*) as rows
      from ${aliasedSql(filter.table)} where ${filter.condition.indexed} group by 1, 2) alike,
      ${unpackSql(sql`alike.down`, of)} as i, ${unpackSql(sql`alike.across`, by)} as j
    group by 1, 2`);
  const counts = new Map(cells.map(({ i, j, count }) => [`${i} ${j}`, count]));
  const countAt = (i: number, j: number): number => counts.get(`${i} ${j}`) ?? 0;
  const down = groupsWithRows(of, (i) => countAt(i, ALL));
  const across = by ? groupsWithRows(by, (j) => countAt(ALL, j)) : [];
  return {
    total: countAt(ALL, ALL),
    of: toAxis(of, down),
    by: by && toAxis(by, across),
    counts: down.map(([i]) => across.map(([j]) => countAt(i, j))),
  };
}
